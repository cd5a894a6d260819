// Which files of a package some code can load, going by the entry points that it names.
import { readFileSync } from "node:fs";
import path from "node:path";
import { targetsOf } from "../../../engine/installs/entry-points.ts";
import type { Install } from "../../../engine/installs/install.ts";
import { packageAt } from "../../../engine/installs/installed-packages.ts";
import { remember, unique } from "../../../support/collections.ts";
import { isRunnableCode, moduleOf } from "../../../support/paths.ts";
import { escapeRegExp } from "../../../support/text.ts";
import { withoutCommentLines } from "./mentions.ts";

/** Takes code, and gives files below node_modules. Undefined where it might load any. */
export type Loader = (text: string) => Set<string> | undefined;

/** As keys of `exports`. */
export function entryPointsIn(text: string, name: string): string[] {
  const named = new RegExp(
    `(?:from|import|require|mock)\\s*\\(?\\s*["'\`]${escapeRegExp(name)}((?:/[^"'\`]*)?)["'\`]`,
    "g",
  );
  return unique([...text.matchAll(named)].map(([, subpath]) => `.${subpath}`));
}

/** Under every condition at once, types and code alike. */
export function loaderOf(name: string, { dir, inventory }: Install): Loader {
  const modules = path.join(dir, "node_modules");
  const exported = Object(packageAt(path.join(modules, name))?.exports);
  const byModule = Map.groupBy(
    Object.keys(inventory).filter((file) => file.startsWith(`${name}/`)),
    moduleOf,
  );
  const imports = new Map<string, string[] | undefined>();

  function entriesIn(text: string): string[] | undefined {
    const targets = entryPointsIn(text, name).map((subpath) => exported[subpath]);
    if (targets.includes(undefined) || text.includes(`node_modules/${name}`)) return undefined;
    return targetsOf(targets).flatMap((target) => byModule.get(moduleOf(path.posix.join(name, target))) ?? []);
  }

  function importsOf(file: string): string[] | undefined {
    const text = withoutCommentLines(readFileSync(path.join(modules, file), "utf8"));
    if (/(?<![.\w])(import|require)\(\s*[^"'\s)]/.test(text) || /from ["']#/.test(text)) return undefined;
    const relative = [...text.matchAll(/["'](\.\.?(?:\/[^"']*)?)["']/g)].flatMap(
      ([, specifier = ""]) => byModule.get(moduleOf(path.posix.join(file, "..", specifier))) ?? [],
    );
    const named = entriesIn(text);
    return named && [...relative, ...named];
  }

  return (text) => {
    const entries = /(import|require)\(\s*[^"'\s)]/.test(text) ? undefined : entriesIn(text);
    const loaded = entries && new Set(entries);
    for (const file of loaded ?? []) {
      const next = remember(imports, file, () => importsOf(file));
      if (!next) return undefined;
      for (const each of next) loaded?.add(each);
    }
    return loaded;
  };
}

/** The code that any entry point loads. Undefined where that cannot be known. */
export function scriptsOf(name: string, install: Install): string[] | undefined {
  const subpaths = Object.keys(Object(packageAt(path.join(install.dir, "node_modules", name))?.exports));
  if (subpaths.length === 0 || subpaths.some((each) => !each.startsWith(".") || each.includes("*"))) return undefined;
  const loaded = loaderOf(name, install)(subpaths.map((each) => `import "${name}${each.slice(1)}";`).join("\n"));
  return loaded && [...loaded].filter(isRunnableCode);
}
