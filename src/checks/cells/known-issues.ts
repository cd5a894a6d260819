import { describeDifference } from "../../engine/compilers/explain/differences.ts";
import type { Diagnostic, KnownIssueReport, TestReport } from "../../model/report.ts";
import {
  type CellFacts,
  type CompilerOptions,
  type Condition,
  describeCondition,
  holds,
} from "../../suite/conditions.ts";
import { fileOfTestId, isForeignFile, type KnownIssue } from "../../suite/known-issues.ts";
import type { Cell } from "../../suite/plan/cells.ts";
import { unique, uniqueBy } from "../../support/collections.ts";
import { matchesWildcard } from "../../support/text.ts";
import type { TestResult } from "./lane.ts";

/** One known issue's claim that certain tests fail in a certain way. */
interface Claim {
  issue: string;
  tests: string[];
  errors: string[];
  namesLane: boolean;
}

/** The texts that pins are matched against. An assertion has one for each difference, so that none hides a second. */
export function symptomsOf({ code, message, differences }: Diagnostic): string[] {
  const texts = differences ? differences.map(describeDifference) : [`${code}: ${message}`];
  return texts.map((text) => text.replace(/\s+/g, " "));
}

function claimsOn(cell: Cell, issues: KnownIssue[]): Claim[] {
  return issues
    .filter((issue) => holds(issue.when, cell))
    .flatMap((issue) =>
      issue.failures
        .filter(({ when }) => holds(when, cell))
        .map((failure) => ({ ...failure, issue: issue.id, namesLane: "lane" in { ...issue.when, ...failure.when } })),
    );
}

function judgeTest(test: TestResult, claims: Claim[]): TestReport {
  const own = claims.filter((claim) => claim.tests.some((pattern) => matchesWildcard(pattern, test.id)));
  if (own.length === 0 || test.status === "skip" || test.status === "error") return { ...test, knownIssue: null };

  const symptoms = test.diagnostics.flatMap(symptomsOf);
  const explains = (claim: Claim, symptom: string): boolean =>
    claim.errors.some((pin) => matchesWildcard(pin, symptom));
  const claimed = unique(own.map((claim) => claim.issue));
  const isUnexplained = (symptom: string): boolean => !own.some((claim) => explains(claim, symptom));
  if (symptoms.some(isUnexplained) || (test.status === "fail" && symptoms.length === 0)) {
    return { ...test, knownIssue: null, reason: `It fails differently from the known issue ${claimed.join(", ")}.` };
  }
  const gone = own.find((claim) => !symptoms.some((symptom) => explains(claim, symptom)));
  if (gone) {
    const reason = test.status === "pass" ? "It passes." : "It no longer fails in that way.";
    return { ...test, status: "stale", knownIssue: gone.issue, reason };
  }
  return {
    ...test,
    status: "known",
    knownIssue: claimed[0] ?? null,
    ...(claimed.length > 1 && { knownIssues: claimed }),
  };
}

/**
 * Marks the failures that known issues predict. A claim on a file that the cell ran is stale if it matches no test,
 * and so is a claim on a library file that has no errors.
 */
export function applyKnownIssues(cell: Cell, tests: TestResult[], issues: KnownIssue[]): TestReport[] {
  const claims = claimsOn(cell, issues);
  const checkedFiles = tests.filter(({ kind, status }) => kind === "file" && status === "pass").map(({ id }) => id);
  const unmatched = claims.flatMap(({ issue, tests: patterns, namesLane }) =>
    patterns.flatMap((pattern): TestReport[] => {
      const file = fileOfTestId(pattern);
      const isForeign = isForeignFile(file);
      const applies = isForeign
        ? (namesLane || cell.lane === "types") && checkedFiles.length > 0
        : checkedFiles.includes(file);
      if (!applies || tests.some((test) => matchesWildcard(pattern, test.id))) return [];
      const reason = isForeign
        ? "It has no errors."
        : cell.lane === "agreement"
          ? "Nothing like it was found."
          : "No test has this name.";
      return [{ id: pattern, kind: "file", status: "stale", knownIssue: issue, reason, diagnostics: [] }];
    }),
  );
  return [...tests.map((test) => judgeTest(test, claims)), ...unmatched];
}

/** The known issue that begins between two cells, and whose signs a failure of someone's code shows. */
export function resembledIssue(
  test: TestReport,
  before: CellFacts | undefined,
  after: CellFacts,
  issues: KnownIssue[],
): KnownIssue | undefined {
  const symptoms = test.diagnostics.flatMap(symptomsOf);
  // Only versions are compared. A project's options are in its tsconfigs, and its errors show that they apply.
  const versionsOf = (condition: Condition): Condition =>
    Object.fromEntries(Object.entries(condition).filter(([, wanted]) => typeof wanted === "string"));
  return issues.find(({ when, failures, signs = [] }) => {
    const begins = (own: Condition): boolean =>
      holds(versionsOf({ ...when, ...own }), after) && !(before && holds(versionsOf({ ...when, ...own }), before));
    const patterns = failures
      .filter((failure) => begins(failure.when))
      .flatMap(({ errors }) => [...signs, ...errors.filter((pin) => before && /^(TS|codegen)/.test(pin))]);
    return patterns.some((pattern) => symptoms.some((symptom) => matchesWildcard(pattern, symptom)));
  });
}

/** Where anyone's code meets the issue: without what only picks out cells of the suite. */
export function conditionsOf({ when, failures }: KnownIssue): Record<string, string | boolean>[] {
  const general = failures.map((failure) =>
    Object.entries({ ...failure.when, ...when }).filter(([, wanted]) => !Array.isArray(wanted)),
  );
  return uniqueBy(general, String).map(Object.fromEntries);
}

export function describeKnownIssue(issue: KnownIssue, flagSets: Record<string, CompilerOptions>): KnownIssueReport {
  const { id, title, package: name, kind, link, details, workaround, when, failures } = issue;
  const stated = Object.keys(when).length > 0 ? [when] : failures.map((failure) => failure.when);
  const affects = unique(stated.map((each) => describeCondition(each) || "every version")).join(", or ");
  const conditions = failures.map((failure) => ({ ...failure.when, ...when }));
  const ranges = unique(conditions.map((each) => String(each[name] ?? "*")));
  const flags = Object.entries(flagSets).flatMap(([flags, compilerOptions]) => {
    const facts = { lane: "", fixture: "", flags, typescript: null, packages: {}, compilerOptions };
    const isAboutFlags = ([key, wanted]: [string, unknown]): boolean => key === "flags" || typeof wanted === "boolean";
    const shows = failures.some((failure) =>
      [when, failure.when].every((each) => holds(Object.fromEntries(Object.entries(each).filter(isAboutFlags)), facts)),
    );
    return shows ? [flags] : [];
  });
  return {
    ...{ id, title, package: name, link, details, workaround, affects, kind },
    conditions: conditionsOf(issue),
    range: ranges.includes("*") ? "*" : ranges.join(" || "),
    ...(flags.length < Object.keys(flagSets).length && { flags }),
  };
}
