import { kinds, levels } from "../src/model/kinds.ts";

/** The text of docs/findings.md. */
export function findingsPage(): string {
  const titles = { error: "Errors", warning: "Warnings", unproven: "Unproven", note: "Notes" };
  const sections = levels.flatMap((level) => [
    `## ${titles[level]}`,
    ...Object.entries(kinds).flatMap(([name, row]) => (row.level === level ? `### ${name}\n\n${row.explanation}` : [])),
  ]);
  const start =
    "Each kind, under its usual [level](review.md#levels). `npm run schemas` writes this page from `src/model/kinds.ts`.";
  return `${["# Findings", start, ...sections].join("\n\n")}\n`;
}
