// A rule that is broken only for want of a variable's real value says nothing of a deployment.
import { unique } from "../../../support/collections.ts";
import type { Analysis } from "../push.ts";
import type { Violation } from "../violations.ts";

const otherValue = "https://another.placeholder.invalid";

const keyOf = ({ rule, file, problem }: Violation): string => [rule, file, problem].join(" ");

/** `judgeWith` applies the rules again, with more variables. What breaks in the same way then is the code's own fault. */
export async function withoutUngiven(
  violations: Violation[],
  { ungiven }: Analysis,
  judgeWith: (variables: Record<string, string>) => Promise<Violation[]>,
): Promise<{ violations: Violation[]; unchecked: string[] }> {
  const namesOf = ({ module, stopsCodegen }: Violation): string[] => (stopsCodegen ? [] : (ungiven[module] ?? []));
  const names = unique(violations.flatMap(namesOf));
  if (names.length === 0) return { violations, unchecked: [] };
  const again = await judgeWith(Object.fromEntries(names.map((name) => [name, otherValue]))).catch(() => []);
  const lasting = new Set(again.map(keyOf));
  const doubtful = violations.filter((each) => namesOf(each).length > 0 && !lasting.has(keyOf(each)));
  return {
    violations: violations.filter((each) => !doubtful.includes(each)),
    unchecked: doubtful.map(
      (each) =>
        `The rule ${each.rule} at ${each.file}:${each.line} depends on ${namesOf(each).join(" or ")}. Give it with --env NAME=VALUE.`,
    ),
  };
}
