import { statusOrder } from "./square.js";

/** @typedef {Node | string | false | null | undefined} Child */
/** @typedef {import("../../src/model/report.ts").Status} Status */

/**
 * Strings become text nodes, so nothing from a report is ever parsed as HTML.
 * @param {string} tag
 * @param {Record<string, string | undefined>} attributes
 * @param {(Child | Child[])[]} children
 */
export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) element.setAttribute(name, value);
  }
  for (const child of children.flat()) {
    if (child) element.append(child);
  }
  return element;
}

/**
 * Text between backticks is code.
 * @param {string} text
 */
export function prose(text) {
  return text.split(/`([^`]+)`/).map((part, index) => (index % 2 === 1 ? h("code", {}, part) : part));
}

/** Each has a sign and a word, so colour is never the only cue. */
export const signs = { fail: "✕", stale: "↺", error: "!", known: "◆", pass: "✓", skip: "–" };

/** @param {Status} status */
export function badge(status) {
  return h("span", { class: `badge ${status}` }, h("span", { "aria-hidden": "true" }, `${signs[status]} `), status);
}

/**
 * @template {{ status: Status }} Item
 * @param {Item[]} items
 */
export function worstFirst(items) {
  return items.toSorted((a, b) => statusOrder.indexOf(a.status) - statusOrder.indexOf(b.status));
}

/** @param {string} text */
export function command(text) {
  const copy = h("button", { type: "button" }, "Copy");
  const code = h("code", {}, text);
  copy.addEventListener("click", () => {
    getSelection()?.selectAllChildren(code);
    navigator.clipboard?.writeText(text).then(
      () => copy.replaceChildren("Copied"),
      () => copy.replaceChildren("Selected"),
    );
  });
  return h("div", { class: "command" }, code, copy);
}

const pageSize = 100;

/**
 * A list that draws a page at a time.
 * @template Item
 * @param {Item[]} items
 * @param {(item: Item) => Child | Child[]} draw
 */
export function pagedList(items, draw) {
  const list = h("ul", { class: "rows" });
  const more = h("button", { type: "button" });
  const showMore = () => {
    const shown = list.childElementCount;
    list.append(...items.slice(shown, shown + pageSize).map((item) => h("li", {}, draw(item))));
    more.replaceChildren(`Show more (${items.length - list.childElementCount} left)`);
    more.hidden = list.childElementCount === items.length;
  };
  more.addEventListener("click", showMore);
  showMore();
  return h("div", {}, list, more);
}
