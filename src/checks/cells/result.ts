// The result of a run's cells: those of a suite, of a project's own tools, or of published packages.

import {
  codeEvidence,
  type Evidence,
  type Found,
  type Missed,
  missed,
  type Result,
  resultOf,
} from "../../model/finding.ts";
import { type CellReport, knownIssuesOfTest, type Report, type TestReport } from "../../model/report.ts";
import { groupsOf, unique, uniqueBy } from "../../support/collections.ts";
import { hashData } from "../../support/hash.ts";
import { count, listed } from "../../support/text.ts";
import { behaviourCause } from "../behaviour/result.ts";
import { declarationCause } from "../declarations/result.ts";
import { isEcosystem } from "../dependents/standing.ts";
import { ruleFinding } from "../push/result.ts";
import { causeOf } from "./causes.ts";
import { scopeGapsOf, shortfallOf } from "./judge.ts";
import { type Occurrence, occurrencesIn, occurrencesOf, type Recurrence, recurrencesOf } from "./occurrences.ts";
import { withoutValues } from "./same-failure.ts";

/** A project has one fixture, and its owner knows no lanes. */
function rerunOf({ rerun, scope }: CellReport, test: TestReport | undefined): string[] {
  const isOurs = (index: number): boolean => ["--fixture", "--lane"].includes(rerun[index] ?? "");
  const args =
    scope?.keptGenerated === undefined ? rerun : rerun.filter((_, index) => !isOurs(index) && !isOurs(index - 1));
  return [...args, ...(test && test.kind !== "file" ? [test.id] : [])];
}

function evidenceOf(command: string[], cell: CellReport, test?: TestReport): Evidence[] {
  const { diagnostics = [], output } = test ?? {};
  return [
    ...(diagnostics.length > 0 ? [{ type: "diagnostics" as const, diagnostics }] : []),
    ...(output ? [codeEvidence(output, "text", "console")] : []),
    { type: "rerun", args: [...command, ...rerunOf(cell, test)] },
  ];
}

function findingsOf(report: Report): Found[] {
  const { cells, command, comparison, knownIssues } = report;
  const onBase = new Map(
    occurrencesOf(comparison?.baseCells ?? []).flatMap(({ test }) => (test.diagnostics[0] ? [[test.id, test]] : [])),
  );
  const changed = new Map(comparison?.changes.map((change) => [`${change.cell}\n${change.test}`, change]));
  const accepted = new Set(comparison?.candidate?.accepted?.flatMap(({ items }) => items));
  // Of the project as it is, what every upgrade mends is no failure of the run.
  const isToday = ({ id }: CellReport): boolean =>
    comparison?.project !== undefined && comparison.baseCells.some((cell) => cell.id === id);
  function isMended({ cell, test }: Occurrence): boolean {
    const upgraded = cells.filter((other) => other.lane === cell.lane && !isToday(other));
    return (
      isToday(cell) &&
      upgraded.length > 0 &&
      upgraded.every(({ id }) => changed.get(`${id}\n${test.id}`)?.kind === "fix")
    );
  }
  const unchanged = Object.groupBy(
    occurrencesOf(cells).filter(
      ({ cell, test }) => test.status !== "pass" && !changed.has(`${cell.id}\n${test.id}`) && !isMended({ cell, test }),
    ),
    ({ test }) => (test.status === "known" && test.knownIssue ? "predicted" : test.status),
  );
  const predicted = Map.groupBy(
    (unchanged.predicted ?? []).flatMap((each) => knownIssuesOfTest(each.test).map((issue) => ({ ...each, issue }))),
    ({ issue }) => issue,
  );
  const titleOf = (issue: string | null): string | undefined => knownIssues.find(({ id }) => id === issue)?.title;

  function found(kind: Found["kind"], { test, cells, where }: Recurrence, reason = test.reason): Found {
    const summary = causeOf(test);
    return {
      kind,
      subject: {
        name: test.id,
        where: comparison?.project
          ? where.includes(" = ")
            ? where
            : undefined
          : `${where} (${count(cells.length, "cell")})`,
        cells: cells.map(({ id }) => id),
      },
      summary,
      symptom: withoutValues(summary),
      ...((kind === "regression" || cells[0].dependent) && { cause: summary }),
      evidence: [...(reason ? [{ type: "text" as const, text: reason }] : []), ...evidenceOf(command, cells[0], test)],
    };
  }
  const { surfaces = [], behaviours = [] } = comparison?.candidate ?? {};
  const differing = behaviours
    .flatMap(({ differences }) => differences)
    .filter(({ kind, nature }) => kind === "difference" && !nature);
  const [onlyCause, ...more] = unique(differing.map(behaviourCause));
  function regressed(each: Recurrence): Found {
    const { addition, declaration, isMock } = changed.get(`${each.cells[0].id}\n${each.test.id}`) ?? {};
    if (addition)
      return {
        ...found("exact-assertion", each),
        subject: { name: each.test.id, cells: each.cells.map(({ id }) => id) },
        summary: addition,
        cause: addition,
      };
    const cause = declaration
      ? declarationCause(
          declaration,
          surfaces.flatMap(({ changes }) => changes),
        )
      : each.cells[0].lane === "runtime" && more.length === 0 && onlyCause;
    return { ...found("regression", each), ...(cause && { cause }), ...(isMock && { level: "warning" }) };
  }
  function fixed(each: Recurrence): Found {
    const { id, knownIssue } = each.test;
    const cause = titleOf(knownIssue)
      ? `${predicted.has(knownIssue ?? "") ? "part of " : ""}the known issue is gone: ${titleOf(knownIssue)}`
      : `this failure is gone: ${causeOf(onBase.get(id) ?? each.test)}`;
    return { ...found("fixed", each), summary: cause, cause };
  }
  const grouped = (some: Occurrence[] = []): Recurrence[] => recurrencesOf(some, cells);
  return [
    ...grouped(occurrencesIn(report, "regression")).map(regressed),
    ...grouped(occurrencesIn(report, "fix")).map(fixed),
    ...grouped(unchanged.fail).map(
      (each): Found =>
        onBase.has(each.test.id)
          ? { ...found("already-fails", each, "It already fails this way at the baseline."), level: "error" }
          : found("test-fails", each),
    ),
    ...grouped(unchanged.stale).map((each) => ({
      ...found("stale-known-issue", each),
      advice: `Narrow or remove known-issues/${each.test.knownIssue}.json.`,
    })),
    ...grouped(unchanged.known?.filter(({ test }) => !accepted.has(test.id))).map((each) =>
      found("already-fails", each),
    ),
    ...uniqueBy(
      cells.flatMap(({ doubts = [] }) => doubts),
      hashData,
    ).map((each) => ruleFinding("fails-when-called", each)),
    ...[...predicted].map(
      ([name, own]): Found => ({
        kind: "known-issue",
        subject: { name, cells: unique(own.map(({ cell }) => cell.id)) },
        summary: titleOf(name) ?? "",
      }),
    ),
  ];
}

/** One for each reason. `said` are reasons that another gap already gives. */
function gapsIn(cells: CellReport[], command: string[], prefix = "", said: string[] = []): Missed[] {
  const all = cells.flatMap((cell) => {
    const [inScope, shortfall] = [scopeGapsOf(cell), shortfallOf(cell)];
    const stopped = cell.tests.filter(({ status }) => status === "error");
    const isWhole = shortfall?.isPlanned === false && stopped.length === 0 && !inScope.includes(shortfall.reason);
    return [
      ...stopped.map((test) => ({ cell, test, name: test.id, reason: test.reason ?? "It could not run." })),
      ...(isWhole ? [{ cell, test: undefined, name: cell.id, reason: shortfall.reason }] : []),
      ...inScope.map((reason) => ({ cell, test: undefined, name: "", reason })),
    ];
  });
  const fresh = all.filter(({ reason }) => !said.some((each) => each.includes(reason.split("\n", 1)[0] ?? "")));
  return groupsOf(fresh, ({ reason }) => reason).map((group) => {
    const [{ cell, test, name, reason }] = group;
    const names = name && `${listed(unique(group.map((each) => each.name)), 1)}: `;
    const gap = missed(name || cell.fixture, prefix + names + reason, name ? evidenceOf(command, cell, test) : []);
    return { ...gap, subject: { ...gap.subject, cells: unique(group.map((each) => each.cell.id)) } };
  });
}

export function cellsResults(report: Report): Result[] {
  const { cells, command, comparison } = report;
  if (cells.length === 0 && (comparison?.candidate ?? report.review)) return [];
  const { project, baseCells = [] } = comparison ?? {};
  const ran = (some: CellReport[]): number =>
    some.filter(({ status, tests }) => status !== "skip" && tests.some((test) => test.status !== "skip")).length;
  const own = gapsIn(cells, command);
  const gaps = [
    ...own,
    ...gapsIn(
      baseCells,
      command,
      "On the base, ",
      own.map(({ reason }) => reason),
    ),
    ...(project?.gaps ?? []).map((reason) => missed("the project", reason)),
  ];
  // Without its baseline, nothing of a project has been compared.
  const cell = project && baseCells.length > 0 && ran(baseCells) === 0 ? 0 : ran(cells);
  const check = project ? "project" : isEcosystem(report) ? "dependents" : "cells";
  return [resultOf(check, { checked: { cell }, findings: findingsOf(report), gaps })];
}
