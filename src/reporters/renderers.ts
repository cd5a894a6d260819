import type { Report } from "../json-report/format.ts";
import { formatJson } from "../support/files.ts";
import { verdictOf } from "../verdicts/verdict.ts";
import { renderAnnotations } from "./github.ts";
import { renderHtml } from "./html.ts";
import { renderJunit } from "./junit.ts";
import { renderMarkdown } from "./markdown.ts";
import { type Output, type Renderers, writeOutputs } from "./outputs.ts";
import { renderTerminal } from "./terminal.ts";

const renderers: Renderers<Report> = {
  terminal: renderTerminal,
  json: formatJson,
  junit: renderJunit,
  markdown: renderMarkdown,
  html: renderHtml,
  github: renderAnnotations,
};

export const reportFormats = Object.keys(renderers);

/** Sets the exit code, and writes the report in each format. */
export async function deliver(report: Report, outputs: Output[], verbose = false): Promise<void> {
  process.exitCode = verdictOf(report).exitCode;
  await writeOutputs(
    outputs,
    { ...renderers, terminal: (data, color) => renderTerminal(data, color, verbose) },
    report,
  );
}
