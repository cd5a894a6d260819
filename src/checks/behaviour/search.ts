// Runs the same generated programs on both sides, and shrinks each that tells them apart.

import fc from "fast-check";
import type { Code, ProgramGroup } from "../../../assert/programs.js";
import type { BehaviourDifference } from "../../model/records/behaviour.ts";
import { unique } from "../../support/collections.ts";
import { matchesWildcard } from "../../support/text.ts";
import { mentions, usesBare } from "../cells/reuse/mentions.ts";
import { changedFilesIn, executedIn, labelsAimedAt, spotsIn } from "./aim.ts";
import { createConfirmer, keyOf, repeats, stepsOf } from "./confirm.ts";
import { type Defect, type Difference, differencesOf } from "./differences.ts";
import { programOf, programsOf } from "./draw.ts";
import type { ChangedFunction } from "./functions.ts";
import { pairOf } from "./pair.ts";
import { type Step, startThread, type Thread, type ThreadSetting } from "./threads.ts";

export interface Search {
  stages: { base: string; head: string };
  loader: ThreadSetting["loader"];
  seed: number;
  runs: number;
  changed: ChangedFunction[];
  defects: Defect[];
  newWords: string[];
  internalNames: string[];
  /** Whether nothing else changed, so that a group that loads none of them need not run. */
  isAimed: boolean;
  /** If given, a program that uses none of these names cannot run changed code, and is left out. */
  callers?: string[] | undefined;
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
  /** Their changed places that ran. */
  spots: string[];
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
/** The ways in which one kind of step is reported to differ, and the programs that are held against the types for each. */
const [maxWays, maxTypings] = [3, 25];
/** Where few functions changed, the steps that execute one get this many times the programs again. */
const [maxAimedAt, aimedFactor] = [5, 1.5];

const namespacesOf = ({ modules, package: name }: ProgramGroup): string[] =>
  Object.keys(modules).filter((alias) => `${modules[alias]}/`.startsWith(`${name}/`));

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
  const terms = { group, defects, newWords: new Set(search.newWords), internalNames: search.internalNames };
  const compare = (program: string, was: Step[], is: Step[]): Difference[] => differencesOf(terms, program, was, is);
  const start = (stage: string, covers?: ThreadSetting["covers"]): Thread =>
    startThread({ stage, modules: group.modules, loader, covers }, Math.min(60, search.seconds) * 1000);
  const hasFewChanges = changed.length <= maxAimedAt;
  const [base, head] = [start(stages.base), start(stages.head, "blocks")];
  const callers = group.spawns ? undefined : search.callers;
  const mayReach = (program: string): boolean =>
    !callers ||
    mentions(program, callers) ||
    namespacesOf(group).some((alias) => usesBare(program.replace(/see\("[^"]*"/g, ""), alias));
  const draw = (programs: Code, numRuns: number): string[] => fc.sample(programs, { seed, numRuns }).filter(mayReach);
  const count = Math.ceil(runs * group.weight);
  try {
    const errors: string[] = [];
    const nothing = { programs: 0, differences: [], executed: [], spots: [], loaded: [], imports: true, errors };
    if (callers && draw(programsOf(group), count).length === 0) return nothing;
    const imported = await head.load();
    if (!imported)
      return (await base.load())
        ? { ...nothing, differences: [endsOnImport(group, loader)] }
        : { ...nothing, errors: [stops("either side")] };
    const isOwn = (specifier: string): boolean => `${specifier}/`.startsWith(`${group.package}/`);
    const imports = imported.some(isOwn) || ((await base.load())?.some(isOwn) ?? false);
    const loading = await head.coverage();
    const spawned = changed
      .map(({ file }) => file)
      .filter((file) => group.spawns?.some((each) => matchesWildcard(each, file)));
    const loaded = unique([...changedFilesIn(loading, search), ...spawned]);
    if (isAimed && loaded.length === 0) return { ...nothing, imports };
    if (search.baseline.length === 0 && !(await base.load())) return { ...nothing, errors: [stops("the base")] };

    const { run, outcomes, baseline } = pairOf(base, head, search.baseline);
    const differences = new Map<string, BehaviourDifference>();
    const { confirmed, recurring, confirmedWithinTypes } = createConfirmer({ ...search, group, start, compare });
    const failing = (): number =>
      [...differences.values()].filter(({ kind, nature }) => kind === "difference" && !nature).length;
    const attempts = new Map<string, number>();
    const find = async (program: string, key: string): Promise<Difference | undefined> =>
      compare(program, ...(await run(program))).find((each) => keyOf(each) === key);

    /** Without the steps after the one that differs. */
    const trimmed = async (program: string, key: string): Promise<string> =>
      programOf(group, stepsOf(program).slice(0, ((await find(program, key))?.index ?? Infinity) + 1));

    async function examine(
      program: string,
      seen: Difference,
      shrink: () => Promise<string | undefined>,
    ): Promise<void> {
      const [key, isPlain] = [keyOf(seen), seen.kind === "difference" && !seen.nature];
      const [known, tried] = [differences.get(key), attempts.get(key) ?? 0];
      const ways = [...differences.values()].filter(
        ({ name, nature }) => name === seen.name && !nature === !seen.nature,
      ).length;
      if (known ? !(isPlain && known.nature) || tried >= maxTypings : tried >= 3 || ways >= maxWays) return;
      attempts.set(key, tried + 1);
      if (known) {
        const typed = await confirmedWithinTypes(await trimmed(program, key), key);
        return void differences.set(key, typeof typed === "string" ? known : typed);
      }

      const smallest = isPlain && tried === 0 && !bails && failing() < maxShrunk && (await shrink());
      const found =
        (smallest && (await confirmed(await trimmed(smallest, key), key))) ||
        (await confirmed(await trimmed(program, key), key)) ||
        (isPlain && (await recurring(program, seen, ...(await run(program)))));
      if (found === "once")
        errors.push(`"${seen.name}" differed once, and not in ${repeats} more runs. Run again with another --seed.`);
      else if (found && (!isPlain || found.isFlaky)) differences.set(key, found);
      else if (found) {
        const typed = await confirmedWithinTypes(found.program, key, found);
        const change = typed === "accepts" ? "a new option has an effect" : found.change;
        differences.set(key, typeof typed === "string" ? { ...found, nature: typed, change } : typed);
      }
    }

    let [works, wasCut] = [false, false];
    async function explore(programs: Code, numRuns: number): Promise<void> {
      for (const program of draw(programs, numRuns)) {
        wasCut = performance.now() > deadline;
        if (wasCut) return;
        // Each stall costs seconds, and a kind of step that has stalled twice has shown what it can.
        const stalls = [base, head].flatMap((side) =>
          side.stalls.filter((label, index) => side.stalls.indexOf(label) < index),
        );
        if (stalls.some((label) => program.includes(`see(${JSON.stringify(label)}`))) continue;
        const [was, is] = await run(program);
        works ||= [...was, ...is].some(({ label, message }) => message === undefined && label !== "the globals");
        for (const seen of compare(program, was, is)) {
          const agrees = async (each: string): Promise<boolean> => !(await find(each, keyOf(seen)));
          const shrinking = { seed, numRuns, interruptAfterTimeLimit: maxShrinkingMs };
          await examine(
            program,
            seen,
            async () => (await fc.check(fc.asyncProperty(programs, agrees), shrinking)).counterexample?.[0],
          );
        }
        if (bails && failing() > 0) return;
      }
    }

    await explore(programsOf(group), count);
    const reached = await head.coverage();
    if (hasFewChanges && !group.spawns && failing() === 0 && !wasCut && executedIn(reached, search).length > 0)
      await explore(programsOf(group, await labelsAimedAt(group, head, search), true), Math.ceil(count * aimedFactor));
    const coverage = [...loading, ...reached, ...(await head.coverage())];
    return {
      // A group whose modules neither side has compares nothing.
      programs: works ? outcomes.size : 0,
      differences: [...differences.values()],
      executed: executedIn(coverage, search),
      spots: spotsIn(coverage, search),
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
