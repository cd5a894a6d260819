import { compareVersions, isInRange, versionIn } from "./applies.js";
import { h, pagedList, prose, signs } from "./dom.js";
import { currentState, link, menu, page } from "./state.js";
import { comparedBetween, publishedOf, typeBreaksBetween } from "./versions.js";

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
  const { package: name, releases } = timeline;
  const known = [
    ...releases.map(({ version }) => version),
    ...comparedBetween(name, "0", "99999").map(({ release }) => versionIn(release) ?? ""),
  ];
  const versions = [...new Set([...known, ...(publishedOf(name) ?? [])])].sort(compareVersions);
  const oldestRun = releases.find(({ isMeasured }) => isMeasured)?.version ?? versions[0] ?? "";
  const [from = oldestRun, to = versions.at(-1) ?? ""] = [state.from, state.to].map((given) =>
    versions.find((each) => each === given),
  );
  const strangers = [state.from, state.to].filter((given) => given && !versions.includes(given));
  const bars = timeline.bars.filter((bar) => !state.flags || (issueOf(bar)?.flags?.includes(state.flags) ?? true));
  /** @type {(bar: Bar, version: string) => Bar["presence"][number]} */
  const presenceOf = (bar, version) =>
    bar.presence[releases.findIndex((each) => each.version === version)] ??
    (isInRange(version, bar.range) ? "stated" : null);

  /** @type {(title: string, before: boolean, after: boolean, more?: Node[][]) => Node} */
  const section = (title, before, after, more = []) => {
    const own = bars.filter(
      (bar) => Boolean(presenceOf(bar, from)) === before && Boolean(presenceOf(bar, to)) === after,
    );
    const rows = own.map((bar) => {
      const { title = "", affects, workaround } = issueOf(bar) ?? {};
      return [
        h(
          "span",
          { class: `badge ${after ? (before ? "known" : "fail") : "pass"}` },
          presenceOf(bar, after ? to : from),
        ),
        h(
          "div",
          {},
          link({ issue: bar.id }, title),
          h("p", { class: "muted" }, affects),
          workaround && h("p", {}, prose(`Workaround: ${workaround}`)),
        ),
      ];
    });
    return h(
      "section",
      {},
      h("h3", {}, `${title} (${rows.length + more.length})`),
      pagedList([...rows, ...more], (row) => row),
    );
  };
  const between = versions.filter((each) => compareVersions(each, from) > 0 && compareVersions(each, to) <= 0);
  const uncompared = between.length - comparedBetween(name, from, to).length;
  return [
    h("h2", {}, `${name} from ${from} to ${to}`),
    strangers.length > 0 && h("p", { role: "alert" }, `This report knows no ${name} ${strangers.join(" or ")}.`),
    h(
      "div",
      { class: "filters" },
      menu(
        "package",
        "Package",
        page.timelines.slice(1).map((each) => each.package),
        main.package,
      ),
      menu("from", "From", versions, `oldest run (${oldestRun})`),
      menu("to", "To", versions, `newest (${versions.at(-1)})`),
      menu("flags", "Flags", page.flagSets, "any"),
    ),
    section("Breaks", false, true, typeBreaksBetween(name, from, to)),
    uncompared > 0 &&
      h(
        "p",
        { class: "muted" },
        `Only known defects count for ${uncompared} of these releases, whose types this run did not compare.`,
      ),
    section("Fixes", true, false),
    section("In both", true, true),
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
