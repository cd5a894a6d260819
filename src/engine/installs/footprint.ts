// What a compilation depended on in an install. Any install with the same digest for it gives the same result.
//
// Resolution also depends on files that do not exist: a new one may shadow what was found, or satisfy an import that
// failed. Every path that a compiler tries is named after the end of a specifier, after a target in a manifest, or is
// an index or a manifest. So the digest covers which files of those names exist, in every package that was named.
import { readFileSync } from "node:fs";
import path from "node:path";
import { parse } from "jsonc-parser";
import { remember, unique } from "../../support/collections.ts";
import { hashData } from "../../support/hash.ts";
import type { Install } from "./install.ts";

export interface Footprint {
  /** Relative to node_modules. */
  files: string[];
  packages: string[];
  /** File names without their extensions. */
  stems: string[];
}

const resolutionFields = [
  "name",
  "type",
  "main",
  "types",
  "typings",
  "tsconfig",
  "typesVersions",
  "exports",
  "imports",
];

const stemOf = (file: string): string => file.slice(file.lastIndexOf("/") + 1).replace(/(?<=.)\..*/, "");

/** Of a specifier, or of a path in node_modules. A nested package counts with the one around it too. */
function packagesOf(file: string): string[] {
  return file.split("/node_modules/").map((part) => part.split("/", part.startsWith("@") ? 2 : 1).join("/"));
}

/** It may find too many, such as those in comments, which only makes the digest stricter. */
function specifiersIn(text: string): string[] {
  const found = text.matchAll(
    /\b(?:from|import|require|module|(?:path|types)\s*=)\s*\(?\s*(?:\/\*[^*]*\*\/\s*)?["'`]([^"'`\n]+)/g,
  );
  return unique([...found].map(([, specifier = ""]) => specifier.replace(/\/+$/, "")));
}

const specifiersByHash = new Map<string, string[]>();

/** `files` are those read in node_modules, `texts` the cell's own, and `implicit` what its options import. */
export function footprintOf(install: Install, files: string[], texts: string[], implicit: string[]): Footprint {
  const ofLibrary = (file: string): string[] =>
    remember(specifiersByHash, install.inventory[file]?.[2] ?? file, () =>
      specifiersIn(readFileSync(path.join(install.dir, "node_modules", file), "utf8")),
    );
  const specifiers = unique([...implicit, ...texts.flatMap(specifiersIn), ...files.flatMap(ofLibrary)]);
  return {
    files: files.toSorted(),
    packages: unique([...files, ...specifiers.filter((each) => !each.startsWith("."))].flatMap(packagesOf)).sort(),
    stems: unique(["index", ...specifiers.map(stemOf)]).sort(),
  };
}

interface Manifest {
  steering: object;
  /** Undefined where a wildcard lets it lead to a file of any name. */
  stems: string[] | undefined;
  name: string;
  version: string;
}

const manifestsByHash = new Map<string | undefined, Manifest>();

function readManifest(file: string): Manifest {
  const text = new TextDecoder().decode(readFileSync(file));
  // A package's test data may have a broken one.
  const whole = parse(text) ?? {};
  // As text, since the order of conditions matters.
  const steering = resolutionFields.map((field) => JSON.stringify(whole[field]));
  const targets = [...steering.join().matchAll(/"([^"]*)"/g)].map(([, target = ""]) => stemOf(target));
  const isOpen = targets.some((stem) => stem.includes("*") && stem !== "*");
  return { steering, stems: isOpen ? undefined : targets, name: whole.name, version: whole.version };
}

export function footprintDigest({ dir, inventory }: Install, { files, packages, stems }: Footprint): string {
  const named = new Set(packages);
  // Type packages come in without being named.
  const paths = Object.keys(inventory)
    .filter((file) => /(^|\/)@types(cript)?\//.test(file) || packagesOf(file).some((name) => named.has(name)))
    .sort();
  const manifests = paths
    .filter((file) => file.endsWith("/package.json"))
    .map((file) => ({
      file,
      ...remember(manifestsByHash, inventory[file]?.[2], () => readManifest(path.join(dir, "node_modules", file))),
    }));
  const tried = new Set([...stems, ...manifests.flatMap((each) => each.stems ?? [])]);
  const open = manifests.filter((each) => !each.stems).map(({ file }) => file.slice(0, -"package.json".length));
  // The compiler treats two copies of one version as one. Otherwise a version steers nothing.
  const hasTwin = ({ name }: Manifest): boolean =>
    name !== undefined && manifests.filter((other) => other.name === name).length > 1;
  return hashData([
    files.map((file) => inventory[file]?.[2] ?? null),
    manifests.map((each) => [each.file, each.steering, hasTwin(each) && each.version]),
    paths.filter((file) => tried.has(stemOf(file)) || open.some((folder) => file.startsWith(folder))),
  ]);
}
