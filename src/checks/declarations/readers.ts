// The ways in which users' compilers find a package's declarations.
import semver from "semver";
import ts from "typescript";
import {
  type Consumer,
  compilerRangesIn,
  conditionalConsumers,
  plainConsumers,
} from "../../engine/installs/conditions.ts";
import type { InstalledPackage } from "../../engine/installs/installed-packages.ts";
import type { CompilerOptions } from "../../suite/conditions.ts";
import { unique, uniqueBy } from "../../support/collections.ts";

export interface Reader extends Consumer {
  /** Follows the name of a change that only this reader meets. The first reader has none. */
  label: string;
  /** It knows no `exports`. */
  isNode10?: boolean;
  /** The release of TypeScript whose declarations it gets, unless that is the harness's own. */
  compiler?: string;
}

const labelOf = ({ way, isNode, conditions }: Consumer): string =>
  [...conditions, ...(way === "require" ? [way] : isNode ? ["node16"] : [])].join(", ");

export const mainReader: Reader = { ...(plainConsumers[0] as Consumer), label: "" };

/** The main reader comes first. `unread` are the ranges of TypeScript in which none of the `compilers` lies. */
export function readersOf(sides: InstalledPackage[], compilers: string[]): { readers: Reader[]; unread: string[] } {
  const ranges = unique(sides.flatMap(compilerRangesIn));
  const rangesOf = (version: string): string[] => ranges.filter((range) => semver.satisfies(version, range));
  const [, ...others] = uniqueBy([ts.version, ...compilers], (version) => rangesOf(version).join());
  const labelled = (consumer: Consumer): Reader => ({ ...consumer, label: labelOf(consumer) });
  return {
    readers: [
      ...plainConsumers.map(labelled),
      { way: "require", isNode: true, conditions: [], label: "node10", isNode10: true },
      ...conditionalConsumers(sides).map(labelled),
      ...others.map((compiler) => ({ ...mainReader, compiler, label: `TypeScript ${compiler.replace(/\.\d+$/, "")}` })),
    ],
    unread: ranges.filter((range) => ![ts.version, ...compilers].some((each) => semver.satisfies(each, range))),
  };
}

/** What a flag set needs in order to read the package in this way. Under Node16, no ES module can be required. */
export function optionsOf(
  { way, isNode, isNode10, conditions }: Reader,
  { moduleResolution }: CompilerOptions,
  node: "NodeNext" | "Node16" = "NodeNext",
): CompilerOptions {
  if (isNode10) return { module: "CommonJS", moduleResolution: "Node10" };
  const custom = conditions.length > 0 && { customConditions: conditions };
  if (isNode || way === "require") return { module: node, moduleResolution: node, ...custom };
  const readsExports = (custom ? /^bundler$/i : /^(bundler|node16|nodenext)$/i).test(String(moduleResolution));
  return { ...(!readsExports && { module: "ESNext", moduleResolution: "Bundler" }), ...custom };
}

/** A manifest in which the harness's compiler finds what another release would. */
export function manifestFor(compiler: string, text: string): string {
  return JSON.stringify(JSON.parse(text), (key, value) => {
    if (!value || typeof value !== "object" || Array.isArray(value)) return value;
    if (key === "typesVersions") {
      const range = Object.keys(value).find((each) => semver.satisfies(compiler, each));
      return range && { "*": value[range] };
    }
    return Object.fromEntries(
      Object.entries(value).flatMap(([name, inner], index) => {
        if (!name.startsWith("types@")) return [[name, inner]];
        return semver.satisfies(compiler, name.slice("types@".length)) ? [[`types@>=0.0.${index}`, inner]] : [];
      }),
    );
  });
}
