// The version of a dependency in the lockfile of npm, pnpm, yarn or bun, for a project that is not installed.
import { existsSync } from "node:fs";
import path from "node:path";
import { parse as parseJsonc } from "jsonc-parser";
import semver from "semver";
import { parse as parseYaml } from "yaml";
import { manifestIn } from "../projects/manifests.ts";
import { remember } from "../support/collections.ts";
import { readText, relativePath } from "../support/files.ts";
import { isRecord } from "../support/hash.ts";
import { ancestorsOf } from "../support/paths.ts";

interface Query {
  name: string;
  spec: string;
  /** The folder of the package that declares it, relative to the lockfile. Empty for the root. */
  importer: string;
  importerName: string;
}

function dig(data: unknown, ...keys: (string | number)[]): unknown {
  return keys.reduce((value, key) => (isRecord(value) || Array.isArray(value) ? value[key as never] : undefined), data);
}

const parsed = new Map<string, unknown>();
const jsonc = (text: string): unknown => remember(parsed, text, () => parseJsonc(text));
const yaml = (text: string): unknown =>
  remember(parsed, text, () => parseYaml(text, { logLevel: "silent", strict: false }));

function npm(text: string, { name, importer }: Query): unknown {
  const nested = dig(jsonc(text), "packages", `${importer}/node_modules/${name}`, "version");
  return (
    nested ??
    dig(jsonc(text), "packages", `node_modules/${name}`, "version") ??
    dig(jsonc(text), "dependencies", name, "version")
  );
}

function pnpm(text: string, { name, importer }: Query): unknown {
  // Newer lockfiles may start with a document about pnpm itself.
  const lock = yaml(text.split(/^---$/m).at(-1) ?? "");
  const own = dig(lock, "importers", importer || ".") ?? lock;
  const entry = ["dependencies", "devDependencies", "optionalDependencies"]
    .map((kind) => dig(own, kind, name))
    .find(Boolean);
  return String(dig(entry, "version") ?? entry).replace(/[(_].*/, "");
}

function yarn(text: string, { name, spec }: Query): unknown {
  const wanted = [`${name}@${spec}`, `${name}@npm:${spec}`];
  const entry = text.split(/\r?\n(?=\S)/).find((block) => {
    const header = block.split(/\r?\n/, 1)[0] ?? "";
    return header
      .replace(/"|:$/g, "")
      .split(", ")
      .some((key) => wanted.includes(key));
  });
  return /^ {2}version:? "?([^"\s]+)/m.exec(entry ?? "")?.[1];
}

function bun(text: string, { name, importerName }: Query): unknown {
  return dig(jsonc(text), "packages", `${importerName}/${name}`, 0) ?? dig(jsonc(text), "packages", name, 0);
}

const readers = {
  "package-lock.json": npm,
  "npm-shrinkwrap.json": npm,
  "pnpm-lock.yaml": pnpm,
  "yarn.lock": yarn,
  "bun.lock": bun,
};

export function lockedVersion(name: string, spec: string, packageDir: string): string | undefined {
  for (const folder of ancestorsOf(packageDir)) {
    const query = {
      name,
      spec,
      importer: relativePath(folder, packageDir),
      importerName: manifestIn(packageDir)?.name ?? "",
    };
    for (const [file, read] of Object.entries(readers)) {
      if (!existsSync(path.join(folder, file))) continue;
      // Some give "name@version".
      const version = semver.valid(String(read(readText(path.join(folder, file)), query)).replace(/^.*@/, ""));
      if (version) return version;
    }
  }
  return undefined;
}
