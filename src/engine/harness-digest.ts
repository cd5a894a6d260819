import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { packageRoot } from "../../bin/lib/package-root.js";
import { remember } from "../support/collections.ts";
import { listFiles } from "../support/files.ts";
import { hashBytes, hashData } from "../support/hash.ts";

const codeRoot = path.dirname(import.meta.dirname);
const extension = path.extname(import.meta.filename);

const modules = new Map<string, { hash: string; imports: string[] }>();
const digests = new Map<string, string>();

function readModule(file: string): { hash: string; imports: string[] } {
  const code = readFileSync(file, "utf8").replace(/^\s*(\/\/|\/\*\*|\*[ /]).*\n/gm, "");
  const running = code.replace(/^import type [^;]*;/gm, "");
  const found = running.matchAll(/(?:from |import\()"(\.[^"]+)"|siblingModule\(import\.meta\.url, "([^"]+)"\)/g);
  const imports = [...found].map(([, relative, sibling]) => path.resolve(file, "..", relative ?? sibling + extension));
  // Generated test code has imports too.
  return { hash: hashBytes(running), imports: imports.filter((each) => existsSync(each)) };
}

/**
 * Covers the code that makes some stored data: these modules of src/ and all that they import or start. An edit
 * elsewhere, or to a comment, keeps the data. A name that ends in "!" stands for that module alone.
 */
export function harnessDigest(...entries: string[]): string {
  return remember(digests, entries.join(), () => {
    const fileOf = (entry: string): string => path.join(codeRoot, entry.replace("!", "") + extension);
    const files = new Set(entries.filter((entry) => !entry.endsWith("!")).map(fileOf));
    const read = (file: string): ReturnType<typeof readModule> => remember(modules, file, () => readModule(file));
    for (const file of files) for (const imported of read(file).imports) files.add(imported);
    const { dependencies } = JSON.parse(readFileSync(path.join(packageRoot, "package.json"), "utf8"));
    return hashData([dependencies, [...files, ...entries.map(fileOf)].map((file) => read(file).hash)]);
  });
}

/** Covers convex-compat/assert and convex-compat/needs. */
export function assertionsDigest(): string {
  const folder = path.join(packageRoot, "assert");
  return remember(digests, folder, () =>
    hashData(listFiles(folder).map((file) => hashBytes(readFileSync(path.join(folder, file))))),
  );
}
