// Words the evidence of a finding or a gap.
import path from "node:path";
import { diffLines } from "diff";
import type { Evidence } from "../model/finding.ts";
import type { Diagnostic } from "../model/report.ts";
import { indent, linesOf, shellCommand, truncated } from "../support/text.ts";

export interface Block {
  /** In prose, text between backticks is code. */
  style: "prose" | "code" | "command";
  title?: string | undefined;
  language?: string;
  /** A short report leaves it out. */
  isDetail?: boolean | undefined;
  text: string;
}

export interface Place {
  /** From the working directory. Absent where the file is not the user's. */
  at?: { file: string; line: number; column: number };
  /** For one that needs a fix of its own. */
  own?: { title: string; text: string };
}

const maxLines = 24;
const maxLineLength = 400;

function shortened(text: string): string {
  const lines = linesOf(text).map((line) => truncated(line, maxLineLength));
  const hidden = lines.length - maxLines;
  return (hidden > 1 ? [...lines.slice(0, maxLines), `... ${hidden} more lines in the JSON report`] : lines).join("\n");
}

/** The first link of the compiler's reasons says what failed, and the last two say why. */
function withShortChain(message: string): string {
  const [first, ...links] = linesOf(message);
  if (links.length <= 3) return message;
  const last = links.slice(-2).map((line, index) => "  ".repeat(index + 1) + line.trimStart());
  return [first, `  ... ${links.length - 2} more reasons in the HTML and JSON reports`, ...last].join("\n");
}

function labelled(label: string, text: string): string {
  return label + indent(shortened(text), " ".repeat(label.length)).trimStart();
}

/** A diagnostic as plain text: its place, its source line, and what is wrong. */
export function diagnosticText(diagnostic: Diagnostic): string {
  const { file, line, column, source, code, message, expected, actual, differences, parts, thrownAt } = diagnostic;
  if (code === "package") return shortened(message);
  if (diagnostic.rule) {
    const quote = source && line + column > 2 ? [`> ${source.trim()}`] : [];
    return [`${file}:${line}:${column} (${diagnostic.rule})`, ...quote, shortened(message)].join("\n");
  }
  if (code === "codegen") return `${file}\n${shortened(message)}`;
  const isWhole = differences?.every(({ path }) => path === "");
  // The message has the parts that differ, and large types around them would only bury those.
  const isLarge = parts !== undefined || (!isWhole && `${expected}${actual}`.length > maxLineLength);
  const hasTypes = expected !== undefined && actual !== undefined && !isLarge;
  return [
    `${file}:${line}:${column}`,
    ...(source ? [`> ${source.trim()}`] : []),
    ...(isWhole && hasTypes && expected !== actual
      ? []
      : [shortened(differences ? message : `${code}: ${code.startsWith("TS") ? withShortChain(message) : message}`)]),
    ...(thrownAt ? [`thrown at ${thrownAt}`] : []),
    ...(hasTypes ? [labelled("expected: ", expected), labelled("actual:   ", actual)] : []),
  ].join("\n");
}

const maxDiagnostics = 5;

export function diagnosticsText(diagnostics: Diagnostic[]): string {
  // Each refusal of a push needs its own fix.
  const shown = diagnostics.filter(({ rule }, index) => rule || index < maxDiagnostics).map(diagnosticText);
  const hidden = diagnostics.length - shown.length;
  return [...shown, ...(hidden > 0 ? [`... ${hidden} more errors in the JSON report`] : [])].join("\n\n");
}

const maxContext = 2;

function differenceOf(base: string | null, head: string | null): string {
  // A chain of conditional types prints on one line, in which a change would be lost.
  const spread = (text: string | null): string =>
    text === null ? "" : `${text.replace(/^.{160,}$/gm, (line) => line.replaceAll(" : ", "\n  : "))}\n`;
  return diffLines(spread(base), spread(head))
    .flatMap(({ value, added, removed }) => {
      const lines = linesOf(value.trimEnd()).map((line) => `${added ? "+" : removed ? "-" : " "} ${line}`);
      const isLong = !added && !removed && lines.length > 2 * maxContext + 1;
      return isLong ? [...lines.slice(0, maxContext), "  ...", ...lines.slice(-maxContext)] : lines;
    })
    .join("\n");
}

const maxOutcomeLength = 300;

/** Both, from shortly before where they part. */
function outcomesText(base: string, head: string): string {
  const first = [...base, ""].findIndex((_, index) => base[index] !== head[index]);
  const start = Math.max(base.length, head.length) > maxOutcomeLength ? Math.max(0, first - 80) : 0;
  const shown = (text: string): string => `${start > 0 ? "..." : ""}${truncated(text.slice(start), maxOutcomeLength)}`;
  return `base: ${shown(base)}\nhead: ${shown(head)}`;
}

export function blocksOf(evidence: Evidence): Block[] {
  const code = (text: string, more: Partial<Block> = {}): Block[] => (text ? [{ style: "code", text, ...more }] : []);
  switch (evidence.type) {
    case "text":
      return [{ style: "prose", text: evidence.text }];
    case "code": {
      const { text, language, title, isDetail } = evidence;
      return code(language === "text" ? shortened(text) : text, { language, title, isDetail });
    }
    case "diagnostics":
      return code(diagnosticsText(evidence.diagnostics));
    case "declarations":
      return code(shortened(differenceOf(evidence.base, evidence.head)), { language: "diff" });
    case "outcomes":
      return code(outcomesText(evidence.base, evidence.head));
    case "place":
      return evidence.text ? [{ style: "prose", text: `${evidence.file}:${evidence.line}: ${evidence.text}` }] : [];
    case "rerun":
      return [{ style: "command", text: shellCommand(evidence.args) }];
  }
}

export const plainText = ({ style, title, text }: Block): string =>
  style === "command" ? `rerun: ${text}` : title ? `${title}:\n${indent(text)}` : text;

const diagnosticsIn = (evidence: Evidence[]): Diagnostic[] =>
  evidence.flatMap((each) => (each.type === "diagnostics" ? each.diagnostics : []));

export const briefOf = (evidence: Evidence[]): string =>
  diagnosticsIn(evidence)
    .slice(0, maxDiagnostics)
    .map(({ line, message }) => `line ${line}: ${truncated(linesOf(message)[0] ?? "", 300)}`)
    .join("\n");

/** Its own place, or else the first diagnostic, or each refusal of a push. */
export function placesOf(evidence: Evidence[], root: string | undefined): Place[] {
  const all = diagnosticsIn(evidence);
  const own = evidence.flatMap((each) => (each.type === "place" ? { ...each, rule: undefined, message: "" } : []));
  const found = own.length > 0 ? own : all.some(({ rule }) => rule) ? all : all.slice(0, 1);
  return found.map(({ rule, message, line, column, ...rest }) => {
    const file = path.posix.join(own.length > 0 ? "." : (root ?? ".."), rest.file);
    return {
      ...(!/^\.\.\/|(^|\/)node_modules\//.test(file) && { at: { file, line, column } }),
      ...(rule && { own: { title: `push rule: ${rule}`, text: message } }),
    };
  });
}
