// Runs the same generated programs on both sides, and shrinks each that tells them apart.
import fc from "fast-check";
import type { BehaviourDifference } from "../../model/records/behaviour.ts";
import { changedFilesIn, executedIn, labelsAimedAt } from "./aim.ts";
import { type Defect, type Parting, partingsOf } from "./differences.ts";
import { programOf, programsOf } from "./draw.ts";
import type { ChangedFunction } from "./functions.ts";
import { pairOf } from "./pair.ts";
import type { Area, Code } from "./programs/source.ts";
import { type Step, startThread, type Thread, type ThreadSetting } from "./threads.ts";

export interface Search {
  stages: { base: string; head: string };
  loader: ThreadSetting["loader"];
  seed: number;
  runs: number;
  changed: ChangedFunction[];
  defects: Defect[];
  /** Whether nothing else changed, so that an area that loads none of them need not run. */
  isAimed: boolean;
  /** After this long, no more programs are drawn. */
  seconds: number;
  /** A digest of each program with what the base made of it, from earlier searches. */
  baseline: string[];
  bails?: boolean | undefined;
}

export interface Found {
  programs: number;
  differences: BehaviourDifference[];
  /** Positions in `changed`. */
  executed: number[];
  /** The changed files that the programs load. */
  loaded: string[];
  wasCut?: boolean;
  /** With what this search added. */
  baseline?: string[];
}

const maxShrinkingMs = 10_000;
/** One fault shows in many kinds of step. The later programs are only cut short. */
const maxShrunk = 3;
/** Where few functions changed, the steps that execute one get this many times the programs again. */
const [maxAimedAt, aimedFactor] = [5, 1.5];

export async function searchArea(area: Area, search: Search): Promise<Found> {
  const { stages, loader, seed, runs, changed, defects, isAimed, bails } = search;
  const deadline = performance.now() + search.seconds * 1000;
  const partings = (was: Step[], is: Step[]): Parting[] => partingsOf(area, defects, was, is);
  const start = (stage: string, covers?: ThreadSetting["covers"]): Thread =>
    startThread({ stage, modules: area.modules, loader, covers });
  const hasFewChanges = changed.length <= maxAimedAt;
  const [base, head] = [start(stages.base), start(stages.head, hasFewChanges ? "blocks" : "functions")];
  try {
    const loading = await head.coverage();
    const loaded = changedFilesIn(loading, search);
    if (isAimed && loaded.length === 0) return { programs: 0, differences: [], executed: [], loaded };

    const { run, outcomes, baseline } = pairOf(base, head, search.baseline);
    const differences = new Map<string, BehaviourDifference>();
    const keyOf = ({ kind, label }: Parting): string => `${kind} ${label}`;
    const failing = (): number => [...differences.values()].filter(({ kind }) => kind === "difference").length;
    const attempts = new Map<string, number>();

    /** In new threads, since a module that sets itself up lazily makes a second run differ from the first. */
    async function runAfresh(program: string): Promise<Step[][]> {
      const threads = [start(stages.base), start(stages.head)];
      const sides = await Promise.all(threads.map((each) => each.run(program)));
      for (const thread of threads) thread.close();
      return sides;
    }

    /** Twice, so that nothing that varies by chance or lingers is reported. */
    async function confirmed(program: string, key: string): Promise<BehaviourDifference | undefined> {
      const [was = [], is = []] = await runAfresh(program);
      const parting = partings(was, is).find((each) => keyOf(each) === key);
      if (!parting) return undefined;
      const [baseAgain = [], headAgain = []] = await runAfresh(program);
      const isSteady = JSON.stringify(baseAgain[parting.index]) === JSON.stringify(was[parting.index]);
      if (!isSteady || !partings(baseAgain, headAgain).some((each) => keyOf(each) === key)) return undefined;
      const sideOf = (steps: Step[]): BehaviourDifference["base"] =>
        steps[parting.index] ?? { label: parting.label, outcome: "is not reached" };
      const used = Object.entries(area.modules).filter(([name]) => new RegExp(`\\b${name}\\b`).test(program));
      const { index, label: _label, ...heading } = parting;
      return {
        ...heading,
        loader,
        modules: Object.fromEntries(used),
        program,
        step: index,
        base: sideOf(was),
        head: sideOf(is),
      };
    }

    /** Without the steps after the one that differs. Each step is a line. */
    async function trimmed(program: string, key: string): Promise<string> {
      const index = partings(...(await run(program))).find((each) => keyOf(each) === key)?.index ?? Infinity;
      return programOf(
        area,
        program
          .split("\n")
          .filter((line) => line.startsWith("await see("))
          .slice(0, index + 1),
      );
    }

    let [works, wasCut] = [false, false];
    async function explore(programs: Code, numRuns: number): Promise<void> {
      for (const program of fc.sample(programs, { seed, numRuns })) {
        wasCut = performance.now() > deadline;
        if (wasCut) return;
        // Each stall costs seconds, and a kind of step that has stalled twice has shown what it can.
        const stalls = [base, head].flatMap((side) =>
          side.stalls.filter((label, index) => side.stalls.indexOf(label) < index),
        );
        if (stalls.some((label) => program.includes(`see(${JSON.stringify(label)}`))) continue;
        const [was, is] = await run(program);
        works ||= [...was, ...is].some(({ label, message }) => message === undefined && label !== "the globals");
        for (const key of partings(was, is).map(keyOf)) {
          const tried = attempts.get(key) ?? 0;
          if (differences.has(key) || tried >= 3) continue;
          attempts.set(key, tried + 1);
          const agrees = async (each: string): Promise<boolean> =>
            !partings(...(await run(each)))
              .map(keyOf)
              .includes(key);
          const shrinking = { seed, numRuns, interruptAfterTimeLimit: maxShrinkingMs };
          const [smallest] =
            (tried === 0 &&
              !bails &&
              failing() < maxShrunk &&
              key.startsWith("difference") &&
              (await fc.check(fc.asyncProperty(programs, agrees), shrinking)).counterexample) ||
            [];
          const found =
            (smallest && (await confirmed(await trimmed(smallest, key), key))) ||
            (await confirmed(await trimmed(program, key), key));
          if (found) differences.set(key, found);
        }
        if (bails && failing() > 0) return;
      }
    }

    const count = Math.ceil(runs * area.weight);
    await explore(programsOf(area), count);
    const reached = await head.coverage();
    if (hasFewChanges && failing() === 0 && !wasCut && executedIn(reached, search).length > 0)
      await explore(programsOf(area, await labelsAimedAt(area, head, search), true), Math.ceil(count * aimedFactor));
    return {
      // An area whose modules neither side has compares nothing.
      programs: works ? outcomes.size : 0,
      differences: [...differences.values()],
      executed: executedIn([...loading, ...reached, ...(await head.coverage())], search),
      loaded,
      wasCut,
      baseline: [...baseline],
    };
  } finally {
    base.close();
    head.close();
  }
}
