import type { CellReport, ConstructRow, KnownIssueReport, Report } from "../model/report.ts";
import { exitCodes } from "../support/errors.ts";
import { count } from "../support/text.ts";
import { adviceLines } from "./advice.ts";
import { candidateSections } from "./candidate.ts";
import { changesOf } from "./changes.ts";
import { constructTableOf } from "./constructs.ts";
import { ecosystemTableOf } from "./ecosystem.ts";
import { kindNames } from "./known-issues.ts";
import { codeBlock, folded, gridTable, inline, table } from "./markdown-text.ts";
import { type Problem, problemsOf } from "./problems.ts";
import { describeExtent, leftOutOf } from "./scope.ts";
import { changelogsOf } from "./surface.ts";
import { changelogBlocks } from "./surface-markdown.ts";
import { verdictOf } from "./verdicts/verdict.ts";

/** A comment holds 65,536 characters and a job summary 1 MiB, so this suits both. */
const maxBytes = 62_000;
const maxDetailLength = 6_000;

function problemBlock({ label, title, where, detail, rerun }: Problem): string {
  const body = [
    `In ${inline(where)}`,
    detail && codeBlock(detail.slice(0, maxDetailLength)),
    rerun && codeBlock(rerun, "sh"),
  ];
  return folded(`<b>${label}</b> ${inline(title.slice(0, 500))}`, body.filter(Boolean).join("\n\n"));
}

function issueRow({ title, kind = "defect", link, affects, workaround }: KnownIssueReport): string[] {
  const href =
    link && /^https?:/.test(link)
      ? URL.parse(link)?.href.replace(/[()|\\]/g, (character) => `%${character.charCodeAt(0).toString(16)}`)
      : undefined;
  return [
    href ? `[${inline(title)}](${href})` : inline(title),
    kindNames[kind],
    inline(affects),
    inline(workaround ?? ""),
  ];
}

function ecosystemBlock(report: Report): string | undefined {
  const { releases, rows } = ecosystemTableOf(report) ?? {};
  if (!releases || !rows) return undefined;
  const body = rows.map(({ dependent, entries }) => [
    inline(dependent),
    ...entries.map((entry) =>
      entry?.standing === "broken" ? `**broken**: ${inline(entry.cause)}` : (entry?.standing ?? ""),
    ),
  ]);
  return table(["convex", ...releases.map(inline)], body);
}

function constructsBlock(cells: CellReport[]): string[] {
  const { adapters, rows } = constructTableOf(cells) ?? {};
  if (!adapters || !rows) return [];
  const code = (text: string | null): string => `<code>${inline(text ?? "")}</code>`;
  const entry = (row: ConstructRow | null): string => {
    if (!row?.validator) return row ? "refused" : "";
    return `${code(row.validator)}<br>${code(row.type)}<br>${row.agrees ? "agree" : "**DISAGREE**"}`;
  };
  const header = ["Construct", ...adapters.map(({ name, versions }) => `${inline(name)}<br>${inline(versions)}`)];
  return [
    folded(
      "Constructs: the validator, the static type, and whether they agree",
      table(
        header,
        rows.map(({ construct, entries }) => [inline(construct), ...entries.map(entry)]),
      ),
    ),
  ];
}

/** Takes whole blocks while they fit, so that no fence or element is left open. */
function within(budget: number, blocks: string[]): string[] {
  let used = 0;
  const kept = blocks.filter((block) => {
    const size = Buffer.byteLength(block) + 2;
    if (used + size > budget) return false;
    used += size;
    return true;
  });
  const hidden = blocks.length - kept.length;
  return hidden > 0
    ? [...kept, `_${count(hidden, "more item")} did not fit. The HTML and JSON reports have everything._`]
    : kept;
}

export function renderMarkdown(report: Report): string {
  const { cells, comparison, knownIssues, warnings } = report;
  const { exitCode, text } = verdictOf(report);
  const changes = comparison && cells.length > 0 ? changesOf(report) : undefined;
  const causes = (changes?.regressions ?? []).map(({ summary }) => `- ${inline(summary)}`);
  const fixes = (changes?.fixes ?? []).map(({ title, lines }) => {
    const items = lines.map((line) => `- ${inline(line)}`);
    return folded(`<b>fixed</b> ${inline(title)}`, within(maxDetailLength, items).join("\n"));
  });
  const head = [
    `## ${exitCode === exitCodes.ok ? "✅" : "❌"} convex-compat: ${comparison?.project ? inline(text) : text}`,
    ...(changes ? [inline(changes.headline)] : []),
    ...(causes.length > 0 ? [within(maxDetailLength, causes).join("\n")] : []),
    inline(describeExtent(report)),
    ...leftOutOf(report).map((line) => inline(`Not checked: ${line}`)),
    ...within(maxDetailLength, adviceLines(report, 20).map(inline)),
    ...within(maxBytes * 0.4, changelogsOf(report).flatMap(changelogBlocks)),
  ];
  const context = within((maxBytes - Buffer.byteLength(head.join("\n\n"))) * 0.7, [
    ...candidateSections(report, { limit: 10, isWhole: true }).map(({ title, lines }) =>
      folded(inline(title), codeBlock(lines.join("\n").slice(0, maxDetailLength))),
    ),
    ...fixes,
    ...(cells.length > 0 ? [ecosystemBlock(report) ?? folded("The matrix", gridTable(report))] : []),
    ...constructsBlock(cells),
    ...warnings.map((warning) => `> ${inline(`Warning: ${warning}`)}`),
    ...(knownIssues.length > 0
      ? [
          folded(
            count(knownIssues.length, "known issue"),
            table(["Issue", "Kind", "Affects", "Workaround"], knownIssues.map(issueRow)),
          ),
        ]
      : []),
  ]);
  const problems = within(
    maxBytes - Buffer.byteLength([...head, ...context].join("\n\n")),
    problemsOf(report, changes).map(problemBlock),
  );
  return `${[...head, ...problems, ...context].join("\n\n")}\n`;
}
