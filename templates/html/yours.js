// The defects of one reader's versions and flags, and the way to their fixes.
import { appliesTo, compareVersions, fixOf, strictFamily, versionIn } from "./applies.js";
import { h, prose } from "./dom.js";
import { addressOf, currentState, link, page } from "./state.js";

const defects = page.knownIssues.filter(({ kind = "defect" }) => kind === "defect");
const conditionEntries = defects.flatMap(({ applies }) => applies.flatMap(Object.entries));
const keysWhere = (/** @type {boolean} */ isOption) =>
  conditionEntries.filter(([, wanted]) => (typeof wanted === "boolean") === isOption).map(([key]) => key);
const packageNames = [
  ...new Set(["convex", "typescript", ...defects.map((issue) => issue.package), ...keysWhere(false)]),
];
const optionNames = [...new Set(keysWhere(true).map((key) => (strictFamily.includes(key) ? "strict" : key)))].sort();
const usualOptions = ["strict", "skipLibCheck"];

const choose = (/** @type {Record<string, string | undefined>} */ changes) => {
  location.hash = addressOf({ ...currentState(), ...changes });
};

/** Its keys differ from those of the matrix, so that the two do not steer each other. */
function chosenSetup() {
  const state = currentState();
  const versions = packageNames.flatMap((name) =>
    versionIn(state[`my-${name}`]) ? [[name, versionIn(state[`my-${name}`])]] : [],
  );
  const options = optionNames.map((name) => [name, state[name] ? state[name] === "on" : usualOptions.includes(name)]);
  return { versions: Object.fromEntries(versions), options: Object.fromEntries(options) };
}

function pasteBox() {
  const box = /** @type {HTMLTextAreaElement} */ (h("textarea", { id: "manifest", rows: "2", spellcheck: "false" }));
  const notice = h("p", { class: "muted", role: "status" });
  box.addEventListener("input", () => {
    try {
      const { dependencies, devDependencies, peerDependencies } = JSON.parse(box.value);
      const declared = { ...peerDependencies, ...devDependencies, ...dependencies };
      if (!versionIn(declared.convex))
        return notice.replaceChildren("That names no version of convex. Enter it above.");
      choose(Object.fromEntries(packageNames.map((name) => [`my-${name}`, versionIn(declared[name])])));
    } catch {
      notice.replaceChildren("That is not a whole package.json.");
    }
  });
  return [
    h(
      "label",
      { for: "manifest" },
      "Or paste a package.json. It stays in this page, and a range counts as its oldest release.",
    ),
    box,
    notice,
  ];
}

/** @param {import("./applies.js").Setup} setup */
function setupForm({ versions, options }) {
  const fields = packageNames
    .filter((name, index) => index < 2 || versions[name])
    .map((name) => {
      const id = `my-${name}`;
      const input = /** @type {HTMLInputElement} */ (h("input", { id, size: "9", value: currentState()[id] }));
      input.addEventListener("change", () => choose({ [id]: input.value.trim() }));
      return h("span", { class: "menu" }, h("label", { for: id }, name), input);
    });
  const boxes = optionNames.map((name) => {
    const input = /** @type {HTMLInputElement} */ (
      h("input", { id: name, type: "checkbox", checked: options[name] ? "" : undefined })
    );
    input.addEventListener("change", () => choose({ [name]: input.checked ? "on" : "off" }));
    return h("label", {}, input, name);
  });
  return h(
    "div",
    { class: "setup" },
    h("div", { class: "filters" }, fields),
    h("div", { class: "filters" }, boxes),
    pasteBox(),
  );
}

/** @type {(style: string, label: string, issue: import("./applies.js").Issue) => Node} */
const defectRow = (style, label, { id, title, workaround }) =>
  h(
    "li",
    {},
    h("span", { class: `badge ${style}` }, label),
    h(
      "div",
      {},
      link({ issue: id }, title),
      workaround && style !== "pass" && h("p", { class: "muted" }, prose(workaround)),
    ),
  );

/**
 * A section for each release of one package that fixes something, with what else has changed since the one before.
 * @param {string} name
 * @param {import("./applies.js").Setup} setup
 */
function stopsOf(name, setup) {
  const own = defects
    .filter((issue) => issue.package === name && appliesTo(issue, setup))
    .map((issue) => ({ issue, fix: fixOf(issue, setup) }));
  const fixes = own.flatMap(({ fix }) => fix ?? []).sort((a, b) => compareVersions(a.version, b.version));
  const stops = [...new Map(fixes.map((fix) => [fix.version, fix])).values()];
  const at = (/** @type {string} */ version) => ({ ...setup, versions: { ...setup.versions, [name]: version } });
  const sections = stops.map(({ version, label }, index) => {
    const from = stops[index - 1]?.version ?? setup.versions[name] ?? "";
    const isOnTheWay = (/** @type {string} */ each) =>
      compareVersions(each, from) > 0 && compareVersions(each, version) <= 0;
    const breaks = page.releases.filter(
      ({ release, breaks }) =>
        release.startsWith(`${name} `) && breaks.length > 0 && isOnTheWay(versionIn(release) ?? ""),
    );
    const rows = [
      ...own.filter(({ fix }) => fix?.version === version).map(({ issue }) => defectRow("pass", "✓ fixed", issue)),
      ...defects
        .filter((issue) => appliesTo(issue, at(version)) && !appliesTo(issue, at(from)))
        .map((issue) => defectRow("fail", "✕ new by then", issue)),
      ...breaks.map(({ release, tally }) =>
        h(
          "li",
          {},
          h("span", { class: "badge fail" }, "✕ types change"),
          h("div", {}, link({ view: "history", release }, release), `: ${tally}`),
        ),
      ),
    ];
    return h("section", {}, h("h3", {}, `${name} ${label}`), h("ul", { class: "rows" }, rows));
  });
  const open = own.filter(({ fix }) => !fix).map(({ issue }) => defectRow("known", "◆ open", issue));
  return [
    ...sections,
    open.length > 0 &&
      h("section", {}, h("h3", {}, `No release of ${name} fixes these`), h("ul", { class: "rows" }, open)),
  ];
}

export function yoursView() {
  const setup = chosenSetup();
  const total = defects.filter((issue) => appliesTo(issue, setup)).length;
  const heading = setup.versions.convex
    ? `${total} known ${total === 1 ? "defect applies" : "defects apply"} to convex ${setup.versions.convex} as you use it`
    : "Enter your version of convex, such as 1.27.0";
  return [
    setupForm(setup),
    h("h2", { "aria-live": "polite" }, heading),
    ...Object.keys(setup.versions).flatMap((name) => stopsOf(name, setup)),
  ];
}
