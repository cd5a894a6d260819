/** @fast-check/vitest puts each run's seed in the name, and in the message of a failure too. */
export function stableName(name: string): string {
  return name.replace(/ \(with seed=-?\d+\)/, "");
}
