// The one place where results become an exit code.
import { type Finding, type Gap, missed, type Result, withOthers } from "./finding.ts";
import { type Kind, type Level, levels } from "./kinds.ts";

export const exitCodes = { passed: 0, failed: 1, usage: 2, incomplete: 3 } as const;

export interface Policy {
  /** A finding at this level, or a graver one, fails the run. By default, an error. */
  failOn?: Level | undefined;
  /** These fail it at any level. */
  alsoFailOn?: Kind[];
  /** A shard may have nothing to examine. The merged report may not. */
  isShard?: boolean;
}

export interface Verdict {
  outcome: "passed" | "failed" | "incomplete";
  exitCode: number;
  failing: Finding[];
  /** With one for each check that examined nothing and gave no reason. */
  gaps: Gap[];
}

export const hasExamined = ({ checked }: Result): boolean => Object.values(checked).some((amount) => amount > 0);

export const fails = ({ kind, level }: Finding, { failOn = "error", alsoFailOn = [] }: Policy): boolean =>
  levels.indexOf(level) <= levels.indexOf(failOn) || alsoFailOn.includes(kind);

export function verdictOf(results: Result[], policy: Policy = {}): Verdict {
  const { isShard } = policy;
  const failing = results
    .flatMap(({ findings }) => findings)
    .filter((each) => withOthers(each).some((one) => fails(one, policy)));
  const unearned = (check: string, reason: string): Gap[] => (isShard ? [] : [{ check, ...missed(check, reason) }]);
  const gaps =
    results.length === 0
      ? unearned("run", "No check had anything to examine.")
      : results.flatMap((result) =>
          result.gaps.length > 0 || hasExamined(result)
            ? result.gaps
            : unearned(result.check, `${result.title ?? `The ${result.check}`}: nothing was examined.`),
        );
  const outcome = failing.length > 0 ? "failed" : gaps.length > 0 ? "incomplete" : "passed";
  return { outcome, exitCode: exitCodes[outcome], failing, gaps };
}
