// Shared by the page and the other reporters, so that a square reads the same in each.
/** @typedef {import("../../src/model/report.ts").Status} Status */

/**
 * What a cell adds to its square.
 * @typedef {object} Mark
 * @property {Status} status
 * @property {number} failing How many tests fail in that way.
 */

/** @type {Status[]} From the worst to the best. */
export const statusOrder = ["fail", "stale", "error", "known", "pass", "skip"];

/**
 * @param {Mark[]} marks
 * @returns {Mark}
 */
export function squareOf(marks) {
  const status = statusOrder.find((each) => marks.some((mark) => mark.status === each)) ?? "skip";
  return { status, failing: marks.reduce((sum, mark) => sum + (mark.status === status ? mark.failing : 0), 0) };
}
