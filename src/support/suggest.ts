import { closest, distance } from "fastest-levenshtein";
import { UsageError } from "./errors.ts";

/** The sentence that follows "unknown X": the nearest known name, or else all of them. */
export function suggest(name: string, known: readonly string[]): string {
  if (known.length === 0) return "There are none.";
  const nearest = closest(name, known);
  return distance(name, nearest) <= Math.max(2, name.length / 3)
    ? `Did you mean "${nearest}"?`
    : `Use one of: ${known.join(", ")}.`;
}

export function assertKnown(what: string, names: Iterable<string>, known: readonly string[], where?: string): void {
  for (const name of names) {
    if (known.includes(name)) continue;
    throw new UsageError(`${where ? `${where}: ` : ""}unknown ${what} "${name}". ${suggest(name, known)}`);
  }
}
