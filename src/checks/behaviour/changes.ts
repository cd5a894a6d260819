// What differs in the files that a package loads.

import { readFileSync } from "node:fs";
import path from "node:path";
import type { Install } from "../../engine/installs/install.ts";
import { packageAt } from "../../engine/installs/installed-packages.ts";
import { hashData } from "../../support/hash.ts";
import { isDeclaration } from "../../support/paths.ts";
import { escapeRegExp } from "../../support/text.ts";
import type { Both } from "../declarations/both.ts";

export interface FileChanges {
  /** How many the head has. */
  files: number;
  scripts: { file: string; isNew: boolean }[];
  /** Data that a script names, such as JSON. */
  data: string[];
  /** Scripts that are gone, and manifests that load something else. */
  others: string[];
}

export const modulesOf = ({ dir }: Pick<Install, "dir">): string => path.join(dir, "node_modules");

/** A package's own files, below node_modules. */
export const filesIn = (name: string, { inventory }: Pick<Install, "inventory">): string[] =>
  Object.keys(inventory).filter((file) => file.startsWith(`${name}/`) && !file.includes("/node_modules/"));

const isScript = (file: string): boolean => /\.[cm]?js$/.test(file);

export function fileChangesOf(name: string, { base, head }: Both<Pick<Install, "dir" | "inventory">>): FileChanges {
  // Its own tests are not loaded for its users.
  const own = Object.keys({ ...base.inventory, ...head.inventory }).filter(
    (file) => file.startsWith(`${name}/`) && !/\.(test|spec)\.|\/node_modules\//.test(file),
  );
  const touched = own.filter((file) => base.inventory[file]?.[2] !== head.inventory[file]?.[2]);
  const loadingOf = (install: Pick<Install, "dir">, file: string): string => {
    const { dependencies, exports, imports, main, type } = Object(packageAt(path.join(modulesOf(install), file, "..")));
    return hashData([dependencies, exports, imports, main, type]);
  };
  const isManifest = (file: string): boolean => file.endsWith("/package.json");
  const data = touched.filter(
    (file) => !isManifest(file) && !/\.([cm]?[jt]sx?|map|md)$|LICEN[SC]E|\/tsconfig[^/]*$/.test(file),
  );
  const code = data.length > 0 ? own.filter((file) => isScript(file) && head.inventory[file]) : [];
  const texts = code.map((file) => readFileSync(path.join(modulesOf(head), file), "utf8"));
  return {
    files: own.filter((file) => head.inventory[file]).length,
    scripts: touched
      .filter((file) => isScript(file) && head.inventory[file])
      .map((file) => ({ file, isNew: !base.inventory[file] })),
    // `require` needs no ".json".
    data: data.filter((file) =>
      texts.some((text) => new RegExp(`${escapeRegExp(path.basename(file, ".json"))}(\\.json)?["'\`]`).test(text)),
    ),
    others: touched.filter((file) =>
      isManifest(file) ? loadingOf(base, file) !== loadingOf(head, file) : isScript(file) && !head.inventory[file],
    ),
  };
}

const wordsIn = (code: string): string[] => code.replace(/\/\*[\s\S]*?\*\/|^\s*\/\/.*/gm, "").match(/[\w$]+/g) ?? [];

/** The names that the head's code and declarations have more often than the base's. A member that is new is among them. */
export function newWordsOf(name: string, { base, head }: Both<Install>): string[] {
  const found = new Set<string>();
  for (const [file, [, , hash]] of Object.entries(head.inventory)) {
    if (
      !file.startsWith(`${name}/`) ||
      !/\.([cm]?js|d\.[cm]?ts)$|(?<!package)\.json$/.test(file) ||
      base.inventory[file]?.[2] === hash
    )
      continue;
    const counts = new Map<string, number>();
    for (const [side, step] of [
      [base, -1],
      [head, 1],
    ] as const) {
      const text = side.inventory[file] ? readFileSync(path.join(modulesOf(side), file), "utf8") : "";
      for (const word of wordsIn(text)) counts.set(word, (counts.get(word) ?? 0) + step);
    }
    for (const [word, amount] of counts) if (amount > 0) found.add(word);
  }
  return [...found];
}

/** The members that its shipped source marks `@internal`, and that its declarations never name. */
export function internalNamesOf(name: string, install: Install): string[] {
  const files = Object.keys(install.inventory).filter(
    (file) => file.startsWith(`${name}/`) && /\.[cm]?tsx?$/.test(file),
  );
  const { true: declarations = [], false: sources = [] } = Object.groupBy(files, (file) => String(isDeclaration(file)));
  const read = (file: string): string => readFileSync(path.join(modulesOf(install), file), "utf8");
  const marked = /@internal\b(?:(?!\*\/).)*\*\/\s*(?:readonly\s+)?([\w$]+)\??\s*[:(<]/gs;
  const names = new Set(sources.flatMap((file) => [...read(file).matchAll(marked)].map(([, each = ""]) => each)));
  for (const file of names.size > 0 ? declarations : []) for (const word of wordsIn(read(file))) names.delete(word);
  return [...names];
}
