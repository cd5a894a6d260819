// Compares two small packages in this process, without npm.

import { compareSurfaces } from "../../src/checks/declarations/compare.ts";
import { folderWith, shipped } from "./cli.ts";

type Files = string | Record<string, string>;

export function installOf(files: Files): string {
  const all = {
    "package.json": '{ "name": "library", "version": "1.0.0" }',
    ...(typeof files === "string" ? { "index.d.ts": `${files}\nexport {};` } : files),
  };
  return folderWith(
    Object.fromEntries(Object.entries(all).map(([file, text]) => [`node_modules/library/${file}`, text])),
  );
}

const { default: strict, exact } = shipped.flagSets;
/** A smaller standard library makes each comparison several times quicker. */
export const flagSets = Object.fromEntries(
  Object.entries({ default: strict, exact }).map(([name, options]) => [
    name,
    { ...options, lib: ["ES2020"], types: [] },
  ]),
);

export function compared(base: Files, head: Files, more = {}) {
  const dirs = { base: installOf(base), head: installOf(head) };
  return { dirs, ...compareSurfaces({ name: "library", dirs, flagSets, ...more }) };
}
