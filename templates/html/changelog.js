import { h, prose } from "./dom.js";
import { currentState, link, page } from "./state.js";

/** @typedef {import("../../src/report/surface.ts").Changelog} Changelog */

const codeList = (/** @type {string[]} */ names) =>
  names.flatMap((name, index) => [index > 0 && ", ", h("code", {}, name)]);

/** @param {import("../../src/report/surface.ts").Entry} entry */
function entryRow({ state, names, sentences, difference, witness }) {
  return h(
    "li",
    {},
    h("span", { class: `badge ${witness ? "fail" : "known"}` }, `${witness ? "✕" : "?"} ${state}`),
    h(
      "div",
      {},
      h("strong", {}, codeList(names)),
      h("p", {}, prose(sentences.join(" "))),
      difference && h("pre", {}, difference),
      witness &&
        h(
          "details",
          {},
          h("summary", {}, witness.heading),
          h("pre", {}, witness.code),
          h("pre", { class: "message" }, witness.error),
        ),
    ),
  );
}

/** @param {Changelog} changelog */
export function changelogView({ title, tally, breaking, unproven, compatible, unnameable, errors }) {
  const row = (
    /** @type {string} */ style,
    /** @type {string} */ label,
    /** @type {import("./dom.js").Child[]} */ text,
  ) => h("li", {}, h("span", { class: `badge ${style}` }, label), h("div", {}, text));
  const rows = [
    ...errors.map((error) => row("error", "! not checked", [error])),
    ...[...breaking, ...unproven].map(entryRow),
    ...compatible.map(({ reason, names }) => row("pass", "✓ compatible", [...codeList(names), ": ", ...prose(reason)])),
    ...unnameable.map(({ type, paths }) =>
      row("skip", "– not exported", [h("code", {}, type), " is newly in ", ...codeList(paths)]),
    ),
  ];
  return [h("h2", {}, `${title}: ${tally}`), h("ul", { class: "rows" }, rows)];
}

export function historyView() {
  const chosen = page.releases.find(({ release }) => release === currentState().release);
  if (chosen) return changelogView(chosen);
  const rows = page.releases.map(({ release, tally, breaking, unproven, errors }) => {
    const [style, label] =
      breaking.length > 0
        ? ["fail", "✕ breaking"]
        : errors.length + unproven.length > 0
          ? ["known", "? unproven"]
          : ["pass", "✓ compatible"];
    const names = breaking.flatMap((entry) => entry.names);
    return h(
      "li",
      {},
      h("span", { class: `badge ${style}` }, label),
      h(
        "div",
        {},
        link({ view: "history", release }, release),
        `: ${tally}`,
        h("p", { class: "muted" }, codeList(names.slice(0, 4)), names.length > 4 && " and more"),
      ),
    );
  });
  return [h("h2", {}, "What each release changed in the declarations"), h("ul", { class: "rows" }, rows)];
}
