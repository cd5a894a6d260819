import { h, pagedList, prose, signs } from "./dom.js";
import { currentState, link, menu, page } from "./state.js";

/** @typedef {import("../../src/report/views/timeline.ts").Timeline} Timeline */
/** @typedef {import("../../src/report/views/timeline.ts").Bar} Bar */

/** @param {Bar} bar */
function issueOf({ id }) {
  return page.knownIssues.find((issue) => issue.id === id);
}

/** @param {Timeline} timeline */
function timelineTable({ package: name, releases, bars }) {
  const header = releases.map(({ version, isMeasured }) =>
    h("th", { scope: "col", class: isMeasured ? "ran" : undefined }, h("span", {}, version)),
  );
  const rows = bars.map((bar) =>
    h(
      "tr",
      {},
      h(
        "th",
        { scope: "row" },
        link({ issue: bar.id }, issueOf(bar)?.title),
        " ",
        h("span", { class: "muted" }, bar.summary),
      ),
      bar.presence.map((presence, index) => {
        const label = presence ? `${presence} in ${releases[index]?.version}` : undefined;
        return h(
          "td",
          {},
          presence &&
            h(
              "div",
              { class: `bar known ${presence}`, role: "img", "aria-label": label, title: label },
              presence === "measured" && "●",
            ),
        );
      }),
    ),
  );
  const head = h("thead", {}, h("tr", {}, h("th", { scope: "col" }, h("h3", {}, name)), header));
  return h(
    "div",
    { class: "scroll", tabindex: "0", role: "region", "aria-label": `Defects of ${name}` },
    h("table", { class: "timeline" }, head, h("tbody", {}, rows)),
  );
}

export function releasesView() {
  return [
    h(
      "p",
      { class: "legend" },
      h("span", {}, h("span", { class: "bar known measured" }, "●"), " a test showed the defect"),
      h("span", {}, h("span", { class: "bar known stated" }), " within its stated range"),
      h("span", {}, "Releases in bold were run."),
    ),
    ...page.timelines.map(timelineTable),
  ];
}

export function upgradeView() {
  const state = currentState();
  const [main] = page.timelines;
  const timeline = page.timelines.find((each) => each.package === state.package) ?? main;
  if (!timeline || !main) return [];
  const versions = timeline.releases.map(({ version }) => version);
  const oldestRun = Math.max(
    0,
    timeline.releases.findIndex(({ isMeasured }) => isMeasured),
  );
  const indexOf = (/** @type {string} */ key, /** @type {number} */ fallback) =>
    versions.includes(state[key] ?? "") ? versions.indexOf(state[key] ?? "") : fallback;
  const [from, to] = [indexOf("from", oldestRun), indexOf("to", versions.length - 1)];
  const bars = timeline.bars.filter((bar) => !state.flags || (issueOf(bar)?.flags?.includes(state.flags) ?? true));

  /** @type {(title: string, before: boolean, after: boolean) => Node[]} */
  const section = (title, before, after) => {
    const own = bars.filter(({ presence }) => Boolean(presence[from]) === before && Boolean(presence[to]) === after);
    const rows = pagedList(own, (bar) => {
      const { title = "", affects, workaround } = issueOf(bar) ?? {};
      return [
        h("span", { class: `badge ${after ? (before ? "known" : "fail") : "pass"}` }, bar.presence[after ? to : from]),
        h(
          "div",
          {},
          link({ issue: bar.id }, title),
          h("p", { class: "muted" }, affects),
          workaround && h("p", {}, prose(`Workaround: ${workaround}`)),
        ),
      ];
    });
    return [h("section", {}, h("h3", {}, `${title} (${own.length})`), rows)];
  };
  return [
    h("h2", {}, `${timeline.package} from ${versions[from]} to ${versions[to]}`),
    h(
      "div",
      { class: "filters" },
      menu(
        "package",
        "Package",
        page.timelines.slice(1).map((each) => each.package),
        main.package,
      ),
      menu("from", "From", versions, `oldest run (${versions[oldestRun]})`),
      menu("to", "To", versions, `newest (${versions.at(-1)})`),
      menu("flags", "Flags", page.flagSets, "any"),
    ),
    ...section("Breaks", false, true),
    ...section("Fixes", true, false),
    ...section("In both", true, true),
  ];
}

export function ecosystemView() {
  const { releases = [], rows = [] } = page.ecosystem ?? {};
  const header = h(
    "tr",
    {},
    h("td"),
    releases.map((release) => h("th", { scope: "col" }, `convex ${release}`)),
  );
  const body = rows.map(({ dependent, entries }) =>
    h(
      "tr",
      {},
      h("th", { scope: "row" }, dependent),
      entries.map((entry) =>
        h(
          "td",
          {},
          entry &&
            link(
              { cell: entry.cell },
              h("span", { class: `badge ${entry.status}` }, `${signs[entry.status]} ${entry.standing}`),
            ),
          entry && h("p", { class: "muted" }, entry.cause),
        ),
      ),
    ),
  );
  const table = h("table", { class: "constructs" }, h("thead", {}, header), h("tbody", {}, body));
  return [h("h2", {}, "Published packages by convex release"), h("div", { class: "scroll", tabindex: "0" }, table)];
}
