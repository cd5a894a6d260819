// Takes results to the verdict, the document and each format.

import type { Result } from "../model/finding.ts";
import { type Policy, type Verdict, verdictOf } from "../model/verdict.ts";
import { formatJson } from "../support/files.ts";
import { type Document, documentOf, type Frame } from "./document.ts";
import { renderChangelog } from "./formats/changelog.ts";
import { renderAnnotations } from "./formats/github.ts";
import { renderHtml } from "./formats/html.ts";
import { renderJunit } from "./formats/junit.ts";
import { renderMarkdown } from "./formats/markdown.ts";
import { renderTerminal } from "./formats/terminal.ts";
import { withFindings } from "./json.ts";
import { type Output, writeOutputs } from "./outputs.ts";

const formats: Record<
  string,
  (document: Document, options: { color?: boolean; verbose?: boolean | undefined }) => string
> = {
  terminal: renderTerminal,
  junit: renderJunit,
  markdown: renderMarkdown,
  html: renderHtml,
  github: renderAnnotations,
  changelog: renderChangelog,
};

/** A changelog is only for a comparison of two builds. */
export const reportFormats = ["json", ...Object.keys(formats).filter((name) => name !== "changelog")];

/** What a command found, and how it presents that. */
export interface Outcome {
  /** The fields of its JSON report, other than findings and gaps. */
  record: object;
  results: Result[];
  policy?: Policy;
  frame(verdict: Verdict): Frame;
}

export function present({ record, results, policy, frame }: Outcome) {
  const verdict = verdictOf(results, policy);
  let document: Document | undefined;
  function render(format: string, options: Parameters<(typeof formats)[string]>[1] = {}): string {
    if (format === "json") return formatJson(withFindings(record, results, verdict));
    document ??= documentOf(results, verdict, frame(verdict));
    return formats[format]?.(document, options) ?? "";
  }
  return { verdict, render };
}

/** Sets the exit code, and writes each output. */
export function deliver(outcome: Outcome, outputs: Output[], verbose?: boolean): void {
  const { verdict, render } = present(outcome);
  process.exitCode = verdict.exitCode;
  writeOutputs(outputs, (format, color) => render(format, { color, verbose }));
}
