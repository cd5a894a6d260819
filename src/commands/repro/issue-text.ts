import { describeAffected } from "../../checks/cells/axes.ts";
import { diagnosticsText } from "../../report/evidence.ts";
import { tableText } from "../../report/formats/markdown.ts";
import { codeBlock, folded, inline, table } from "../../report/formats/markdown-text.ts";
import { gridTable } from "../../report/views/grid.ts";
import { type FileTree, formatJson } from "../../support/files.ts";
import { count } from "../../support/text.ts";
import type { Failure } from "../inputs/target.ts";
import { withoutCredentials } from "./secrets.ts";
import { standaloneOptions } from "./standalone.ts";

/** Leaves room for the rest within the 65,536 characters of a GitHub issue. */
const codeBudget = 35_000;
const foldOverLength = 2_000;

function codeSection(code: FileTree, failingFiles: string[]): string[] {
  const rank = (file: string): number => (failingFiles.includes(file) ? 0 : /schema\.[jt]s$/.test(file) ? 1 : 2);
  const files = Object.entries(code).sort(([a], [b]) => rank(a) - rank(b));
  let used = 0;
  const blocks = files.flatMap(([file, text]) => {
    if (used + text.length > codeBudget) return [];
    used += text.length + file.length + 100;
    const block = codeBlock(text, "ts");
    return rank(file) < 2 || used < foldOverLength ? `**${inline(file)}**\n\n${block}` : folded(inline(file), block);
  });
  const omitted = files.length - blocks.length;
  return omitted > 0 ? [...blocks, `The attached project has ${count(omitted, "more file")}.`] : blocks;
}

/** Markdown to paste into an upstream issue. */
export function issueText({ report, cell, outcome }: Failure, code: FileTree, node: string): string {
  const diagnostics = outcome.tests.filter(({ status }) => status === "fail").flatMap((test) => test.diagnostics);
  const peers = report.cells.filter(
    ({ lane, fixture, status }) =>
      lane === outcome.lane && fixture === cell.fixture && status !== "skip" && status !== "error",
  );
  const where = describeAffected(
    peers.filter(({ status }) => status === "fail"),
    peers,
  );
  const versions = Object.entries({ ...cell.axes, ...cell.tool }).map(([name, pin]) => [
    inline(name),
    inline(pin.version + (pin.source ? " (a local build)" : "")),
  ]);
  const options = cell.compilerOptions && [
    "### Compiler options",
    codeBlock(formatJson(standaloneOptions(cell.compilerOptions)), "json"),
  ];
  const sections = [
    "### Versions",
    table(["Package", "Version"], versions),
    ...(options ?? []),
    "### Code",
    ...codeSection(
      code,
      diagnostics.map(({ file }) => file),
    ),
    "### Error",
    codeBlock(withoutCredentials(diagnosticsText(diagnostics))),
    "### Where it fails",
    `It fails in ${inline(where)}.`,
    tableText(
      gridTable({
        ...report,
        cells: report.cells.filter(({ lane, fixture }) => lane === outcome.lane && fixture === cell.fixture),
      }),
    ),
    "### To reproduce",
    `In the attached project, on Node ${node} or later:`,
    codeBlock("npm install && npm test", "sh"),
  ];
  return `${sections.join("\n\n")}\n`;
}
