// A package's releases, and what they broke. Every view that counts between two versions counts here.
import { compareVersions, versionIn } from "./applies.js";
import { h } from "./dom.js";
import { link, page } from "./state.js";

/** Undefined where the report does not know them. */
export const publishedOf = (/** @type {string} */ name) =>
  Object.hasOwn(page.published, name) ? page.published[name] : undefined;

/**
 * A range may end at a version that was never published. Undefined if none follows it.
 * @param {string} name
 * @param {string} version
 */
export function firstReleaseFrom(name, version) {
  const all = publishedOf(name);
  return all ? all.find((each) => compareVersions(each, version) >= 0) : version;
}

/**
 * The releases after `from`, up to `to`, whose declarations were compared.
 * @param {string} name
 * @param {string} from
 * @param {string} to
 */
export function comparedBetween(name, from, to) {
  return page.releases.filter(({ release }) => {
    const version = versionIn(release) ?? "";
    return release.startsWith(`${name} `) && compareVersions(version, from) > 0 && compareVersions(version, to) <= 0;
  });
}

/**
 * The cells of a row for each breaking change to a declaration.
 * @param {string} name
 * @param {string} from
 * @param {string} to
 */
export function typeBreaksBetween(name, from, to) {
  return comparedBetween(name, from, to).flatMap(({ release, breaks }) =>
    breaks.map((subject) => [
      h("span", { class: "badge fail" }, `✕ changed in ${versionIn(release)}`),
      h("div", {}, link({ view: "history", release }, subject)),
    ]),
  );
}
