// Which known issues apply to a reader's versions and flags.

/** @typedef {import("../../src/report/formats/html.ts").Page["knownIssues"][number]} Issue */
/** @typedef {{ versions: Record<string, string>, options: Record<string, boolean> }} Setup */

/** The version in a text such as "^1.2" or "npm:typescript@7.0.1", which for a range is its oldest. */
export function versionIn(/** @type {unknown} */ text) {
  const [, major, minor = "0", patch = "0"] =
    /(?:^|[\s^~=@>v])(\d+)(?:\.(\d+))?(?:\.(\d+))?/.exec(String(text ?? "")) ?? [];
  return major && `${major}.${minor}.${patch}`;
}

export const compareVersions = (/** @type {string} */ a, /** @type {string} */ b) =>
  a.localeCompare(b, "en", { numeric: true });

/**
 * @param {string} version
 * @param {[string, string][][]} range
 */
export function isInRange(version, range) {
  const isWithin = (/** @type {[string, string]} */ [operator, bound]) => {
    const order = compareVersions(version, bound);
    return order === 0 ? !/^[<>]$/.test(operator) : operator.startsWith(order < 0 ? "<" : ">");
  };
  return range.some((bounds) => bounds.every(isWithin));
}

/** Those on its own package. */
export const boundsOf = (/** @type {Issue} */ issue) =>
  issue.applies.flatMap((condition) => {
    const range = condition[issue.package];
    return Array.isArray(range) ? range.flat() : [];
  });

/** These follow `strict`. */
export const strictFamily = ["strictNullChecks", "strictFunctionTypes", "noImplicitAny"];

/**
 * A compiler that the reader did not name may be any. A package that they did not name is not there.
 * @param {Issue} issue
 * @param {Setup} setup
 */
export function appliesTo({ package: name, applies }, { versions, options }) {
  const holds = (/** @type {Issue["applies"][number]} */ condition) =>
    Object.entries(condition).every(([key, wanted]) => {
      if (typeof wanted === "boolean") return Boolean(options[strictFamily.includes(key) ? "strict" : key]) === wanted;
      const version = versions[key];
      return version ? isInRange(version, wanted) : key === "typescript";
    });
  return Object.hasOwn(versions, name) && applies.some(holds);
}

/**
 * The first later release of the issue's package that is free of it. Undefined if none is known.
 * @param {Issue} issue
 * @param {Setup} setup
 */
export function fixOf(issue, { versions, options }) {
  const after = (/** @type {string} */ version) => version.replace(/\d+$/, (patch) => String(Number(patch) + 1));
  return boundsOf(issue)
    .map(([operator, bound]) => ({
      version: operator === "<" ? bound : after(bound),
      label: operator === "<" ? bound : `after ${bound}`,
    }))
    .filter(({ version }) => compareVersions(version, versions[issue.package] ?? "") > 0)
    .sort((a, b) => compareVersions(a.version, b.version))
    .find(({ version }) => !appliesTo(issue, { options, versions: { ...versions, [issue.package]: version } }));
}
