import { printable } from "../../support/text.ts";
import type { Document, Entry, Tone } from "../document.ts";
import { plainText } from "../evidence.ts";

/** GitHub shows ten of a level for a step, and one is the verdict's. The log shows the rest. */
const shownOfLevel = 9;
const maxOfLevel = 99;

const levels: Partial<Record<Tone, string>> = { fail: "error", error: "error", known: "warning" };

function annotation(level: string, properties: Record<string, string | number | undefined>, message: string): string {
  const escaped = (text: string, special: RegExp): string => printable(text).replace(special, encodeURIComponent);
  const listed = Object.entries(properties).flatMap(([key, value]) =>
    value === undefined ? [] : `${key}=${escaped(String(value), /[%\r\n:,]/g)}`,
  );
  return `::${level} ${listed.join(",")}::${escaped(message, /[%\r\n]/g)}\n`;
}

function entryAnnotations({ tone, label, title, blocks, places }: Entry): string[] {
  return (places.length > 0 ? places : [{}]).map(({ at, own }) =>
    annotation(
      levels[tone] ?? "notice",
      { file: at?.file, line: at?.line, col: at?.column, title: own?.title ?? `${label}: ${title}` },
      own?.text ??
        blocks
          .filter(({ style, isDetail }) => style !== "prose" || !isDetail)
          .map(plainText)
          .join("\n\n"),
    ),
  );
}

export function renderAnnotations({ answer, tone, extent, notChecked, body, warnings }: Document): string {
  const own = { title: "convex-compat" };
  const entries = body.flatMap((part) => (part.type === "entry" ? [part, ...part.alike] : []));
  // Those that have a line in the pull request must not be crowded out.
  const hasLine = ({ places }: Entry): number => Number(places.some(({ at }) => at));
  const byLevel = [
    ...Map.groupBy(
      entries.toSorted((a, b) => hasLine(b) - hasLine(a)),
      ({ tone }) => levels[tone],
    ).values(),
  ];
  const hidden = byLevel.flatMap((some) => some.slice(shownOfLevel)).length;
  const summary = [answer, ...extent, ...notChecked.map((line) => `Not checked: ${line}`)];
  return [
    annotation(
      levels[tone] ?? "notice",
      own,
      [...summary, ...(hidden ? [`${hidden} more are only in the log and the job summary.`] : [])].join("\n"),
    ),
    ...byLevel.flatMap((some) => some.slice(0, maxOfLevel)).flatMap(entryAnnotations),
    ...body.flatMap((part) =>
      part.type === "list" && !part.isDetail
        ? annotation(
            levels[part.tone ?? "pass"] ?? "notice",
            { title: part.title },
            part.lines.slice(0, part.limit).join("\n") || part.title,
          )
        : [],
    ),
    ...warnings.map((warning) => annotation("warning", own, warning)),
  ].join("");
}
