import type { Report } from "../model/report.ts";
import { formatJson } from "../support/files.ts";
import { type Output, type Renderers, writeOutputs } from "./outputs.ts";
import { renderTerminal } from "./terminal.ts";
import { verdictOf } from "./verdicts/verdict.ts";

const renderers: Renderers<Report> = {
  terminal: renderTerminal,
  json: formatJson,
  junit: async (report) => (await import("./junit.ts")).renderJunit(report),
  markdown: async (report) => (await import("./markdown.ts")).renderMarkdown(report),
  html: async (report) => (await import("./html.ts")).renderHtml(report),
  github: async (report) => (await import("./github.ts")).renderAnnotations(report),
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
