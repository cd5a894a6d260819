// Decides whether a difference that one program showed is real, and what it takes to meet it.

import fc from "fast-check";
import type { ProgramGroup } from "../../../assert/programs.js";
import type { BehaviourDifference } from "../../model/records/behaviour.ts";
import { remember, unique } from "../../support/collections.ts";
import { hashData } from "../../support/hash.ts";
import { executedIn, type Target } from "./aim.ts";
import type { Difference } from "./differences.ts";
import { programOf, programsOf } from "./draw.ts";
import { type Coverage, isStall, type Step, type Thread, type ThreadSetting } from "./threads.ts";

export interface Confirming extends Target {
  group: ProgramGroup;
  stages: { base: string; head: string };
  loader: ThreadSetting["loader"];
  start(stage: string, covers?: ThreadSetting["covers"]): Thread;
  compare(program: string, was: Step[], is: Step[]): Difference[];
}

/** A kind of step is searched further for each way in which it differs. */
export const keyOf = ({ kind, nature, label, change }: Difference): string =>
  JSON.stringify([kind, label, nature, change]);

/** How often a program is run again, to see a difference that comes and goes. */
export const repeats = 30;

export const stepsOf = (program: string): string[] =>
  program.split("\n").filter((line) => line.startsWith("await see("));

export function createConfirmer(confirming: Confirming) {
  const { group, stages, loader, changed, start, compare } = confirming;

  /** In new threads, since a module that sets itself up lazily makes a second run differ from the first. */
  async function runAfresh(program: string, times = 1): Promise<{ runs: [Step[], Step[]][]; coverage: Coverage }> {
    const [one, other] = [start(stages.base), start(stages.head, "functions")];
    const runs: [Step[], Step[]][] = [];
    while (runs.length < times) runs.push(await Promise.all([one.run(program), other.run(program)]));
    const coverage = other.stalls.length > 0 ? [] : await other.coverage();
    for (const thread of [one, other]) thread.close();
    return { runs, coverage };
  }

  function described(
    program: string,
    { index, label, ...heading }: Difference,
    [was, is]: Step[][],
    coverage: Coverage,
  ): BehaviourDifference {
    const sideOf = (steps: Step[] = []): Step => steps[index] ?? { label, outcome: "is not reached" };
    const used = Object.entries(group.modules).filter(([name]) => new RegExp(`\\b${name}\\b`).test(program));
    const all = executedIn(coverage, confirming).flatMap((position) => changed[position] ?? []);
    const executed = all.some(({ vendor }) => !vendor) ? all.filter(({ vendor }) => !vendor) : all;
    // Loading a file runs its top level, whatever the program does.
    const ran = executed.some(({ offset }) => offset >= 0) ? executed.filter(({ offset }) => offset >= 0) : executed;
    return {
      ...{
        ...heading,
        loader,
        modules: Object.fromEntries(used),
        program,
        step: index,
        base: sideOf(was),
        head: sideOf(is),
      },
      functions: unique(ran.map(({ name, file, offset }) => (offset < 0 ? file.replace(/.*\//, "") : name))),
      code: hashData(ran.map(({ digest }) => digest).sort()).slice(0, 12),
    };
  }

  /** Twice, so that nothing that varies by chance or lingers passes for a steady difference. */
  async function confirmed(program: string, key: string): Promise<BehaviourDifference | undefined> {
    const find = ([was = [], is = []]: Step[][] = []): Difference | undefined =>
      compare(program, was, is).find((each) => keyOf(each) === key);
    const {
      runs: [first = []],
      coverage,
    } = await runAfresh(program);
    const difference = find(first);
    if (!difference) return undefined;
    const [again] = (await runAfresh(program)).runs;
    const isSteady = JSON.stringify(again?.[0][difference.index]) === JSON.stringify(first[0]?.[difference.index]);
    return isSteady && find(again) ? described(program, difference, first, coverage) : undefined;
  }

  /** A base that varies by chance, or with what ran before, gives nothing to hold the head to. A steady one does. */
  async function recurring(
    program: string,
    seen: Difference,
    was: Step[],
    is: Step[],
  ): Promise<BehaviourDifference | "once" | undefined> {
    const stalled = [...was, ...is].some(isStall);
    const { runs, coverage } = await runAfresh(program, stalled ? 2 : repeats);
    const isSame = (steps: Step[]): boolean => JSON.stringify(steps[seen.index]) === JSON.stringify(was[seen.index]);
    if (!runs.every(([again]) => isSame(again))) return undefined;
    const alike = runs.filter(([, again]) => isSame(again)).length;
    if (alike === runs.length) return stalled ? undefined : "once";
    return { ...described(program, seen, [was, is], coverage), ...(alike > 0 && { isFlaky: true }) };
  }

  const typeable = new Map<string, boolean>();

  /** The same difference on input that the base's types take, if this program has it. Otherwise, why it has not. */
  async function confirmedWithinTypes(
    drawn: string,
    key: string,
    known?: BehaviourDifference,
  ): Promise<BehaviourDifference | "untyped" | "accepts"> {
    const { typingOf, withoutNewOptions } = await import("./typed.ts");
    const program = withoutNewOptions(group, drawn, stages);
    if (program !== drawn && !(await confirmed(program, key))) return "accepts";
    const lines = program.split("\n");
    /** Programs are JavaScript, and the types refuse some kinds of step for how they are written, whatever their input. */
    const canBeTyped = (line = ""): boolean => {
      const label = Object.keys(group.steps).find((each) => line.startsWith(`await see(${JSON.stringify(each)},`));
      return (
        label !== undefined &&
        remember(typeable, label, () => {
          const steps = fc
            .sample(programsOf({ ...group, length: 1 }, [label]), { seed: 1, numRuns: 12 })
            .flatMap(stepsOf)
            .filter((step) => step.startsWith(`await see(${JSON.stringify(label)},`));
          return typingOf(group, programOf(group, steps), stages.base).refused.length < steps.length;
        })
      );
    };
    const { uses, ...typing } = typingOf(group, program, stages.base);
    const refused = typing.refused.filter((line) => canBeTyped(lines[line]));
    // A function that is gone is gone for any input.
    const otherwise = /is not a (function|constructor)\b/.test(known?.head.message ?? "") && known ? known : "untyped";
    if (refused.includes(lines.length - 1)) return otherwise;
    const typed = lines.filter((_, line) => !refused.includes(line)).join("\n");
    const found = typed === known?.program ? known : await confirmed(typed, key);
    return found ? { ...found, uses } : otherwise;
  }
  return { confirmed, recurring, confirmedWithinTypes };
}
