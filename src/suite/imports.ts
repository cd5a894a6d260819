// Follows imports from some files to every local file and every package that they need.
import { existsSync } from "node:fs";
import { isBuiltin } from "node:module";
import path from "node:path";
import { globSync } from "tinyglobby";
import type ts from "typescript";
import { remember } from "../support/collections.ts";
import { UsageError } from "../support/errors.ts";
import { readText } from "../support/files.ts";
import { isInside } from "../support/paths.ts";
import { parser } from "../support/typescript-parser.ts";
import { packageNamePattern } from "./fields.ts";
import { isCode } from "./fixtures.ts";

export interface Reach {
  files: Set<string>;
  /** By package: the folder of a file that imports it, and the specifiers used. */
  packages: Map<string, { from: string; specifiers: Set<string> }>;
}

export interface Resolution {
  /** With absolute targets. */
  paths?: Record<string, string[]> | undefined;
  baseUrl?: string | undefined;
  /** A folder whose files are local even though it is inside node_modules. */
  root?: string;
  /** The folder of a package whose source belongs to the project. */
  workspaceOf?(name: string, from: string): string | undefined;
}

const maxFiles = 50_000;

export function packageOf(specifier: string): string | undefined {
  const name = specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/");
  return packageNamePattern.test(name) && !isBuiltin(specifier) && name !== "convex-compat" ? name : undefined;
}

function globbedBy(file: string, text: string): string[] {
  return [...text.matchAll(/import\.meta\.glob(?:<[^(]*>)?\(\s*(\[[^\]]*\]|"[^"]*"|'[^']*'|`[^`]*`)/g)].flatMap(
    ([, list = ""]) => {
      const patterns = [...list.matchAll(/["'`](!?\.[^"'`]*)["'`]/g)].map(([, pattern = ""]) => pattern);
      const found = globSync(patterns, { cwd: path.dirname(file), absolute: true, ignore: ["**/node_modules/**"] });
      return found.filter((each) => isCode(each) || each.endsWith(".json")).map((each) => path.resolve(each));
    },
  );
}

export function createImportFollower({ paths, baseUrl, root, workspaceOf }: Resolution): (entries: string[]) => Reach {
  const { ModuleKind, ModuleResolutionKind, preProcessFile, resolveModuleName, sys } = parser();
  const options = {
    paths,
    baseUrl,
    pathsBasePath: baseUrl ?? "/",
    allowJs: true,
    resolveJsonModule: true,
    module: ModuleKind.ESNext,
    moduleResolution: ModuleResolutionKind.Bundler,
  };

  /** Both the declarations and the JavaScript, since tests run as well as compile. */
  function localFiles(specifier: string, importer: string): string[] {
    return [options, { ...options, noDtsResolution: true }].flatMap((each) => {
      const found = resolveModuleName(specifier, importer, each as ts.CompilerOptions, sys).resolvedModule;
      const isLocal =
        found &&
        (!found.isExternalLibraryImport ||
          (root && specifier.startsWith(".") && isInside(root, found.resolvedFileName)));
      return isLocal ? [path.resolve(found.resolvedFileName)] : [];
    });
  }

  function workspaceFiles(specifier: string, name: string, folder: string): string[] {
    const inside = path.join(folder, "package.json");
    // A package with `exports` can import itself by name.
    const exported = localFiles(specifier, inside);
    return exported.length > 0 ? exported : localFiles(`.${specifier.slice(name.length) || "/"}`, inside);
  }

  const scans = new Map<string, { files: string[]; specifiers: string[] }>();
  function scan(file: string): { files: string[]; specifiers: string[] } {
    const text = isCode(file) ? readText(file) : "";
    const { importedFiles, referencedFiles, typeReferenceDirectives } = preProcessFile(text, true, true);
    const files = referencedFiles.map(({ fileName }) => path.resolve(path.dirname(file), fileName)).filter(existsSync);
    const specifiers = typeReferenceDirectives.map(({ fileName }) => fileName);
    if (/\.[jt]sx$/.test(file)) specifiers.push("react/jsx-runtime");
    for (const { fileName: specifier } of importedFiles) {
      const own = localFiles(specifier, file);
      const name = own.length === 0 ? packageOf(specifier) : undefined;
      const workspace = name && workspaceOf?.(name, path.dirname(file));
      files.push(...(name && workspace ? workspaceFiles(specifier, name, workspace) : own));
      if (name) specifiers.push(specifier);
    }
    return { files: [...files, ...globbedBy(file, text)], specifiers };
  }

  return (entries) => {
    const reach: Reach = { files: new Set(entries), packages: new Map() };
    for (const file of reach.files) {
      if (reach.files.size > maxFiles)
        throw new UsageError(`The imports lead to over ${maxFiles} files. Name a smaller folder.`);
      const { files, specifiers } = remember(scans, file, () => scan(file));
      for (const imported of files) reach.files.add(imported);
      for (const specifier of specifiers) {
        const name = packageOf(specifier);
        if (name)
          remember(reach.packages, name, () => ({ from: path.dirname(file), specifiers: new Set() })).specifiers.add(
            specifier,
          );
      }
    }
    return reach;
  };
}
