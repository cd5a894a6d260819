// Which readers find declarations for each entry point, on each side. It resolves, and parses next to nothing.

import ts from "typescript";
import { offeredBy } from "../../engine/installs/entry-points.ts";
import type { SurfaceChange } from "../../model/records/declarations.ts";
import type { CompilerOptions } from "../../suite/conditions.ts";
import { settingsOf } from "../../suite/tsconfig.ts";
import { listed } from "../../support/text.ts";
import { type Both, onBothSides } from "./both.ts";
import { optionsOf, type Reader } from "./readers.ts";
import { type Entry, errorsIn, type Side } from "./side.ts";
import { type Compared, isCode, openSides } from "./views.ts";

export interface Entries {
  /** Those that some reader finds. */
  specifiers: string[];
  /** Those that cannot be compared. */
  broken: string[];
  errors: string[];
  leftOut: string[];
  /** What some reader loses, though the main one does not. */
  changes: SurfaceChange[];
}

const losses: Partial<Record<Entry["state"], string>> = {
  unresolved: "no longer resolves",
  untyped: "no longer has declarations",
  "ES module": "is now an ES module",
};

export function compareEntries(
  compared: Compared,
  readers: Reader[],
  flags: string,
  options: CompilerOptions,
): Entries {
  const { name, manifests } = compared;
  const views = readers.map((reader) => {
    const set = optionsOf(reader, options, "Node16");
    return { reader, set, sides: openSides(compared, reader, { ...options, ...set }) };
  });
  // Node10 also finds what `exports` hides, which is not public for that.
  const statesOf = (side: keyof Both<Side>, specifier: string): Entry["state"][] =>
    views.flatMap(({ reader, sides }) => (reader.isNode10 ? [] : sides[side].entry(specifier).state));
  const specifiers = compared.specifiers.filter((each) =>
    [...statesOf("base", each), ...statesOf("head", each)].some((state) => state !== "unresolved"),
  );
  const hasTypes = (side: keyof Both<Side>, specifier: string): boolean => statesOf(side, specifier).includes("typed");

  const [broken, errors]: [string[], string[]] = [[], []];
  for (const [index, side] of (["base", "head"] as const).entries()) {
    const named = (manifests[index] ? offeredBy(manifests[index]) : []).filter(({ isNamed }) => isNamed);
    const missing = named
      .map(({ specifier }) => specifier)
      // An asset is no module to the compiler.
      .filter((each) => isCode(each, name) && (each === name || !/\.(?![cm]?[jt]sx?$)\w{2,5}$/.test(each)))
      .filter((each) => statesOf(side, each).every((state) => state === "unresolved"));
    const lacksTypes = !specifiers.some((each) => hasTypes(side, each));
    const problems =
      missing.length > 0
        ? missing.map((each) => `The entry point ${each} does not resolve.`)
        : lacksTypes
          ? [`${name} has no declarations.`]
          : [];
    broken.push(...(lacksTypes ? specifiers : missing));
    errors.push(...problems.map((problem) => `On the ${side}: ${problem} Build the package, with its declarations.`));
  }

  function lossOf(specifier: string): SurfaceChange | undefined {
    const losing = views.filter(
      ({ sides }) => sides.base.entry(specifier).state === "typed" && sides.head.entry(specifier).state !== "typed",
    );
    const [first] = losing;
    if (!first || first.reader.label === "") return undefined;
    const { reader, set, sides } = first;
    const code = `import * as entry from ${JSON.stringify(specifier)};\n`;
    const errors = onBothSides(sides, (side) => {
      const file = side.fileOf("witness");
      return errorsIn(side, side.compile({ [file]: code }), file);
    });
    const [error] = errors.base.length === 0 ? errors.head : [];
    const [file, typescript] = [`entry.${reader.way === "require" ? "cts" : "ts"}`, reader.compiler ?? ts.version];
    return {
      name: `${specifier}: the entry point (${reader.label})`,
      path: "the entry point",
      entryPoint: specifier,
      state: error ? "breaking" : "unproven",
      summary: `it ${losses[sides.head.entry(specifier).state]}, for ${listed(losing.map((each) => each.reader.label))}`,
      base: null,
      head: null,
      losesEntry: true,
      ...(error && { hits: ["imports"], witness: { code, file, error, typescript, flags, set: settingsOf(set) } }),
    };
  }

  const untyped = specifiers.filter(
    (each) => statesOf("head", each).includes("untyped") && !hasTypes("head", each) && !hasTypes("base", each),
  );
  return {
    specifiers,
    broken,
    errors,
    leftOut: errors.length > 0 ? [] : untyped.map((each) => `${each}, which has no declarations.`),
    changes: specifiers.flatMap((each) => (broken.includes(each) ? [] : (lossOf(each) ?? []))),
  };
}
