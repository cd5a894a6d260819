import { styleText } from "node:util";
import { indent, printable } from "../../support/text.ts";
import type { Document, Entry, Part, Table, Tone } from "../document.ts";
import { plainText } from "../evidence.ts";

type Style = Parameters<typeof styleText>[0];

const styles: Record<Tone, Style> = {
  pass: "green",
  known: "yellow",
  skip: "dim",
  fail: ["red", "bold"],
  stale: ["magenta", "bold"],
  error: ["red", "bold"],
};

const maxAlike = 5;
const maxNotChecked = 12;

export function renderTerminal(document: Document, { color = false, verbose = false } = {}): string {
  const paint = (style: Style | undefined, text: string): string =>
    color && style ? styleText(style, printable(text), { validateStream: false }) : printable(text);
  const capped = (lines: string[], limit = Infinity): string[] =>
    verbose || lines.length <= limit + 1
      ? lines
      : [...lines.slice(0, limit), `and ${lines.length - limit} more, with --verbose`];
  const titled = (title: string, lines: string[]): string =>
    [title, ...lines.map((line) => indent(printable(line)))].join("\n");

  function entryText({ tone, label, title, blocks, brief, alike, isDetail, isShort }: Entry): string {
    const start = `${paint(styles[tone], label.toUpperCase())} ${paint("bold", title)}`;
    if (isDetail && !verbose)
      return (
        brief &&
        `${start}: ${printable(brief.replaceAll("\n", ", "))}${alike.length > 0 ? ` (and ${alike.length} more)` : ""}`
      );
    const others = capped(
      alike.map((each) => (isShort ? `${each.title}: ${each.brief}` : `${each.title}\n${indent(each.brief)}`)),
      maxAlike,
    );
    const texts = [
      ...blocks
        .filter((block) => verbose || !block.isDetail)
        .map((block) => paint(block.style === "command" ? "dim" : undefined, plainText(block))),
      ...(others.length > 0 ? [titled(paint("bold", "With the same cause"), others)] : []),
    ];
    return `${start}\n${indent(texts.join(isShort ? "\n" : "\n\n"))}`;
  }

  function tableText({ title, header, rows, legend, isWide }: Table): string {
    if (isWide) {
      const records = rows.flatMap(([first, ...others]) => [
        [first?.text, first?.link].filter(Boolean).join("\n  "),
        ...others.flatMap(({ text, note }, index) =>
          text ? `  ${header[index + 1]}: ${text}${note ? `, ${note}` : ""}` : [],
        ),
      ]);
      return titled(paint("bold", title), records);
    }
    const widths = header.map((text, column) =>
      Math.max(text.length, ...rows.map((row) => row[column]?.text.length ?? 0)),
    );
    const line = (row: [Style | undefined, string][]): string =>
      row
        .map(([style, text], column) => paint(style, text) + " ".repeat((widths[column] ?? 0) - text.length))
        .join("  ")
        .trimEnd();
    return [
      line(header.map((text) => ["bold", text])),
      ...rows.map((row, index) =>
        line(
          row.map(({ text, tone }, column) => [
            tone && styles[tone],
            column === 0 && rows[index - 1]?.[0]?.text === text ? "" : text,
          ]),
        ),
      ),
      ...(legend ? [paint("dim", legend)] : []),
    ].join("\n");
  }

  function partText(part: Part): string {
    if (part.type === "entry") return entryText(part);
    if (part.isDetail && !verbose) return part.hint ?? "";
    if (part.type === "table") return tableText(part);
    return titled(paint(part.tone === "fail" ? styles.fail : "bold", part.title), capped(part.lines, part.limit));
  }

  const { tone, isAnswerLast, body, appendix, warnings } = document;
  const answer = paint(tone === "pass" ? ["green", "bold"] : styles[tone], document.answer);
  const extent = [
    ...document.extent.map(printable),
    ...capped(
      document.notChecked.map((line) => `Not checked: ${line}`),
      maxNotChecked,
    ).map((line) => paint("yellow", line)),
  ];
  const middle = [
    ...[...body, ...appendix].map(partText),
    warnings.map((each) => paint("yellow", `warning: ${each}`)).join("\n"),
  ];
  // A long report scrolls its first line away, so a failure is said at both ends.
  const sections =
    tone === "pass" && !isAnswerLast
      ? [[answer, ...extent].join("\n"), ...middle]
      : [isAnswerLast ? "" : answer, ...middle, [...extent, answer, ...document.advice.map(printable)].join("\n")];
  return `\n${sections.filter(Boolean).join("\n\n")}\n`;
}
