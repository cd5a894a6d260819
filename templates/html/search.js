// Finds the known issues behind an error message that the reader pastes.
import { h, pagedList, prose } from "./dom.js";
import { amendState, currentState, link, page } from "./state.js";

const wordsOf = (/** @type {string} */ text) => new Set(text.toLowerCase().match(/[\w$]{3,}/g));

/** Tools print a code and its message in several ways. */
const plain = (/** @type {string} */ text) => text.replace(/\s+/g, " ").replace(/^TS(\d+:|\*) ?/, "");

/**
 * How much of a pattern's own text the message has, in order. 0 unless it has all.
 * @param {string} pattern
 * @param {string} message
 */
function matchedLength(pattern, message) {
  const parts = plain(pattern).split("*");
  let position = 0;
  for (const part of parts) {
    position = message.indexOf(part, position);
    if (position < 0) return 0;
    position += part.length;
  }
  return parts.join("").length;
}

const documents = page.knownIssues.map((issue) => ({
  issue,
  words: wordsOf([issue.title, issue.details, issue.example?.code, ...(issue.errors ?? [])].join(" ")),
}));

/** A pattern that fits counts most, and then the words that few issues have. */
function matchesOf(/** @type {string} */ query) {
  const [message, words] = [plain(query), [...wordsOf(query)]];
  const rarity = (/** @type {string} */ word) => 1 / documents.filter((each) => each.words.has(word)).length;
  const weights = words.map(rarity);
  const scored = documents.map(({ issue, words: own }) => {
    const matched = Math.max(0, ...(issue.errors ?? []).map((pattern) => matchedLength(pattern, message)));
    const shared = words.reduce((sum, word, index) => sum + (own.has(word) ? (weights[index] ?? 0) : 0), 0);
    return { issue, isExact: matched >= 12, score: (matched >= 12 ? matched : 0) + shared };
  });
  return scored
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score)
    .slice(0, 10);
}

export function searchView() {
  const box = /** @type {HTMLTextAreaElement} */ (
    h("textarea", { id: "q", rows: "4", spellcheck: "false" }, currentState().q)
  );
  const results = h("div", { "aria-live": "polite" });
  function draw() {
    const found = matchesOf(box.value);
    const rows = pagedList(found, ({ issue: { id, title, affects, workaround }, isExact }) => [
      h("span", { class: `badge ${isExact ? "known" : "skip"}` }, isExact ? "same error" : "similar words"),
      h(
        "div",
        {},
        link({ issue: id }, title),
        h("p", { class: "muted" }, prose(`It affects ${affects}. ${workaround ?? ""}`)),
      ),
    ]);
    results.replaceChildren(
      found.length > 0 || box.value.trim() === "" ? rows : h("p", {}, "No known issue looks like that."),
    );
  }
  box.addEventListener("input", () => {
    amendState({ q: box.value.slice(0, 2000) });
    draw();
  });
  draw();
  return [
    h(
      "div",
      { class: "setup" },
      h("label", { for: "q" }, "Paste an error message, or type a few words. It stays in this page."),
      box,
    ),
    results,
  ];
}
