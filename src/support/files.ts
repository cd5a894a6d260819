import { randomUUID } from "node:crypto";
import {
  constants,
  copyFileSync,
  existsSync,
  linkSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import path from "node:path";
import { globSync } from "tinyglobby";
import { codeOf, messageOf, UsageError } from "./errors.ts";
import { fileStamp, noteInput } from "./inputs.ts";
import { renameWhenFree } from "./links.ts";

/** File contents by relative path, with forward slashes. */
export type FileTree = Record<string, string>;

export function toPosix(file: string): string {
  return file.split(path.sep).join("/");
}

export function relativePath(from: string, to: string): string {
  return toPosix(path.relative(from, to));
}

/** A path as short as it can be from the working directory, for messages. */
export function displayPath(file: string): string {
  const relative = relativePath(process.cwd(), file);
  return relative.startsWith("../") ? file : relative || ".";
}

/** A path for a report, which is shared: from the working directory, and never from the root. */
export function portablePath(file: string): string {
  return path.isAbsolute(file) ? relativePath(process.cwd(), file) || "." : file;
}

export function isDirectory(file: string): boolean {
  return statSync(file, { throwIfNoEntry: false })?.isDirectory() ?? false;
}

/** The files below `root`, sorted, without hidden ones and those in the `skipped` folders. */
export function listFiles(root: string, skipped: string[] = ["node_modules"]): string[] {
  const ignore = skipped.map((name) => `**/${name}/**`);
  const list = (): string[] => (isDirectory(root) ? globSync("**", { cwd: root, ignore }).sort() : []);
  noteInput("files", path.resolve(root), () => list().join("\n"));
  return list();
}

export function readBytes(file: string, maxMebibytes = 16): Buffer {
  noteInput("file", path.resolve(file), () => fileStamp(file));
  try {
    if (statSync(file).size > maxMebibytes * 2 ** 20) throw new Error(`it is over the limit of ${maxMebibytes} MiB`);
    return readFileSync(file);
  } catch (error) {
    const cause = codeOf(error) === "ENOENT" ? "there is no such file" : messageOf(error);
    throw new UsageError(`Cannot read ${displayPath(file)}: ${cause}.`);
  }
}

/** Reads text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark. */
export function readText(
  file: string,
  { maxMebibytes, isLenient }: { maxMebibytes?: number; isLenient?: boolean } = {},
): string {
  const folder = path.dirname(path.resolve(file));
  // A new neighbour may be what a broken import was looking for.
  noteInput("code", folder, () =>
    readdirSync(folder)
      .filter((name) => /\.[cm]?[jt]sx?$/.test(name))
      .join("\n"),
  );
  const bytes = readBytes(file, maxMebibytes);
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: !isLenient }).decode(bytes);
  } catch {
    throw new UsageError(`${displayPath(file)} is neither UTF-8 nor UTF-16 text. Save it as UTF-8.`);
  }
}

function encodingOf([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || first === 0) return "utf-16be";
  return "utf-8";
}

export function readTree(root: string, files: string[]): FileTree {
  return Object.fromEntries(files.map((file) => [file, readText(path.join(root, file))]));
}

export function writeTree(root: string, tree: Record<string, string | Uint8Array>): void {
  for (const [file, content] of Object.entries(tree)) {
    const target = path.join(root, file);
    mkdirSync(path.dirname(target), { recursive: true });
    writeFileSync(target, content);
  }
}

/** Replaces the file whole or not at all. */
export function writeAtomically(file: string, content: string | Uint8Array): void {
  // A device or a pipe, such as /dev/stdout, cannot be replaced.
  if (existsSync(file) && !statSync(file).isFile()) {
    writeFileSync(file, content);
    return;
  }
  mkdirSync(path.dirname(file), { recursive: true });
  const draft = `${file}.${randomUUID()}.draft`;
  try {
    writeFileSync(draft, content);
    renameWhenFree(draft, file);
  } finally {
    rmSync(draft, { force: true });
  }
}

export function remove(target: string): void {
  rmSync(target, { recursive: true, force: true, maxRetries: 3 });
}

export function formatJson(data: unknown): string {
  return `${JSON.stringify(data, null, 2)}\n`;
}

/** Synchronous, since a link is made sooner than it could be handed to a thread. */
export function linkOrCopy(from: string, to: string): void {
  try {
    linkSync(from, to);
  } catch {
    copyFileSync(from, to, constants.COPYFILE_FICLONE);
  }
}

/** `files` are relative to both folders. */
export function linkFiles(files: string[], from: string, to: string): void {
  for (const folder of new Set(files.map((file) => path.dirname(file))))
    mkdirSync(path.join(to, folder), { recursive: true });
  for (const file of files) linkOrCopy(path.join(from, file), path.join(to, file));
}
