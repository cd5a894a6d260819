import type { Outcome } from "../../model/records/bisect.ts";

/**
 * Binary search over `versions`, which run from the good end to the bad end. Returns the positions of the nearest
 * good and bad versions. Any between them could not be judged. A `suspect` and the version before it are tried first.
 */
export async function findBoundary(
  versions: string[],
  judge: (version: string) => Promise<Outcome>,
  suspect?: string,
): Promise<{ good: number; bad: number }> {
  let good = 0;
  let bad = versions.length - 1;
  const skipped = new Set<number>();
  for (;;) {
    const open = [...versions.keys()].filter((index) => good < index && index < bad && !skipped.has(index));
    // Trouble comes in runs of releases, so after a skip the middle of the longest untried stretch is next.
    const stretches = Map.groupBy(open, (index) => [...skipped].filter((other) => other < index).length);
    const [longest] = [...stretches.values()].sort((a, b) => b.length - a.length);
    const likely = [0, 1].map((back) => versions.indexOf(suspect ?? "") - back).find((index) => open.includes(index));
    const next = likely ?? longest?.[Math.floor((longest.length - 1) / 2)];
    if (next === undefined) return { good, bad };
    const outcome = await judge(versions[next] ?? "");
    if (outcome === "good") good = next;
    else if (outcome === "bad") bad = next;
    else skipped.add(next);
  }
}
