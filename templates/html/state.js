import { h, prose } from "./dom.js";

/** @type {import("../../src/report/formats/html.ts").Page} */
export const page = JSON.parse(document.getElementById("data")?.textContent ?? "{}");

/** @param {import("../../src/model/report.ts").TestReport} test */
export function issuesOf({ knownIssues, knownIssue }) {
  return knownIssues ?? (knownIssue ? [knownIssue] : []);
}

/** All state is in the address after the #, so any view can be linked. */
export function currentState() {
  return Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
}

const lastingKeys = ["fixture", "lane", "status", "theme"];

/**
 * The address of a view, with the present filters and theme.
 * @param {Record<string, string | undefined>} view
 */
export function addressOf(view) {
  const lasting = Object.entries(currentState()).filter(([key]) => lastingKeys.includes(key));
  const entries = Object.entries({ ...Object.fromEntries(lasting), ...view }).filter(([, value]) => value);
  return `#${new URLSearchParams(/** @type {string[][]} */ (entries))}`;
}

/**
 * @param {Record<string, string | undefined>} view
 * @param {import("./dom.js").Child[]} children
 */
export function link(view, ...children) {
  return h(
    "a",
    { href: addressOf(view) },
    ...children.map((child) => (typeof child === "string" ? prose(child) : child)),
  );
}

/**
 * A menu that sets one key of the state.
 * @param {string} key
 * @param {string} label
 * @param {string[]} values
 */
export function menu(key, label, values, none = "all") {
  const options = ["", ...values].map((value) =>
    h("option", { value, selected: value === currentState()[key] ? "" : undefined }, value || none),
  );
  const select = /** @type {HTMLSelectElement} */ (h("select", { id: key }, options));
  select.addEventListener("change", () => {
    location.hash = addressOf({ ...currentState(), [key]: select.value });
  });
  return h("span", { class: "menu" }, h("label", { for: key }, label), select);
}
