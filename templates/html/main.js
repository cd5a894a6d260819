import { cellView, constructsView, issuesView, issueView, productionView } from "./details.js";
import { h, signs } from "./dom.js";
import { matrixView, squareView } from "./matrix.js";
import { changesView, historyView, problems, problemsView, reviewView } from "./parts.js";
import { ecosystemView, releasesView, upgradeView } from "./releases.js";
import { searchView } from "./search.js";
import { carrySetup, currentState, link, menu, page } from "./state.js";
import { yoursView } from "./yours.js";

const tabs = [
  { view: "review", title: "Review", draw: reviewView, shown: page.isReview },
  { view: "ecosystem", title: "Dependents", draw: ecosystemView, shown: page.ecosystem !== undefined },
  { view: "changes", title: "Changes", draw: changesView, shown: page.isComparison && !page.isReview },
  { view: "releases", title: "Defects by release", draw: releasesView, shown: page.timelines.length > 0 },
  { view: "yours", title: "Your versions", draw: yoursView, shown: page.timelines.length > 0 },
  { view: "search", title: "Search", draw: searchView, shown: page.knownIssues.length > 0 },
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

/** The tab from which a detail was opened. */
let lastTab = {};

/** A phone has no room for these beside the verdict, so there it only says how many were not checked. */
function context() {
  const lines = [
    ...page.notChecked.map((line) => `Not checked: ${line}`),
    ...page.warnings.map((line) => `Warning: ${line}`),
  ];
  const all = [h("p", {}, `${page.extent.join(". ")}.`), ...lines.map((line) => h("p", { class: "muted" }, line))];
  const title = page.notChecked.length > 0 ? `What ran, and ${page.notChecked.length} not checked` : "What ran";
  return matchMedia("(max-width: 40rem)").matches ? h("details", {}, h("summary", {}, title), all) : all;
}

function render() {
  carrySetup();
  const state = currentState();
  const focused = document.activeElement?.id;
  const tab = tabs.find(({ view }) => view === state.view) ?? tabs[0];
  const detail =
    (state.cell && cellView(state.cell)) ||
    (state.issue && issueView(state.issue)) ||
    (state.grid && squareView(state));
  if (!detail) lastTab = state;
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
      h("p", {}, h("strong", { class: `badge ${page.tone}` }, `${signs[page.tone]} ${page.answer}`)),
      context(),
      h("nav", { "aria-label": "Views" }, links, menu("theme", "Theme", ["light", "dark"], "system")),
    ),
    main,
  );
  document.querySelector("nav [aria-current]")?.scrollIntoView({ block: "nearest", inline: "nearest" });
  // A menu keeps the focus. After a link, the keyboard goes on from the new view.
  return { main, menu: focused ? document.querySelector(`select#${CSS.escape(focused)}`) : null };
}

const moreButtons = () =>
  [...document.querySelectorAll(".rows + button")].filter((each) => each instanceof HTMLElement);

// Each entry of the history keeps how far its lists were drawn, and where the reader stood.
history.scrollRestoration = "manual";
const notePlace = () => {
  const lengths = moreButtons().map((button) => button.previousElementSibling?.childElementCount);
  history.replaceState({ top: scrollY, lengths }, "");
};
for (const type of ["click", "keyup", "scrollend"]) addEventListener(type, notePlace);

addEventListener("hashchange", () => {
  const { top = 0, lengths = [] } = history.state ?? {};
  const before = scrollY;
  const { main, menu: used } = render();
  for (const [index, button] of moreButtons().entries())
    while (!button.hidden && (button.previousElementSibling?.childElementCount ?? 0) < lengths[index]) button.click();
  (used instanceof HTMLElement ? used : main).focus({ preventScroll: true });
  scrollTo(0, used ? before : top);
});
addEventListener("keydown", ({ key }) => {
  if (key === "Escape" && !document.querySelector("nav [aria-current]")) link(lastTab).click();
});
render();
