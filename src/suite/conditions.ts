import satisfies from "semver/functions/satisfies.js";
import validRange from "semver/ranges/valid.js";

/**
 * All entries must hold. A string is a package's version range, a boolean is a compiler option's value, and a list
 * holds the names allowed for `flags`, `lane` or `fixture`.
 */
export type Condition = Record<string, string | boolean | string[]>;

export type CompilerOptions = Record<string, unknown>;

/** What a condition can ask about a cell. */
export interface CellFacts {
  lane: string;
  fixture: string;
  flags: string | null;
  typescript: string | null;
  packages: Record<string, string>;
  compilerOptions?: CompilerOptions | undefined;
}

export const nameAxes = ["flags", "lane", "fixture"] as const;

const impliedByStrict = ["strictNullChecks", "strictFunctionTypes", "noImplicitAny"];

/** The compiler options that a condition may name. A closed list, so that a typo cannot skip a test for ever. */
export const conditionOptions = [
  "strict",
  ...impliedByStrict,
  "exactOptionalPropertyTypes",
  "noUncheckedIndexedAccess",
  "noUnusedLocals",
  "noImplicitReturns",
  "verbatimModuleSyntax",
  "skipLibCheck",
  "declaration",
  // Stands for `module: "CommonJS"`.
  "commonjs",
];

export function isRange(text: string): boolean {
  return text.trim() !== "" && validRange(text) !== null;
}

export function inRange(version: string | null | undefined, range: string): boolean {
  return typeof version === "string" && satisfies(version, range, { includePrerelease: true });
}

function optionValue(name: string, cell: CellFacts): boolean {
  const written = cell.compilerOptions?.[name];
  if (typeof written === "boolean") return written;
  if (name === "commonjs") return String(cell.compilerOptions?.module).toLowerCase() === "commonjs";
  if (name === "strict") return inRange(cell.typescript, ">=6.0.0-0");
  return impliedByStrict.includes(name) && optionValue("strict", cell);
}

function entryHolds(key: string, wanted: Condition[string], cell: CellFacts): boolean {
  if (typeof wanted === "boolean") return optionValue(key, cell) === wanted;
  if (typeof wanted === "string") return inRange(key === "typescript" ? cell.typescript : cell.packages[key], wanted);
  return wanted.includes(cell[key as (typeof nameAxes)[number]] ?? "");
}

export function holds(condition: Condition, cell: CellFacts): boolean {
  return Object.entries(condition).every(([key, wanted]) => entryHolds(key, wanted, cell));
}

/** The reason to skip, such as "needs convex >=1.44.0", or undefined if every condition holds. */
export function unmetNeeds(conditions: Condition[], cell: CellFacts): string | undefined {
  for (const condition of conditions) {
    const unmet = Object.entries(condition).filter(([key, wanted]) => !entryHolds(key, wanted, cell));
    if (unmet.length > 0) return `needs ${describeCondition(Object.fromEntries(unmet))}`;
  }
  return undefined;
}

export function describeCondition(condition: Condition): string {
  const parts = Object.entries(condition).map(([key, wanted]) => {
    if (typeof wanted === "boolean") return `${key} ${wanted ? "on" : "off"}`;
    return typeof wanted === "string" ? `${key} ${wanted}` : `${key} = ${wanted.join(" or ")}`;
  });
  return parts.join(" and ");
}
