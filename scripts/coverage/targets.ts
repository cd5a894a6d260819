// What is mutated, and which tests judge it.
import { readFileSync } from "node:fs";
import path from "node:path";
import { listFiles } from "../../src/support/files.ts";
import { parse } from "../../src/support/typescript-parser.ts";
import { declarationOperators } from "./declaration-operators.ts";
import { exclusionOf } from "./exclusions.ts";
import { codeAround, isWording, javascriptOperators } from "./javascript-operators.ts";
import { type Mutant, mutantsOf } from "./mutants.ts";
import { programOf, reachableStatements, topLevelStatementOf } from "./public-api.ts";

export interface Target {
  /** In the convex package. */
  folder: string;
  lane: "types" | "runtime";
  flags: string[];
  /** The likeliest to kill, which are tried first. */
  fixturesFor(file: string): string[];
  /** Every mutant, and for each the reason to exclude it, if it has one. */
  derive(root: string): Map<Mutant, string | undefined>;
}

export const declarations: Target = {
  folder: "dist/esm-types",
  lane: "types",
  flags: ["exact", "lib-check"],
  fixturesFor(file) {
    if (file.startsWith("react-")) return ["react"];
    if (!file.startsWith("server/")) return [file.startsWith("values/") ? "values" : "clients"];
    return [
      /schema|data_?model|database|query|_builder|search|pagination|system_fields/.test(file)
        ? "database"
        : "functions",
    ];
  },
  derive(root) {
    const program = programOf(root);
    const reachable = reachableStatements(program, root);
    const mutants = listFiles(root).flatMap((file) => {
      const source = program.getSourceFile(path.join(root, file));
      return source ? mutantsOf(source, file, declarationOperators) : [];
    });
    const reasonOf = ({ id, node }: Mutant): string | undefined =>
      reachable.has(topLevelStatementOf(node))
        ? exclusionOf("mutants", id)
        : "unreachable: no public export leads to it";
    return new Map(mutants.map((mutant) => [mutant, reasonOf(mutant)]));
  },
};

export const javascript: Target = {
  folder: "dist/esm",
  lane: "runtime",
  flags: [],
  fixturesFor(file) {
    if (file.startsWith("browser/")) return ["clients", "react"];
    return file.startsWith("react/") ? ["react", "clients"] : ["units"];
  },
  // The file left out is a bundled copy of the `ws` package.
  derive: (root) => javascriptMutants(root, /^(values|server|browser|react)\/(?!simple_client-node)/),
};

export function javascriptMutants(
  root: string,
  wanted: RegExp,
  operators = javascriptOperators,
): Map<Mutant, string | undefined> {
  const files = listFiles(root).filter((file) => wanted.test(file) && /(?<!\.test)\.js$/.test(file));
  const mutants = files.flatMap((file) => {
    const source = parse(file, readFileSync(path.join(root, file), "utf8"));
    // Each file starts with the build's own helpers.
    return mutantsOf(source, file, operators).filter(
      ({ node }) => !topLevelStatementOf(node).getText().startsWith("var __"),
    );
  });
  const reasonOf = ({ id, node }: Mutant): string | undefined =>
    isWording(node)
      ? "not a promise: the wording of a message, or verbose logging"
      : exclusionOf("mutants", id.replace(/^dist\/esm\//, ""), codeAround(node));
  return new Map(mutants.map((mutant) => [mutant, reasonOf(mutant)]));
}
