/**
 * Which code reports a refusal depends on the compiler, and on whether the function has overloads. A family names
 * them all, so that a test survives a new overload. No family holds a code for an unknown name or property access.
 */
const families: Record<string, number[]> = {
  "TS-mismatch": [2322, 2344, 2345, 2353, 2375, 2379, 2412, 2559, 2739, 2740, 2741, 2769, 2820],
  "TS-arity": [2554, 2555, 2575],
};

/** Other codes that compilers use for one another. */
const successors: Record<string, string> = { TS2742: "TS2883", TS2589: "TS5115", TS2304: "TS2552" };

/** One name for the codes with which compilers report the same error. */
export function canonicalCode(code: string): string {
  return Object.keys(families).find((family) => isCodeOf(family, code)) ?? successors[code] ?? code;
}

export function isCodeOf(wanted: string, code: string): boolean {
  return wanted === code || (families[wanted]?.some((member) => code === `TS${member}`) ?? false);
}
