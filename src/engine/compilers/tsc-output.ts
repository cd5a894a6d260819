import path from "node:path";
import type { Diagnostic } from "../../model/report.ts";
import { linesOf } from "../../support/text.ts";

/** Parses what `tsc --pretty false` prints when run in `cwd`. */
export function parseTscOutput(output: string, cwd: string): Diagnostic[] {
  const diagnostics: Diagnostic[] = [];
  for (const text of linesOf(output)) {
    const [matched, file, line = 1, column = 1, code = "", message = ""] =
      /^(?:(\S.*?)\((\d+),(\d+)\): )?error (TS\d+): (.*)$/.exec(text) ?? [];
    const last = diagnostics.at(-1);
    if (matched) {
      diagnostics.push({ code, file: file ? path.resolve(cwd, file) : "", line: +line, column: +column, message });
    } else if (last && text.startsWith(" ")) {
      last.message += `\n${text}`;
    }
  }
  return diagnostics;
}

/** The files that `--listFiles` printed. */
export function parseListedFiles(output: string): string[] {
  return linesOf(output)
    .filter((line) => path.isAbsolute(line) && !/\): error TS\d+: /.test(line))
    .map((line) => path.resolve(line));
}
