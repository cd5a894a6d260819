// Delta debugging: remove large parts first, and smaller ones where that loses the failure.
import { hashData } from "../../support/hash.ts";
import {
  type Draft,
  depthOf,
  type Reduction,
  removeComments,
  removeFiles,
  removeOptions,
  removeSyntax,
  tidy,
} from "./reductions.ts";

export interface Shrinking {
  /** The files in which the failure shows. */
  essential: string[];
  /** How many drafts to try at once. */
  width: number;
  stillFails(draft: Draft): Promise<boolean>;
  onSmaller(draft: Draft): void | Promise<void>;
  hasTime(): boolean;
}

/** Returns the smallest draft found, and whether nothing more can be removed from it. */
export async function shrink(
  start: Draft,
  { essential, width, stillFails, onSmaller, hasTime }: Shrinking,
): Promise<{ draft: Draft; finished: boolean }> {
  let draft = start;
  const refused = new Set<string>();

  async function isKept(candidate: Draft): Promise<boolean> {
    const key = hashData(candidate);
    if (refused.has(key) || key === hashData(draft)) return false;
    const kept = await stillFails(candidate);
    if (!kept) refused.add(key);
    return kept;
  }

  /** `coarse` starts with all the parts at once. Without it, they are tried one by one. */
  async function sweep(reduce: Reduction, coarse: boolean): Promise<void> {
    let parts = reduce(draft);
    for (
      let chunk = coarse ? parts.size : 1;
      chunk > 0;
      chunk = Math.min(parts.size, chunk <= 4 ? Math.min(chunk - 1, 1) : Math.ceil(chunk / 2))
    ) {
      for (let from = 0; from < parts.size && hasTime(); ) {
        const starts = Array.from({ length: width }, (_, index) => from + index * chunk).filter(
          (each) => each < parts.size,
        );
        const candidates = starts.map((each) => parts.without(each, each + chunk));
        const winner = (await Promise.all(candidates.map(isKept))).indexOf(true);
        from = starts[winner] ?? from + width * chunk;
        const smaller = candidates[winner];
        if (!smaller) continue;
        draft = smaller;
        parts = reduce(draft);
        await onSmaller(draft);
      }
    }
  }

  /** One removal often frees another, so the passes repeat until none gains anything. */
  async function repeat(pass: (isFirst: boolean) => Promise<void>): Promise<void> {
    for (let before: Draft | undefined; before !== draft && hasTime(); ) {
      const isFirst = before === undefined;
      before = draft;
      await pass(isFirst);
    }
  }

  await repeat(async (isFirst) => {
    await repeat(async (isFirstOfLevel) => {
      await sweep(removeFiles(essential), true);
      if (isFirst && isFirstOfLevel) await sweep(removeComments, true);
      await sweep(removeSyntax(0), true);
    });
    for (let level = 1; level < depthOf(draft); level++) await sweep(removeSyntax(level), isFirst);
  });
  await sweep(removeOptions, true);
  await sweep(tidy, true);
  return { draft, finished: hasTime() };
}
