// Runs a program once on both sides. The base is spared where the head does what the base did in an earlier search.
import { remember } from "../../support/collections.ts";
import { hashBytes } from "../../support/hash.ts";
import { isStall, type Step, type Thread } from "./threads.ts";

type Outcomes = Promise<[was: Step[], is: Step[]]>;

export interface Pair {
  run(program: string): Outcomes;
  outcomes: Map<string, Outcomes>;
  /** What was `known`, and a digest of each other program with what the base made of it. */
  baseline: Set<string>;
}

export function pairOf(base: Thread, head: Thread, known: string[]): Pair {
  const outcomes = new Map<string, Outcomes>();
  const baseline = new Set(known);
  let firstSkipped: string | undefined;
  let hasBaseRun = false;

  async function runBoth(program: string): Outcomes {
    const digestOf = (steps: Step[]): string => hashBytes(program + JSON.stringify(steps));
    const alongside = known.length === 0 ? base.run(program) : undefined;
    const is = await head.run(program);
    if (!alongside && baseline.has(digestOf(is))) {
      firstSkipped ??= program;
      return [is, is];
    }
    // A thread's first program also answers for what importing did to the globals.
    if (!hasBaseRun && firstSkipped) await base.run(firstSkipped);
    hasBaseRun = true;
    const was = await (alongside ?? base.run(program));
    // A program may hang because the machine is busy.
    if (!was.some(isStall)) baseline.add(digestOf(was));
    return [was, is];
  }
  return { run: (program) => remember(outcomes, program, () => runBoth(program)), outcomes, baseline };
}
