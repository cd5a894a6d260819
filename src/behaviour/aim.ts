// Reads V8's coverage of the head: which changed functions ran, and which kinds of step run them.
import path from "node:path";
import fc from "fast-check";
import { unique } from "../support/collections.ts";
import { programsOf } from "./draw.ts";
import type { ChangedFunction } from "./functions.ts";
import type { Area } from "./programs/source.ts";
import type { Coverage, Thread } from "./threads.ts";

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

/** Positions in `changed`. A file's top level counts when anything in the file ran. */
export function executedIn(coverage: Coverage, target: Target): number[] {
  const scripts = scriptsOf(coverage, target);
  return target.changed.flatMap(({ file, offset, end }, index) => {
    const hasRun = scripts(file).some(({ ranges }) => {
      // A function that has not run may be missing from the list, so the nearest one around has to be that function.
      const around = ranges.filter(({ startOffset, endOffset }) => startOffset <= offset && offset < endOffset);
      const innermost = around.sort((a, b) => b.startOffset - a.startOffset || a.endOffset - b.endOffset)[0];
      return offset < 0 || (innermost?.count && innermost.endOffset === end);
    });
    return hasRun ? [index] : [];
  });
}

/** The labels of the steps that execute a changed function. If none does so alone, all of them. */
export async function labelsAimedAt(area: Area, head: Thread, target: Target): Promise<string[]> {
  const all = Object.keys(area.steps);
  const aimed: string[] = [];
  for (const label of all.filter((each) => !head.stalls.includes(each))) {
    const numRuns = Math.ceil(probes / area.length);
    for (const program of fc.sample(programsOf(area, [label]), { seed: target.seed, numRuns })) await head.run(program);
    if (executedIn(await head.coverage(), target).length > 0) aimed.push(label);
  }
  return aimed.length > 0 ? aimed : all;
}
