import { printable } from "../../support/text.ts";
import type { Document } from "../document.ts";
import { inline } from "./markdown-text.ts";

/** A code span is inert as it is, and keeps the draft easy to edit. */
const prose = (text: string): string =>
  text
    .split(/(`[^`\n]+`)/)
    .map((part, index) => (index % 2 === 1 ? printable(part) : inline(part)))
    .join("");

export function renderChangelog({ changelog, notChecked }: Document): string {
  const { title = "", sections = [] } = changelog ?? {};
  const bullets = (lines: string[]): string => lines.map((line) => `- ${prose(line)}`).join("\n");
  const blocks = [
    `## ${inline(title)}`,
    ...(sections.length > 0
      ? sections.flatMap(({ title, lines }) => [`### ${title}`, bullets(lines)])
      : ["No change was found."]),
    ...(notChecked.length > 0 ? ["### Not checked, and so not in this draft", bullets(notChecked)] : []),
  ];
  return `${blocks.join("\n\n")}\n`;
}
