// Reads V8's coverage of the head: which changed functions ran, and which kinds of step run them.
import path from "node:path";
import fc from "fast-check";
import type { ProgramGroup } from "../../../assert/programs.js";
import { unique } from "../../support/collections.ts";
import { programsOf } from "./draw.ts";
import type { ChangedFunction } from "./functions.ts";
import type { Coverage, Range, Thread } from "./threads.ts";

export interface Target {
  stages: { head: string };
  seed: number;
  changed: ChangedFunction[];
}

/** How many steps of one kind are tried. */
const probes = 24;

function scriptsOf(coverage: Coverage, { stages }: Target): (file: string) => Coverage {
  const scripts = Map.groupBy(coverage, ({ file }) => path.resolve(file));
  return (file) => scripts.get(path.resolve(stages.head, "../../node_modules", file)) ?? [];
}

export function changedFilesIn(coverage: Coverage, target: Target): string[] {
  const scripts = scriptsOf(coverage, target);
  return unique(target.changed.map(({ file }) => file)).filter((file) => scripts(file).length > 0);
}

function innermostAt(offset: number, ranges: Range[]): Range | undefined {
  const around = ranges.filter(({ startOffset, endOffset }) => startOffset <= offset && offset < endOffset);
  return around.sort((a, b) => b.startOffset - a.startOffset || a.endOffset - b.endOffset)[0];
}

/** A function that has not run may be missing from the list, so the nearest one around has to be that function. */
function hasRun({ offset, end }: ChangedFunction, { functions }: Coverage[number]): boolean {
  const innermost = innermostAt(offset, functions);
  return offset < 0 || Boolean(innermost?.count && innermost.endOffset === end);
}

/** Positions in `changed`. A file's top level counts when anything in the file ran. */
export function executedIn(coverage: Coverage, target: Target): number[] {
  const scripts = scriptsOf(coverage, target);
  return target.changed.flatMap((each, index) => (scripts(each.file).some((one) => hasRun(each, one)) ? [index] : []));
}

/** The changed places that ran, each as its function's position in `changed` and its own offset. */
export function spotsIn(coverage: Coverage, target: Target): string[] {
  const scripts = scriptsOf(coverage, target);
  return target.changed.flatMap((each, index) => {
    const ran = scripts(each.file).filter((script) => hasRun(each, script));
    return each.spots.flatMap(([offset]) =>
      ran.some(({ blocks }) => innermostAt(offset, blocks)?.count) ? `${index} ${offset}` : [],
    );
  });
}

/** 2 if the very lines that changed ran, 1 if only other lines of their function did, and otherwise 0. */
const nearnessOf = (coverage: Coverage, target: Target): number =>
  spotsIn(coverage, target).length > 0 ? 2 : Math.sign(executedIn(coverage, target).length);

/** The labels of the steps that come nearest to a change. If none comes near alone, all of them. */
export async function labelsAimedAt(group: ProgramGroup, head: Thread, target: Target): Promise<string[]> {
  const nearness = new Map<string, number>();
  for (const label of Object.keys(group.steps).filter((each) => !head.stalls.includes(each))) {
    const numRuns = Math.ceil(probes / group.length);
    for (const program of fc.sample(programsOf(group, [label]), { seed: target.seed, numRuns }))
      await head.run(program);
    nearness.set(label, nearnessOf(await head.coverage(), target));
  }
  const nearest = Math.max(0, ...nearness.values());
  return Object.keys(group.steps).filter((label) => (nearness.get(label) ?? 0) === nearest);
}
