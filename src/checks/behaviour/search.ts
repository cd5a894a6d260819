// Runs the same generated programs on both sides, and shrinks each that tells them apart.
import fc from "fast-check";
import type { Code, ProgramGroup } from "../../../assert/programs.js";
import type { BehaviourDifference } from "../../model/records/behaviour.ts";
import { changedFilesIn, executedIn, labelsAimedAt } from "./aim.ts";
import { type Defect, type Difference, differencesOf } from "./differences.ts";
import { programOf, programsOf } from "./draw.ts";
import type { ChangedFunction } from "./functions.ts";
import { pairOf } from "./pair.ts";
import { isStall, type Step, startThread, type Thread, type ThreadSetting } from "./threads.ts";

export interface Search {
  stages: { base: string; head: string };
  loader: ThreadSetting["loader"];
  seed: number;
  runs: number;
  changed: ChangedFunction[];
  defects: Defect[];
  /** Whether nothing else changed, so that a group that loads none of them need not run. */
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
  /** Whether either side imports any of the package's own modules. */
  imports: boolean;
  /** Whether it had any reason to run. */
  isDue?: boolean;
  errors: string[];
  /** With what this search added. */
  baseline?: string[];
}

const maxShrinkingMs = 10_000;
/** One fault shows in many kinds of step. The later programs are only cut short. */
const maxShrunk = 3;
/** Where few functions changed, the steps that execute one get this many times the programs again. */
const [maxAimedAt, aimedFactor] = [5, 1.5];

/** How often a program is run again, to see a difference that comes and goes. */
const repeats = 30;

const stops = (side: string): string => `Importing it ends the process, or never ends, on ${side}.`;

function endsOnImport({ package: name, modules }: ProgramGroup, loader: Search["loader"]): BehaviourDifference {
  const label = "importing it";
  return {
    ...{ name: `${name} behaviour: ${label}`, kind: "difference", loader, modules, step: 0 },
    program: `// ${Object.values(modules).join(", ")}\nawait see("${label}", () => "ends");`,
    base: { label, outcome: '"ends"' },
    head: { label, outcome: "ends the process, or never ends" },
  };
}

export async function searchGroup(group: ProgramGroup, search: Search): Promise<Found> {
  const { stages, loader, seed, runs, changed, defects, isAimed, bails } = search;
  const deadline = performance.now() + search.seconds * 1000;
  const compare = (was: Step[], is: Step[]): Difference[] => differencesOf(group, defects, was, is);
  const start = (stage: string, covers?: ThreadSetting["covers"]): Thread =>
    startThread({ stage, modules: group.modules, loader, covers }, Math.min(60, search.seconds) * 1000);
  const hasFewChanges = changed.length <= maxAimedAt;
  const [base, head] = [start(stages.base), start(stages.head, hasFewChanges ? "blocks" : "functions")];
  try {
    const errors: string[] = [];
    const nothing = { programs: 0, differences: [], executed: [], loaded: [], imports: true, errors };
    const imported = await head.load();
    if (!imported)
      return (await base.load())
        ? { ...nothing, differences: [endsOnImport(group, loader)] }
        : { ...nothing, errors: [stops("either side")] };
    const isOwn = (specifier: string): boolean => `${specifier}/`.startsWith(`${group.package}/`);
    const imports = imported.some(isOwn) || ((await base.load())?.some(isOwn) ?? false);
    const loading = await head.coverage();
    const loaded = changedFilesIn(loading, search);
    if (isAimed && loaded.length === 0) return { ...nothing, imports };
    if (search.baseline.length === 0 && !(await base.load())) return { ...nothing, errors: [stops("the base")] };

    const { run, outcomes, baseline } = pairOf(base, head, search.baseline);
    const differences = new Map<string, BehaviourDifference>();
    const keyOf = ({ kind, label }: Difference): string => `${kind} ${label}`;
    const failing = (): number => [...differences.values()].filter(({ kind }) => kind === "difference").length;
    const attempts = new Map<string, number>();

    /** In new threads, since a module that sets itself up lazily makes a second run differ from the first. */
    async function runAfresh(program: string, times = 1): Promise<[Step[], Step[]][]> {
      const [one, other] = [start(stages.base), start(stages.head)];
      const runs: [Step[], Step[]][] = [];
      while (runs.length < times) runs.push(await Promise.all([one.run(program), other.run(program)]));
      for (const thread of [one, other]) thread.close();
      return runs;
    }

    function described(
      program: string,
      { index, label, ...heading }: Difference,
      was: Step[],
      is: Step[],
    ): BehaviourDifference {
      const sideOf = (steps: Step[]): Step => steps[index] ?? { label, outcome: "is not reached" };
      const used = Object.entries(group.modules).filter(([name]) => new RegExp(`\\b${name}\\b`).test(program));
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

    /** Twice, so that nothing that varies by chance or lingers passes for a steady difference. */
    async function confirmed(program: string, key: string): Promise<BehaviourDifference | undefined> {
      const [[was = [], is = []] = []] = await runAfresh(program);
      const difference = compare(was, is).find((each) => keyOf(each) === key);
      if (!difference) return undefined;
      const [[baseAgain = [], headAgain = []] = []] = await runAfresh(program);
      const isSteady = JSON.stringify(baseAgain[difference.index]) === JSON.stringify(was[difference.index]);
      return isSteady && compare(baseAgain, headAgain).some((each) => keyOf(each) === key)
        ? described(program, difference, was, is)
        : undefined;
    }

    /** A base that varies by chance, or with what ran before, gives nothing to hold the head to. A steady one does. */
    async function recurring(
      program: string,
      key: string,
      was: Step[],
      is: Step[],
    ): Promise<BehaviourDifference | undefined> {
      const seen = compare(was, is).find((each) => keyOf(each) === key) as Difference;
      const stalled = [...was, ...is].some(isStall);
      const runs = await runAfresh(program, stalled ? 2 : repeats);
      const isSame = (steps: Step[]): boolean => JSON.stringify(steps[seen.index]) === JSON.stringify(was[seen.index]);
      if (!runs.every(([again]) => isSame(again))) return undefined;
      if (runs.some(([, again]) => !isSame(again)))
        return {
          ...described(program, seen, was, is),
          ...(runs.some(([, again]) => isSame(again)) && { isFlaky: true }),
        };
      if (!stalled)
        errors.push(`"${seen.name}" differed once, and not in ${repeats} more runs. Run again with another --seed.`);
      return undefined;
    }

    /** Without the steps after the one that differs. Each step is a line. */
    async function trimmed(program: string, key: string): Promise<string> {
      const index = compare(...(await run(program))).find((each) => keyOf(each) === key)?.index ?? Infinity;
      return programOf(
        group,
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
        for (const key of compare(was, is).map(keyOf)) {
          const tried = attempts.get(key) ?? 0;
          if (differences.has(key) || tried >= 3) continue;
          attempts.set(key, tried + 1);
          const agrees = async (each: string): Promise<boolean> =>
            !compare(...(await run(each)))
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
            (await confirmed(await trimmed(program, key), key)) ||
            (key.startsWith("difference") && (await recurring(program, key, was, is)));
          if (found) differences.set(key, found);
        }
        if (bails && failing() > 0) return;
      }
    }

    const count = Math.ceil(runs * group.weight);
    await explore(programsOf(group), count);
    const reached = await head.coverage();
    if (hasFewChanges && failing() === 0 && !wasCut && executedIn(reached, search).length > 0)
      await explore(programsOf(group, await labelsAimedAt(group, head, search), true), Math.ceil(count * aimedFactor));
    return {
      // A group whose modules neither side has compares nothing.
      programs: works ? outcomes.size : 0,
      differences: [...differences.values()],
      executed: executedIn([...loading, ...reached, ...(await head.coverage())], search),
      loaded,
      imports,
      isDue: true,
      errors: [
        ...errors,
        ...(wasCut ? [`The generated programs were stopped after ${search.seconds} s. Raise --timeout.`] : []),
      ],
      baseline: [...baseline],
    };
  } finally {
    base.close();
    head.close();
  }
}
