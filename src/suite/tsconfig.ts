import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { z } from "zod";
import { UsageError } from "../support/errors.ts";
import { displayPath, isDirectory, listFiles } from "../support/files.ts";
import type { CompilerOptions } from "./conditions.ts";
import { readJson } from "./read-json.ts";

const tsconfigSchema = z.looseObject({
  extends: z.union([z.string(), z.array(z.string())]).optional(),
  compilerOptions: z.record(z.string(), z.unknown()).optional(),
});

export type Tsconfig = z.infer<typeof tsconfigSchema> & { file: string };

/** A tsconfig after those that it extends. Values stay as written, since only the cell's compiler can judge them. */
export function readTsconfigChain(file: string, isForeign = false, extenders: string[] = []): Tsconfig[] {
  if (extenders.includes(file)) throw new UsageError(`${displayPath(file)} extends itself. Break the cycle.`);
  const { value, locate } = readJson(file, tsconfigSchema, isForeign);
  const bases = [value.extends ?? []].flat().flatMap((specifier) => {
    const base = resolveBase(specifier, file);
    if (base) return readTsconfigChain(base, isForeign, [...extenders, file]);
    throw new UsageError(`${locate("extends")}: cannot find "${specifier}". Fix the path, or install the package.`);
  });
  return [...bases, { ...value, file }];
}

function resolveBase(specifier: string, from: string): string | undefined {
  const candidates = [specifier, `${specifier}.json`, `${specifier}/tsconfig.json`];
  if (specifier.startsWith(".") || path.isAbsolute(specifier)) {
    const files = candidates.map((candidate) => path.resolve(path.dirname(from), candidate));
    return files.find((file) => existsSync(file) && !isDirectory(file));
  }
  for (const candidate of candidates) {
    try {
      const file = createRequire(from).resolve(candidate);
      if (file.endsWith(".json")) return file;
    } catch {
      // The next spelling may resolve.
    }
  }
  return undefined;
}

/** In a compiler option, stands for the fixture's folder, wherever that is staged. */
export const fixtureRoot = "<fixture>";

export function placeOptions(options: CompilerOptions, folder: string): CompilerOptions {
  return JSON.parse(JSON.stringify(options), (_key, value) =>
    typeof value === "string" && value.startsWith(fixtureRoot) ? folder + value.slice(fixtureRoot.length) : value,
  );
}

/** Later options win, and null removes an option. */
export function mergeOptions(...layers: (CompilerOptions | undefined)[]): CompilerOptions {
  const merged: CompilerOptions = Object.assign({}, ...layers);
  return Object.fromEntries(Object.entries(merged).filter(([, value]) => value !== null));
}

/** TypeScript 6 stopped including @types packages by itself. Naming them gives every compiler the same globals. */
const defaultOptions = { types: ["node"] };

/** The compiler options of each file in the folder, by name, with `default` first. */
export function readFlagSets(folder: string): Record<string, CompilerOptions> {
  const names = listFiles(folder).flatMap((file) => /^([^/]+)\.json$/.exec(file)?.[1] ?? []);
  names.sort((a, b) => Number(b === "default") - Number(a === "default"));
  return Object.fromEntries(
    names.map((name) => {
      const chain = readTsconfigChain(path.join(folder, `${name}.json`));
      return [name, mergeOptions(defaultOptions, ...chain.map((tsconfig) => tsconfig.compilerOptions))];
    }),
  );
}

const listOptions = ["lib", "types", "typeRoots", "rootDirs", "moduleSuffixes", "customConditions"];
const numberOptions = ["maxNodeModuleJsDepth"];

function parseCompilerOption(text: string): CompilerOptions {
  const [, name, value = ""] = /^([a-z]\w*)=(.*)$/is.exec(text) ?? [];
  if (!name) throw new UsageError(`--set ${text}: write OPTION=VALUE, such as --set module=NodeNext.`);
  if (/^(true$|false$|null$|["[{])/.test(value) || numberOptions.includes(name)) {
    try {
      return { [name]: JSON.parse(value) };
    } catch {
      throw new UsageError(`--set ${text}: the value is not valid JSON. Check its quotes.`);
    }
  }
  return { [name]: listOptions.includes(name) ? value.split(",").filter(Boolean) : value };
}

/** From the values of --set. */
export const optionsSetBy = (settings: string[]): CompilerOptions =>
  Object.assign({}, ...settings.map(parseCompilerOption));

export const settingsOf = (options: CompilerOptions): string[] =>
  Object.entries(options).map(([key, value]) => `${key}=${typeof value === "string" ? value : JSON.stringify(value)}`);
