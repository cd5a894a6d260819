// Puts arbitrary text into Markdown so that it stays text.
import { printable } from "../../support/text.ts";

/** On one line, safe in a heading, a list, a table cell or a summary element. Also keeps @names from notifying. */
export function inline(text: string): string {
  const escaped = printable(text).replace(
    /[&<>"|`*_~[\]\\#$!]|(?<=:):|(?<=\w):(?=\w)/g,
    (character) => `&#${character.charCodeAt(0)};`,
  );
  return escaped.replace(/(?<![\w.])@/g, "@&#8203;").replace(/\s*\n\s*/g, " ");
}

export function codeBlock(text: string, language = "text"): string {
  const longestRun = Math.max(2, ...(text.match(/`+/g) ?? []).map((run) => run.length));
  const fence = "`".repeat(longestRun + 1);
  return `${fence}${language}\n${printable(text.replaceAll("\r\n", "\n")).trimEnd()}\n${fence}`;
}

/** `summary` is already escaped. */
export function folded(summary: string, body: string): string {
  return `<details><summary>${summary}</summary>\n\n${body}\n\n</details>`;
}

/** The cells are already escaped. */
export function table(header: string[], rows: string[][]): string {
  return [header, header.map(() => "---"), ...rows].map((row) => `| ${row.join(" | ")} |`).join("\n");
}
