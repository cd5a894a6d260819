// The files that use convex, and that no type checker was given.
import { readFileSync } from "node:fs";
import path from "node:path";
import { isCode } from "../../suite/fixtures.ts";
import { isDeclaration, isInside } from "../../support/paths.ts";
import { listed } from "../../support/text.ts";
import { isFrameworkFile } from "./tools/checkers.ts";
import { ownerOf } from "./tsconfigs.ts";
import type { UpgradedCopy } from "./upgraded-copy.ts";

const convexImport =
  /(from|import|require)\s*\(?["'](convex(-[\w-]+)?["'/]|@convex-dev\/(?!eslint)|[^"']*_generated\/)/;

const checkerNames: Record<string, string> = {
  ".vue": "vue-tsc",
  ".svelte": "svelte-check",
  ".astro": "@astrojs/check",
};

/** `compiled` are in the copy. Returns what to say beside the verdict. */
export function unseenUsers({ project, copy, members, local }: UpgradedCopy, compiled: Set<string>): string[] {
  const { root, sources } = project;
  const missed = sources.files
    .filter((file) => (isCode(file) || isFrameworkFile(file)) && !isDeclaration(file) && isInside(root, file))
    .filter((file) => !/(^|[\\/])(\.[^.]|_generated|dist[\\/]|build[\\/])/.test(path.relative(root, file)))
    .filter((file) => [undefined, ...members].includes(ownerOf(project, file)) && !compiled.has(copy.placeOf(file)))
    // A component may get convex through an alias, or with no import at all.
    .filter((file) => (isFrameworkFile(file) ? /convex/i : convexImport).test(readFileSync(file, "utf8")));
  return [...Map.groupBy(missed, (file) => checkerNames[path.extname(file)] ?? "tsc")].map(([checker, files]) => {
    const names = listed(files.map((file) => local.path(copy.placeOf(file))));
    const isAbsent = checker !== "tsc" && !members.some(({ dir }) => copy.find(checker, dir));
    return `The types of files that use convex and that ${checker} is not given: ${names}.${isAbsent ? ` Install ${checker}.` : ""}`;
  });
}
