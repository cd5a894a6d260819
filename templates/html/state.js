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

/**
 * The address of a view, with the present theme.
 * @param {Record<string, string | undefined>} view
 */
export function addressOf(view) {
  const entries = Object.entries({ theme: currentState().theme, ...view }).filter(([, value]) => value);
  return `#${new URLSearchParams(/** @type {string[][]} */ (entries))}`;
}

const setupIn = (/** @type {Record<string, string>} */ state) =>
  Object.fromEntries(Object.entries(state).filter(([key, value]) => key.startsWith("my-") || /^(on|off)$/.test(value)));

/** The reader's own versions and flags, which go with them from view to view. */
let readersSetup = setupIn(currentState());

/**
 * Changes the address and draws nothing, so that a field keeps its caret and a press keeps its target.
 * @param {Record<string, string | undefined>} changes
 */
export function amendState(changes) {
  history.replaceState(history.state, "", addressOf({ ...currentState(), ...changes }));
  readersSetup = setupIn(currentState());
}

/** An address that has a setup of its own wins. */
export function carrySetup() {
  amendState(Object.keys(setupIn(currentState())).length > 0 ? {} : readersSetup);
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
