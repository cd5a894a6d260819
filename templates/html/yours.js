// The defects of one reader's versions and flags, and the way to their fixes.
import { appliesTo, boundsOf, compareVersions, fixOf, strictFamily, versionIn } from "./applies.js";
import { h, prose } from "./dom.js";
import { amendState, currentState, link, page } from "./state.js";
import { firstReleaseFrom, publishedOf, typeBreaksBetween } from "./versions.js";

const defects = page.knownIssues.filter(({ kind = "defect" }) => kind === "defect");
const conditionEntries = defects.flatMap(({ applies }) => applies.flatMap(Object.entries));
const keysWhere = (/** @type {boolean} */ isOption) =>
  conditionEntries.filter(([, wanted]) => (typeof wanted === "boolean") === isOption).map(([key]) => key);
const packageNames = [
  ...new Set(["convex", "typescript", ...defects.map((issue) => issue.package), ...keysWhere(false)]),
];
const optionNames = [...new Set(keysWhere(true).map((key) => (strictFamily.includes(key) ? "strict" : key)))].sort();
const usualOptions = ["strict", "skipLibCheck"];

/**
 * The release that a field stands for, or why it stands for none.
 * @param {string} name
 * @param {string} text
 */
function releaseIn(name, text) {
  const all = publishedOf(name);
  const version = text === "latest" ? all?.at(-1) : versionIn(text);
  if (!version) return { problem: `${name} is "${text}", which names no version. Enter the one that is installed.` };
  const release = /^\d+\.\d+\.\d+/.test(text) ? version : firstReleaseFrom(name, version);
  if (!all || (release && all.includes(release) && release.split(".")[0] === version.split(".")[0]))
    return { version: release };
  const near = [all.findLast((each) => compareVersions(each, version) < 0), firstReleaseFrom(name, version)];
  return { problem: `This report knows no ${name} ${version}. The nearest: ${near.filter(Boolean).join(" and ")}.` };
}

/** Its keys differ from those of the matrix, so that the two do not steer each other. */
function chosenSetup() {
  const state = currentState();
  const given = packageNames.flatMap((name) =>
    state[`my-${name}`] ? { name, ...releaseIn(name, state[`my-${name}`] ?? "") } : [],
  );
  const options = optionNames.map((name) => [name, state[name] ? state[name] === "on" : usualOptions.includes(name)]);
  return {
    versions: Object.fromEntries(given.flatMap(({ name, version }) => (version ? [[name, version]] : []))),
    options: Object.fromEntries(options),
    problems: given.flatMap(({ problem }) => problem ?? []),
  };
}

/** @typedef {(changes: Record<string, string | undefined>) => void} Choose */

/** @param {Choose} choose */
function pasteBox(choose) {
  const box = /** @type {HTMLTextAreaElement} */ (h("textarea", { id: "manifest", rows: "2", spellcheck: "false" }));
  const notice = h("p", { class: "muted", role: "status" });
  box.addEventListener("input", () => {
    try {
      const { dependencies, devDependencies, peerDependencies } = JSON.parse(box.value);
      const declared = { ...peerDependencies, ...devDependencies, ...dependencies };
      notice.replaceChildren(declared.convex ? "" : "That does not name convex. Enter its version above.");
      choose(Object.fromEntries(packageNames.map((name) => [`my-${name}`, declared[name]?.toString()])));
    } catch {
      notice.replaceChildren(box.value ? "That is not a whole package.json." : "");
    }
  });
  const label = "Or paste a package.json. It stays in this page, and a range counts as its oldest release.";
  return [h("label", { for: "manifest" }, label), box, notice];
}

/** @param {Choose} choose */
function setupForm(choose) {
  const fields = h("div", { class: "filters" });
  const fieldOf = (/** @type {string} */ name) => {
    const id = `my-${name}`;
    const input = /** @type {HTMLInputElement} */ (h("input", { id, size: "9", value: currentState()[id] }));
    input.addEventListener("input", () => choose({ [id]: input.value.trim() }));
    return h("span", { class: "menu" }, h("label", { for: id }, name), input);
  };
  const drawFields = () =>
    fields.replaceChildren(
      ...packageNames.filter((name, index) => index < 2 || currentState()[`my-${name}`]).map(fieldOf),
    );
  const { options } = chosenSetup();
  const boxes = optionNames.map((name) => {
    const input = /** @type {HTMLInputElement} */ (
      h("input", { id: name, type: "checkbox", checked: options[name] ? "" : undefined })
    );
    input.addEventListener("change", () => choose({ [name]: input.checked ? "on" : "off" }));
    return h("label", {}, input, name);
  });
  drawFields();
  const pasted = pasteBox((changes) => {
    choose(changes);
    drawFields();
  });
  return h("div", { class: "setup" }, fields, h("div", { class: "filters" }, boxes), pasted);
}

/** @type {(style: string, label: string, issue: import("./applies.js").Issue) => Node} */
const defectRow = (style, label, { id, title, workaround }) =>
  h(
    "li",
    {},
    h("span", { class: `badge ${style}` }, label),
    h("div", {}, link({ issue: id }, title), workaround && h("p", { class: "muted" }, prose(workaround))),
  );

/**
 * @param {import("./applies.js").Issue} issue
 * @param {import("./applies.js").Setup} setup
 */
function publishedFix(issue, setup) {
  const fix = fixOf(issue, setup);
  const version = fix && firstReleaseFrom(issue.package, fix.version);
  return fix && version ? { version, label: publishedOf(issue.package) ? version : fix.label } : undefined;
}

/**
 * A section for each release of one package that fixes something, with what else has changed since the one before.
 * @param {string} name
 * @param {import("./applies.js").Setup} setup
 */
function stopsOf(name, setup) {
  const own = defects
    .filter((issue) => issue.package === name && appliesTo(issue, setup))
    .map((issue) => ({ issue, fix: publishedFix(issue, setup) }));
  const fixes = own.flatMap(({ fix }) => fix ?? []).sort((a, b) => compareVersions(a.version, b.version));
  const stops = [...new Map(fixes.map((fix) => [fix.version, fix])).values()];
  const at = (/** @type {string} */ version) => ({ ...setup, versions: { ...setup.versions, [name]: version } });
  const sections = stops.map(({ version, label }, index) => {
    const from = stops[index - 1]?.version ?? setup.versions[name] ?? "";
    /** @param {import("./applies.js").Issue} issue */
    const bringerOf = (issue) =>
      [
        ...(publishedOf(name) ??
          boundsOf(issue)
            .map(([, bound]) => bound)
            .sort(compareVersions)),
        version,
      ].find((each) => compareVersions(each, from) > 0 && appliesTo(issue, at(each)));
    const rows = [
      ...own
        .filter(({ fix }) => fix?.version === version)
        .map(({ issue }) => defectRow("known", "◆ you have it", issue)),
      ...defects
        .filter((issue) => appliesTo(issue, at(version)) && !appliesTo(issue, at(from)))
        .map((issue) => defectRow("fail", `✕ new in ${bringerOf(issue)}`, issue)),
      ...typeBreaksBetween(name, from, version).map((row) => h("li", {}, row)),
    ];
    return h("section", {}, h("h3", {}, `Fixed in ${name} ${label}`), h("ul", { class: "rows" }, rows));
  });
  const open = own.filter(({ fix }) => !fix).map(({ issue }) => defectRow("known", "◆ you have it", issue));
  return [
    ...sections,
    open.length > 0 &&
      h("section", {}, h("h3", {}, `No release of ${name} fixes these`), h("ul", { class: "rows" }, open)),
  ];
}

function defectsOfSetup() {
  const { problems, ...setup } = chosenSetup();
  const total = defects.filter((issue) => appliesTo(issue, setup)).length;
  const heading = setup.versions.convex
    ? `${total} known ${total === 1 ? "defect applies" : "defects apply"} to convex ${setup.versions.convex} as you use it`
    : "Enter your version of convex, such as 1.27.0";
  return h(
    "div",
    {},
    problems.map((problem) => h("p", { role: "alert" }, h("span", { class: "badge error" }, "!"), ` ${problem}`)),
    h("h2", {}, heading),
    Object.keys(setup.versions).flatMap((name) => stopsOf(name, setup)),
  );
}

/** Typing draws only the answer again. */
export function yoursView() {
  const answer = h("div", { "aria-live": "polite" }, defectsOfSetup());
  const form = setupForm((changes) => {
    amendState(changes);
    answer.replaceChildren(defectsOfSetup());
  });
  return [form, answer];
}
