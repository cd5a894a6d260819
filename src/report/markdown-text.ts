// Puts arbitrary text into Markdown so that it stays text.
import type { Report, Status } from "../model/report.ts";
import { printable } from "../support/text.ts";
import { gridLegend, gridOf, squareText } from "./grid.ts";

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

const marks: Record<Status, string> = {
  pass: "pass",
  known: "known",
  skip: "_skip_",
  fail: "**FAIL**",
  stale: "**STALE**",
  error: "**ERROR**",
};

export function gridTable(report: Report): string {
  const grid = gridOf(report);
  const lines = grid.rows.map(({ values, squares }) => [
    ...values.map(inline),
    ...squares.map((square) => (square ? squareText(square, marks[square.status]) : "")),
  ]);
  const squares = table([...grid.axes, ...grid.columns].map(inline), lines);
  return [squares, gridLegend(grid)].filter(Boolean).join("\n\n");
}
