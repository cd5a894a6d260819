/**
 * Which code reports a refusal depends on the compiler, and on whether the function has overloads. A family names
 * them all, so that a test survives a new overload. No family holds a code for an unknown name or property access.
 */
const families: Record<string, number[]> = {
  "TS-mismatch": [2322, 2344, 2345, 2353, 2375, 2379, 2412, 2559, 2739, 2740, 2741, 2769, 2820],
  "TS-arity": [2554, 2555, 2575],
};

export function isCodeOf(wanted: string, code: string): boolean {
  return wanted === code || (families[wanted]?.some((member) => code === `TS${member}`) ?? false);
}
