// Draws the parts of the report's document. It knows nothing of kinds of finding.
import { command, h, pagedList, prose, signs } from "./dom.js";
import { currentState, link, page } from "./state.js";

/** @typedef {import("../../src/report/document.ts").Part} Part */
/** @typedef {import("../../src/report/document.ts").Entry} Entry */

/** @type {(tone: Entry["tone"], label: string) => Node} */
const toned = (tone, label) => h("span", { class: `badge ${tone}` }, `${signs[tone]} ${label}`);

/** @param {import("../../src/report/evidence.ts").Block} block */
function blockOf({ style, title, text, isDetail }) {
  if (style === "command") return command(text);
  if (style === "prose") return h("p", { class: isDetail ? "muted" : undefined }, prose(text));
  return title ? h("details", { open: "" }, h("summary", {}, title), h("pre", {}, text)) : h("pre", {}, text);
}

/** @param {Entry[]} entries */
const entryList = (entries) =>
  pagedList(entries, ({ tone, label, title, blocks, cell }) => [
    toned(tone, label),
    h("div", {}, h("strong", {}, title), cell && [" ", link({ cell }, "In full")], blocks.map(blockOf)),
  ]);

const entriesIn = (/** @type {Part[]} */ parts) =>
  parts.flatMap((part) => (part.type === "entry" ? [part, ...part.alike] : []));

/** Entries that follow each other share a list, which draws a page at a time. */
function partsView(/** @type {Part[]} */ parts) {
  return parts.flatMap((part, index) => {
    if (part.type === "list") {
      const lines = part.lines.length > 0 && h("pre", {}, part.lines.join("\n"));
      return [h(part.isHeading ? "h2" : "h3", {}, part.title), lines];
    }
    if (parts[index - 1]?.type === "entry") return [];
    const end = parts.findIndex((other, position) => position > index && other.type !== "entry");
    return entryList(entriesIn(parts.slice(index, end < 0 ? undefined : end)));
  });
}

export const problems = entriesIn(page.body).filter(({ tone }) => tone === "fail" || tone === "error");

export const problemsView = () => [h("h2", {}, "Problems"), entryList(problems)];

export function changesView() {
  const advice = page.advice.length > 0 ? [h("h2", {}, "Advice"), h("pre", {}, page.advice.join("\n"))] : [];
  return [...advice, ...partsView(page.body)];
}

/** The verdict, then the findings by level, and then the rest. */
export function reviewView() {
  const titles = { error: "Errors", warning: "Warnings", unproven: "Unproven", note: "Notes" };
  const sections = Object.entries(titles).flatMap(([level, title]) => {
    const parts = page.body.filter((part) => part.level === level);
    return parts.length > 0 ? h("section", {}, h("h2", {}, title), partsView(parts)) : [];
  });
  return [
    h("h2", {}, toned(page.tone, page.tone === "error" ? "incomplete" : page.tone), " ", page.answer),
    ...sections,
    ...partsView(page.body.filter(({ level }) => !level)),
  ];
}

export function historyView() {
  const chosen = page.releases.find(({ release }) => release === currentState().release);
  if (chosen) return partsView(chosen.parts);
  const rows = pagedList(page.releases, ({ release, tally, tone, label, breaks }) => [
    toned(tone, label),
    h(
      "div",
      {},
      link({ view: "history", release }, release),
      `: ${tally}`,
      h("p", { class: "muted" }, breaks.slice(0, 4).join(", "), breaks.length > 4 && " and more"),
    ),
  ]);
  return [h("h2", {}, "What each release changed in the declarations"), rows];
}
