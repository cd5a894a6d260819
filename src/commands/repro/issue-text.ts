import { axisValue } from "../../checks/cells/axes.ts";
import type { CellReport, Diagnostic, KnownIssueReport } from "../../model/report.ts";
import { tableText } from "../../report/formats/markdown.ts";
import { codeBlock, folded, inline, table } from "../../report/formats/markdown-text.ts";
import { gridTable } from "../../report/views/grid.ts";
import { unique } from "../../support/collections.ts";
import { type FileTree, formatJson } from "../../support/files.ts";
import { count, linesOf, truncated } from "../../support/text.ts";
import type { Failure } from "../inputs/target.ts";
import { withoutCredentials } from "./secrets.ts";
import { standaloneOptions } from "./standalone.ts";

/** Leaves room for the rest within the 65,536 characters of a GitHub issue. */
const [codeBudget, errorBudget] = [35_000, 18_000];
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

/** With every reason of the compiler, since the reader has no other report. */
function errorText({ file, line, column, source, code, message }: Diagnostic): string {
  return [`${file}:${line}:${column}`, ...(source ? [`> ${source.trim()}`] : []), `${code}: ${message}`].join("\n");
}

/** Its first line, with each type cut down to its name. */
const titleOf = (first: Diagnostic | undefined): string =>
  truncated(
    (linesOf(first?.message ?? "It fails")[0] ?? "").replace(
      /'([\w.]*)[<{].*?'(?=[ .]|$)/g,
      (_, name) => name || "an object",
    ),
    140,
  );

export interface Issue extends Failure {
  code: FileTree;
  node: string;
  /** A cell in which it does not fail. */
  working: CellReport | undefined;
  knownIssues: KnownIssueReport[];
}

/** Markdown to paste into an upstream issue. */
export function issueText({ report, cell, outcome, code, node, working, knownIssues }: Issue): string {
  const diagnostics = outcome.tests.filter(({ status }) => status === "fail").flatMap((test) => test.diagnostics);
  const [first] = diagnostics;
  const axes = unique(["convex", "typescript", ...Object.keys(outcome.packages)]);
  const varied = axes.find((axis) => working && axisValue(working, axis) !== axisValue(outcome, axis)) ?? "convex";
  const [good, bad] = [working && `${varied} ${axisValue(working, varied)}`, `${varied} ${axisValue(outcome, varied)}`];
  const versions = Object.entries({ ...cell.axes, ...cell.tool }).map(([name, pin]) => [
    inline(name),
    inline(pin.version + (pin.source ? " (a local build)" : "")),
  ]);
  const options = cell.compilerOptions && [
    "### Compiler options",
    codeBlock(formatJson(standaloneOptions(cell.compilerOptions)), "json"),
  ];
  const peers = report.cells.filter(({ lane, fixture }) => lane === outcome.lane && fixture === cell.fixture);
  const success = `${cell.lane === "runtime" ? "The test passes" : "It compiles"}${good ? `, as on ${inline(good)}` : ""}.`;
  const sections = [
    `# ${inline(withoutCredentials(`${bad}: ${titleOf(first)}`))}`,
    inline(
      good ? `It works on ${good}, and fails on ${bad}.` : `It fails on ${bad}. No release is known on which it works.`,
    ),
    ...knownIssues.map(
      ({ title, link }) =>
        `This looks like a known issue: ${inline(title)}${link ? ` (${link})` : ""}. Add to that, if it is the same.`,
    ),
    "### Code",
    ...codeSection(
      code,
      diagnostics.map(({ file }) => file),
    ),
    "### Expected",
    success,
    ...(first?.expected
      ? [
          codeBlock(
            withoutCredentials(truncated(`expected: ${first.expected}\nactual:   ${first.actual}`, errorBudget / 4)),
          ),
        ]
      : []),
    "### Error",
    codeBlock(withoutCredentials(truncated(diagnostics.map(errorText).join("\n\n"), errorBudget))),
    "### Versions",
    table(["Package", "Version"], versions),
    ...(options ?? []),
    ...(peers.length > 1 ? ["### Where it fails", tableText(gridTable({ ...report, cells: peers }))] : []),
    "### To reproduce",
    `In the attached project, on Node ${node} or later:`,
    codeBlock("npm install && npm test", "sh"),
  ];
  return `${sections.join("\n\n")}\n`;
}
