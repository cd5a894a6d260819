import { badge, command, h, pagedList, prose, worstFirst } from "./dom.js";
import { grids } from "./matrix.js";
import { issuesOf, link, page } from "./state.js";

/** @param {import("../../src/model/report.ts").Diagnostic} diagnostic */
function diagnosticBlock({ file, line, column, source, code, message, expected, actual, differences, thrownAt }) {
  const side = (/** @type {string} */ title, /** @type {string} */ type) =>
    h("div", {}, h("h4", {}, title), h("pre", {}, type));
  return h(
    "div",
    { class: "diagnostic" },
    h("p", { class: "muted" }, `${file}:${line}:${column}`),
    source && h("pre", { class: "source" }, source.trim()),
    h("pre", { class: "message" }, differences ? message : `${code}: ${message}`),
    thrownAt && h("p", { class: "muted" }, `Thrown at ${thrownAt}`),
    expected !== undefined &&
      actual !== undefined &&
      h("div", { class: "sides" }, side("Expected", expected), side("Actual", actual)),
  );
}

/** @param {import("../../src/model/report.ts").TestReport} test */
function testRow(test) {
  const { id, status, reason, diagnostics, output } = test;
  const cited = page.knownIssues.filter((issue) => issuesOf(test).includes(issue.id));
  return [
    badge(status),
    h(
      "div",
      {},
      h(diagnostics.length > 0 ? "strong" : "span", {}, id),
      reason && h("p", { class: "muted" }, reason),
      cited.map((issue) => h("p", {}, "Known issue: ", link({ issue: issue.id }, issue.title))),
      diagnostics.map(diagnosticBlock),
      output && [h("h4", {}, "Console"), h("pre", {}, output)],
    ),
  ];
}

/** @param {string} id */
export function cellView(id) {
  const cell = page.cells.find((each) => each.id === id);
  if (!cell) return [h("h2", {}, "This report has no such cell")];
  const all = (page.testLists[cell.tests] ?? []).flatMap((index) => page.tests[index] ?? []);
  const named = all.filter(({ kind, status }) => kind !== "file" || status !== "pass");
  return [
    h("h2", {}, badge(cell.status), ` ${cell.id}`),
    cell.reason && h("pre", {}, cell.reason),
    command(cell.rerun),
    pagedList(worstFirst(named.length > 0 ? named : all), testRow),
  ];
}

/** @param {import("../../src/model/report.ts").ConstructRow | null} row */
function constructCell(row) {
  if (!row) return h("td");
  if (!row.validator) return h("td", { title: row.schema }, h("span", { class: "badge skip" }, "– refused"));
  const verdict = h("span", { class: `badge ${row.agrees ? "pass" : "fail"}` }, row.agrees ? "✓ agree" : "✕ disagree");
  return h("td", { title: row.schema }, verdict, h("code", {}, row.validator), h("code", { class: "muted" }, row.type));
}

export function constructsView() {
  const { adapters = [], rows = [] } = page.constructs ?? {};
  const header = adapters.map(({ name, versions }) =>
    h("th", { scope: "col" }, name, h("p", { class: "muted" }, versions)),
  );
  const body = rows.map(({ construct, entries }) =>
    h("tr", {}, h("th", { scope: "row" }, construct), entries.map(constructCell)),
  );
  const table = h("table", { class: "constructs" }, h("thead", {}, h("tr", {}, h("td"), header)), h("tbody", {}, body));
  return [
    h("h2", {}, "Constructs by adapter"),
    h(
      "p",
      { class: "muted" },
      "Each construct as the field a of an object: the validator that is built, then its static type under exactOptionalPropertyTypes.",
    ),
    h("div", { class: "scroll", tabindex: "0" }, table),
  ];
}

export function issuesView() {
  const rows = pagedList(page.knownIssues, ({ id, title, affects, kind = "defect", kindName }) => [
    h("span", { class: `badge ${kind === "defect" ? "known" : "skip"}` }, kindName),
    h("div", {}, link({ issue: id }, title), h("p", { class: "muted" }, affects)),
  ]);
  return [h("h2", {}, "Known issues"), rows];
}

export function productionView() {
  const differences = page.knownIssues.filter(({ kind }) => kind === "mock-difference");
  const rows = pagedList(differences, ({ id, title, range = "*", details }) => [
    h("span", { class: "badge skip" }, range === "*" ? "every release" : range),
    h("div", {}, link({ issue: id }, title), details && h("p", { class: "muted" }, prose(details))),
  ]);
  return [h("h2", {}, "Passes in convex-test, differs in production"), rows];
}

/** The error is the one that this run saw, or else its pattern. */
function exampleOf(/** @type {import("./applies.js").Issue} */ { id, example }) {
  const [seen] = page.tests.find((test) => issuesOf(test).includes(id) && test.id === example?.test)?.diagnostics ?? [];
  const [any] = page.tests.find((test) => issuesOf(test).includes(id))?.diagnostics ?? [];
  if (!example) return any && h("section", {}, h("h3", {}, "Example"), diagnosticBlock(any));
  return h(
    "section",
    {},
    h("h3", {}, "Example"),
    h("p", { class: "muted" }, example.test),
    example.code && h("pre", { class: "source" }, example.code),
    seen ? diagnosticBlock(seen) : h("pre", { class: "message" }, example.error.replaceAll("*", "…")),
  );
}

/** @param {string} id */
export function issueView(id) {
  const issue = page.knownIssues.find((each) => each.id === id);
  if (!issue) return [h("h2", {}, "This report has no such known issue")];
  const source =
    issue.link &&
    (/^https?:\/\//.test(issue.link) ? h("a", { href: issue.link, rel: "noreferrer" }, issue.link) : issue.link);
  const facts = {
    Package: issue.package,
    Kind: issue.kindName,
    Affects: issue.affects,
    "Seen in": issue.seen,
    Link: source,
    Cause: issue.details,
    Workaround: issue.workaround,
  };
  return [
    h("h2", {}, prose(issue.title)),
    h(
      "dl",
      {},
      Object.entries(facts).flatMap(([name, value]) =>
        value ? [h("dt", {}, name), h("dd", {}, typeof value === "string" ? prose(value) : value)] : [],
      ),
    ),
    exampleOf(issue),
    grids(
      issue.cells.flatMap((index) => page.cells[index] ?? []),
      id,
    ),
    issue.tests.length > 0 &&
      h(
        "div",
        {},
        h("h3", {}, "Tests"),
        pagedList(issue.tests, (test) => [badge("known"), h("div", {}, test)]),
      ),
  ];
}
