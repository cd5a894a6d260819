import { badge, h, pagedList, prose, worstFirst } from "./dom.js";
import { squareOf, statusOrder } from "./square.js";
import { addressOf, currentState, issuesOf, link, menu, page } from "./state.js";

/** @typedef {import("../../src/report/views/explorer.ts").PageCell} Cell */

function filteredCells() {
  const state = currentState();
  const keys = /** @type {const} */ (["fixture", "lane", "status"]);
  return page.cells.filter((cell) => keys.every((key) => !state[key] || state[key] === cell[key]));
}

function filters() {
  /** @param {"fixture" | "lane"} key */
  const valuesOf = (key) => [...new Set(page.cells.map((cell) => cell[key]))];
  return h(
    "div",
    { class: "filters" },
    menu("fixture", "Fixture", valuesOf("fixture")),
    menu("lane", "Lane", valuesOf("lane")),
    menu("status", "Status", statusOrder),
  );
}

/**
 * @param {Cell[]} cells
 * @param {string} status
 */
function testsIn(cells, status) {
  const indices = cells.flatMap((cell) => page.testLists[cell.tests] ?? []);
  return indices.flatMap((index) => (page.tests[index]?.status === status ? page.tests[index] : []));
}

/**
 * @param {Cell[] | undefined} cells
 * @param {string} [issue] Count only the tests that this known issue breaks.
 */
function square(cells = [], issue) {
  const [worst] = worstFirst(cells);
  if (!worst) return h("td");
  const { grid, convex, typescript } = worst;
  const ofIssue = () => testsIn(cells, "known").filter((test) => issuesOf(test).includes(issue ?? "")).length;
  const { status, failing: amount } = squareOf(
    issue ? [{ status: "known", failing: ofIssue() }] : cells.map(({ mark }) => mark),
  );
  // The filters go with a square, and to no other view.
  const { fixture, lane, status: wanted } = currentState();
  const href = addressOf(
    cells.length === 1 ? { cell: worst.id } : { grid, convex, typescript, fixture, lane, status: wanted },
  );
  const extent = amount > 0 ? `${amount} ${amount === 1 ? "test" : "tests"} ` : "";
  const label = `${grid}, convex ${convex}${typescript && `, TypeScript ${typescript}`}: ${extent}${status}`;
  const count = amount > 0 && h("small", {}, ` ${amount}`);
  // Most releases have some known defect, so the shade tells a bad one from a good one.
  const shade = status !== "known" ? "" : amount >= 30 ? " many" : amount >= 10 ? " some" : "";
  return h("td", { class: status + shade }, h("a", { href, "aria-label": label, title: label }, badge(status), count));
}

/** @param {KeyboardEvent} event */
function moveInGrid(event) {
  const [down, right] =
    { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] }[event.key] ?? [];
  const from = /** @type {HTMLElement} */ (event.target).closest("td");
  if (down === undefined || right === undefined || !from || event.altKey) return;
  const rows = /** @type {HTMLTableElement} */ (event.currentTarget).rows;
  const row = /** @type {HTMLTableRowElement} */ (from.parentElement).rowIndex;
  for (let step = 1; ; step++) {
    const next = rows[row + down * step]?.cells[from.cellIndex + right * step];
    const target = next?.querySelector("a");
    target?.focus();
    if (!next || target) break;
  }
  event.preventDefault();
}

/**
 * @param {string} name
 * @param {Cell[]} cells
 * @param {string} [issue]
 */
function gridOf(name, cells, issue) {
  const squares = Map.groupBy(cells, (cell) => `${cell.convex} ${cell.typescript}`);
  const compilers = page.compilers.filter((version) => cells.some((cell) => cell.typescript === version));
  const convexes = page.convexes.filter((version) => cells.some((cell) => cell.convex === version));
  const header = h(
    "tr",
    {},
    h("th", { scope: "col" }, "convex"),
    compilers.map((version) => h("th", { scope: "col" }, version ? `TS ${version}` : "result")),
  );
  const rows = convexes.toReversed().map((convex) =>
    h(
      "tr",
      {},
      h("th", { scope: "row" }, convex),
      compilers.map((version) => square(squares.get(`${convex} ${version}`), issue)),
    ),
  );
  const table = h("table", { class: "grid" }, h("caption", {}, name), h("thead", {}, header), h("tbody", {}, rows));
  table.addEventListener("keydown", moveInGrid);
  return h("div", { class: "scroll" }, table);
}

/**
 * @param {Cell[]} cells
 * @param {string} [issue]
 */
export function grids(cells, issue) {
  const byName = Map.groupBy(
    cells.toSorted((a, b) => Number(!a.typescript) - Number(!b.typescript)),
    (cell) => cell.grid,
  );
  return h(
    "div",
    { class: "grids" },
    [...byName].map(([name, own]) => gridOf(name, own, issue)),
  );
}

const meanings = {
  pass: "works",
  known: "has a known defect",
  fail: "fails",
  stale: "a known issue no longer holds",
  error: "could not run",
  skip: "does not apply",
};

export function matrixView() {
  const cells = filteredCells();
  const present = statusOrder.filter((status) => page.cells.some(({ mark }) => mark.status === status));
  return [
    h("h2", {}, "Versions and flags"),
    filters(),
    h(
      "p",
      { class: "legend" },
      present.map((status) => h("span", {}, badge(status), ` ${meanings[status]}`)),
      h(
        "span",
        {},
        "A number counts failing tests, and more are shaded deeper. Limits, and what every release has, are left out.",
      ),
    ),
    cells.length > 0 ? grids(cells) : h("p", {}, "No cell matches these filters."),
  ];
}

/** @param {Cell[]} cells */
function cellList(cells) {
  return pagedList(worstFirst(cells), (cell) => [
    badge(cell.status),
    h("div", {}, link({ cell: cell.id }, cell.id), cell.reason && h("p", { class: "muted" }, cell.reason)),
  ]);
}

/** @param {Cell[]} cells */
function issueList(cells) {
  const cited = testsIn(cells, "known").flatMap(issuesOf);
  const issues = page.knownIssues.filter(({ id }) => cited.includes(id));
  if (issues.length === 0) return [];
  const rows = pagedList(issues, ({ id, title, package: name, workaround }) => [
    badge("known"),
    h("div", {}, link({ issue: id }, title), h("p", { class: "muted" }, prose(`In ${name}. ${workaround ?? ""}`))),
  ]);
  return [h("h3", {}, "Known issues here"), rows, h("h3", {}, "Cells")];
}

/** @param {Record<string, string>} state */
export function squareView({ grid, convex, typescript = "" }) {
  const cells = filteredCells().filter(
    (cell) => cell.grid === grid && cell.convex === convex && cell.typescript === typescript,
  );
  const title = [`convex ${convex}`, typescript && `TypeScript ${typescript}`, grid].filter(Boolean).join(", ");
  return [
    h("h2", {}, title),
    filters(),
    ...issueList(cells),
    cells.length > 0 ? cellList(cells) : h("p", {}, "No cell matches these filters."),
  ];
}
