import { count } from "../../support/text.ts";
import type { Document, Entry, Part, Table } from "../document.ts";
import type { Block } from "../evidence.ts";
import { codeBlock, folded, inline, table } from "./markdown-text.ts";

/** A comment holds 65,536 characters and a job summary 1 MiB, so this suits both. */
const maxBytes = 62_000;
const maxDetailLength = 6_000;

/** Takes whole blocks while they fit, so that no fence or element is left open. */
function within(budget: number, blocks: string[]): string[] {
  let used = 0;
  const kept = blocks.filter((block) => {
    const size = Buffer.byteLength(block) + 2;
    if (used + size > budget) return false;
    used += size;
    return true;
  });
  const hidden = blocks.length - kept.length;
  return hidden > 0
    ? [...kept, `_${count(hidden, "more item")} did not fit. The HTML and JSON reports have everything._`]
    : kept;
}

const bullets = (lines: string[]): string =>
  within(
    maxDetailLength,
    lines.map((line) => `- ${inline(line)}`),
  ).join("\n");

function blockText({ style, title, language, text }: Block): string {
  const cut = text.slice(0, maxDetailLength);
  if (style === "prose")
    return cut
      .split(/`([^`]+)`/)
      .map((part, index) => (index % 2 ? `<code>${inline(part)}</code>` : inline(part)))
      .join("");
  return `${title ? `${inline(title)}:\n\n` : ""}${codeBlock(cut, style === "command" ? "sh" : language)}`;
}

const entryText = ({ label, title, blocks }: Entry): string =>
  folded(`<b>${label}</b> ${inline(title.slice(0, 500))}`, blocks.map(blockText).join("\n\n"));

function squareText({ text, tone, note, link = "" }: Table["rows"][number][number]): string {
  const href =
    /^https?:/.test(link) && URL.parse(link)?.href.replace(/[()|\\]/g, (each) => `%${each.charCodeAt(0).toString(16)}`);
  const own = href ? `[${inline(text)}](${href})` : inline(text);
  return (tone && ["fail", "stale", "error"].includes(tone) ? `**${own}**` : own) + (note ? `: ${inline(note)}` : "");
}

export function tableText({ header, rows, legend }: Table): string {
  return [
    table(
      header.map(inline),
      rows.map((row) => row.map(squareText)),
    ),
    legend,
  ]
    .filter(Boolean)
    .join("\n\n");
}

/** Blocks that each stand alone, so that any can be left out for room. */
function blocksOf(part: Part): string[] {
  if (part.type === "entry") return [part, ...part.alike].map(entryText);
  const title = inline(part.title);
  if (part.type === "table") return [folded(title, tableText(part))];
  if (part.isHeading) return [`### ${title}\n\n${bullets(part.lines)}`.trim()];
  return [folded(title, codeBlock(part.lines.join("\n").slice(0, maxDetailLength)))];
}

export function renderMarkdown({
  answer,
  tone,
  extent,
  notChecked,
  advice,
  warnings,
  body,
  appendix,
}: Document): string {
  const head = [
    `## ${tone === "pass" ? "✅" : "❌"} convex-compat: ${inline(answer)}`,
    inline(extent.join(". ")),
    bullets(notChecked.map((line) => `Not checked: ${line}`)),
    ...within(maxDetailLength, advice.map(inline)),
  ].filter(Boolean);
  const leftBy = (blocks: string[]): number => maxBytes - Buffer.byteLength(blocks.join("\n\n"));
  const context = within(leftBy(head) * 0.4, [
    ...warnings.map((warning) => `> ${inline(`Warning: ${warning}`)}`),
    ...appendix.flatMap(blocksOf),
  ]);
  return `${[...head, ...within(leftBy([...head, ...context]), body.flatMap(blocksOf)), ...context].join("\n\n")}\n`;
}
