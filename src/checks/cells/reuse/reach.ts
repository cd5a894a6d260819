// Whether a cell's result can depend on a change. Wherever that cannot be known, it can.

import { readFileSync } from "node:fs";
import path from "node:path";
import type { Install } from "../../../engine/installs/install.ts";
import { packageAt } from "../../../engine/installs/installed-packages.ts";
import { inRange, isRange } from "../../../suite/conditions.ts";
import type { Cell } from "../../../suite/plan/cells.ts";
import { remember } from "../../../support/collections.ts";
import { packageNameOf } from "../../../support/paths.ts";
import { escapeRegExp } from "../../../support/text.ts";
import type { Both } from "../../declarations/both.ts";
import { inlinedPackages } from "../../runtime/vite-settings.ts";
import { emitsDeclarations } from "../../types/program.ts";
import type { CellResult } from "../lane.ts";
import type { Delta } from "./delta.ts";
import { takesWhole, withoutCommentLines } from "./mentions.ts";

/** `needs` is given a range, in code that may compute the rest. */
export function dependsOnVersion(text: string, { base, head }: Both<string>): boolean {
  const ranges = base === head ? [] : (text.match(/(?<=["'`])[<>=^~\d][^"'`\n]*(?=["'`])/g) ?? []);
  return ranges.some((range) => isRange(range) && inRange(base, range) !== inRange(head, range));
}

export const readsFiles = (text: string): boolean =>
  /["'](node:)?(fs|fs\/promises|child_process|worker_threads|vm|esbuild|vite)["']|\?raw["']/.test(text);

/** Only V8 can tell what ran, and only of modules that Node itself loaded. */
export function runsChangedCode(
  name: string,
  { code }: Delta,
  { executed = {}, isAllRecorded }: CellResult,
  text: string,
): boolean {
  const changed = Object.entries(code);
  if (changed.length === 0) return false;
  if (!isAllRecorded || readsFiles(text) || inlinedPackages.includes(name) || !name.startsWith("convex")) return true;
  return changed.some(([file, ends]) => executed[file] && (ends?.some((end) => executed[file]?.includes(end)) ?? true));
}

/** By name: the text of each package that depends on the changed one, in its files with such an ending. */
export function dependentsIn(install: Install, name: string, ending: RegExp): Map<string, string> {
  const modules = path.join(install.dir, "node_modules");
  const files = Object.keys(install.inventory).filter((file) => ending.test(file));
  const byPackage = Map.groupBy(files, packageNameOf);
  const needs = [...byPackage.keys()].map((each) => {
    const { dependencies, peerDependencies } = packageAt(path.join(modules, each)) ?? {};
    return [each, { ...dependencies, ...peerDependencies }] as const;
  });
  const users = new Set([name]);
  for (const used of users) for (const [each, needed] of needs) if (used in needed) users.add(each);
  const textOf = (each: string): string =>
    (byPackage.get(each) ?? [])
      .map((file) => withoutCommentLines(readFileSync(path.join(modules, file), "utf8")))
      .join("\n");
  return new Map([...users].slice(1).map((each) => [each, textOf(each)]));
}

/** Whether code may read the package's `version`: by that name, from its main module, or from its files. */
export function importsVersion(name: string, text: string): boolean {
  const from = `\\s*\\(?\\s*["']${escapeRegExp(name)}`;
  return new RegExp(`(from|import|require)${from}(/package\\.json)?["']|\\bversion\\b[^{}]*\\}\\s*from${from}/`).test(
    text,
  );
}

/** The libraries that import it, and those that depend on them. convex-test is one: it imitates each release's deployment. */
export function readersOfVersion(name: string, install: Install): string[] {
  return [...dependentsIn(install, name, /\.[cm]?[jt]sx?$/)].flatMap(([library, text]) =>
    importsVersion(name, text) ? [library, ...dependentsIn(install, library, /\/package\.json$/).keys()] : [],
  );
}

const textsByInstall = new WeakMap<Install, Map<string, Map<string, string>>>();

/** The cell's code, with the types of each package that it names and that names the changed one. */
export function withLibraries(text: string, name: string, install: Install, extent?: "code too"): string {
  const ending = extent ? /\.[cm]?[jt]sx?$/ : /\.[cm]?tsx?$/;
  const libraries = remember(
    remember(textsByInstall, install, () => new Map()),
    ending.source,
    () => dependentsIn(install, name, ending),
  );
  const texts = new Set([text]);
  for (const each of texts) for (const [library, types] of libraries) if (each.includes(library)) texts.add(types);
  return [...texts].join("\n");
}

export function namesChangedTypes(
  name: string,
  { names, hasSources }: Delta,
  cell: Cell,
  own: string,
  install: Install,
): boolean {
  const { exports, types, typings } = Object(packageAt(path.join(install.dir, "node_modules", name)));
  const readsSources =
    !exports ||
    /(?<!\.d)\.[cm]?tsx?"|\*"/.test(JSON.stringify([exports, types, typings])) ||
    new RegExp(`${escapeRegExp(name)}/src|node_modules/${escapeRegExp(name)}/`).test(own);
  if (hasSources && readsSources) return true;
  if (names.length === 0) return false;
  const options = cell.compilerOptions ?? {};
  // These check, or search for names in, all that they load.
  if (
    names.includes("*") ||
    cell.lane === "tsd" ||
    options.skipLibCheck !== true ||
    emitsDeclarations(options) ||
    readsSources
  )
    return true;
  const text = withLibraries(own, name, install);
  const from = `["']${escapeRegExp(name)}(/[^"']*)?["']`;
  const takesDefault =
    names.includes("default") && new RegExp(`import\\s+(type\\s+)?(?!type\\b)[\\w$]+[^;]*?${from}`).test(text);
  return (
    takesDefault ||
    takesWhole(text, name) ||
    !new Set(text.replace(/\bexport\s+default\b/g, "").match(/[\w$]+/g)).isDisjointFrom(new Set(names))
  );
}
