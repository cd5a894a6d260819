import { cellView, constructsView, issuesView, issueView, productionView } from "./details.js";
import { h, signs } from "./dom.js";
import { matrixView, squareView } from "./matrix.js";
import { changesView, historyView, problems, problemsView } from "./parts.js";
import { ecosystemView, releasesView, upgradeView } from "./releases.js";
import { currentState, link, menu, page } from "./state.js";
import { yoursView } from "./yours.js";

const tabs = [
  { view: "ecosystem", title: "Dependents", draw: ecosystemView, shown: page.ecosystem !== undefined },
  { view: "changes", title: "Changes", draw: changesView, shown: page.isComparison },
  { view: "releases", title: "Defects by release", draw: releasesView, shown: page.timelines.length > 0 },
  { view: "yours", title: "Your versions", draw: yoursView, shown: page.timelines.length > 0 },
  { view: "upgrade", title: "Compare two versions", draw: upgradeView, shown: page.timelines.length > 0 },
  { view: "history", title: "Changes by release", draw: historyView, shown: page.releases.length > 0 },
  { view: "matrix", title: "Matrix", draw: matrixView, shown: page.cells.length > 0 },
  {
    view: "problems",
    title: `Problems (${problems.length})`,
    draw: problemsView,
    shown: problems.length > 0,
  },
  {
    view: "issues",
    title: `Known issues (${page.knownIssues.length})`,
    draw: issuesView,
    shown: page.knownIssues.length > 0,
  },
  {
    view: "production",
    title: "Passes in convex-test, differs in production",
    draw: productionView,
    shown: page.knownIssues.some(({ kind }) => kind === "mock-difference"),
  },
  { view: "constructs", title: "Constructs", draw: constructsView, shown: page.constructs !== undefined },
].filter((tab) => tab.shown);

const root = document.body.appendChild(h("div"));

function render() {
  const state = currentState();
  const focused = document.activeElement?.id;
  const tab = tabs.find(({ view }) => view === state.view) ?? tabs[0];
  const detail =
    (state.cell && cellView(state.cell)) ||
    (state.issue && issueView(state.issue)) ||
    (state.grid && squareView(state));
  const links = tabs.map((each) => {
    const element = link({ view: each.view }, each.title);
    if (each === tab && !detail) element.setAttribute("aria-current", "page");
    return element;
  });
  const main = h("main", { tabindex: "-1" }, detail || tab?.draw());
  document.documentElement.dataset.theme = state.theme ?? "";
  root.replaceChildren(
    h(
      "header",
      {},
      h("h1", {}, "Convex compatibility"),
      h(
        "p",
        {},
        h("strong", { class: `badge ${page.tone}` }, `${signs[page.tone]} ${page.answer}`),
        ` ${page.extent.join(". ")}.`,
      ),
      page.notChecked.map((line) => h("p", { class: "muted" }, `Not checked: ${line}`)),
      page.warnings.map((warning) => h("p", { class: "muted" }, `Warning: ${warning}`)),
      h("nav", { "aria-label": "Views" }, links, menu("theme", "Theme", ["light", "dark"], "system")),
    ),
    main,
  );
  // A menu keeps the focus. After a link, the keyboard goes on from the new view.
  return { main, menu: focused ? document.getElementById(focused) : null };
}

addEventListener("hashchange", () => {
  const { main, menu: used } = render();
  (used ?? main).focus({ preventScroll: true });
  if (!used) scrollTo(0, 0);
});
addEventListener("keydown", (event) => {
  if (event.key === "Escape") link({ view: "matrix" }).click();
});
render();
