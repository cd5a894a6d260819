// Links and renames, which Windows restricts.
import { copyFileSync, mkdirSync, readlinkSync, renameSync, rmSync, statSync, symlinkSync } from "node:fs";
import path from "node:path";
import { codeOf } from "./errors.ts";
import { isInside } from "./paths.ts";

/** A junction needs no privilege. A link to a file does, so without it the file at `original` is copied. */
export function makeLink(target: string, link: string, original: string = target): void {
  mkdirSync(path.dirname(link), { recursive: true });
  const isFile = statSync(original, { throwIfNoEntry: false })?.isFile();
  try {
    symlinkSync(target, link, isFile ? "file" : "junction");
  } catch (error) {
    if (codeOf(error) !== "EPERM" || !isFile) throw error;
    copyFileSync(original, link);
  }
}

/** A junction holds an absolute path, and so does not follow its folder. Call this before `from` is moved to `to`. */
export function repointLinks(links: string[], from: string, to: string): void {
  for (const link of links) {
    const target = readlinkSync(link);
    if (!isInside(from, target)) continue;
    rmSync(link);
    symlinkSync(path.join(to, path.relative(from, target.replace(/^\\\\\?\\/, ""))), link, "junction");
  }
}

const patienceMs = 5000;

/** On Windows a rename fails while anything has the file open, as a virus scanner does for a moment after each write. */
export function renameWhenFree(
  from: string,
  to: string,
  { rename = renameSync, platform = process.platform } = {},
): void {
  for (let waited = 0, pause = 10; ; waited += pause, pause *= 2) {
    try {
      rename(from, to);
      return;
    } catch (error) {
      if (platform !== "win32" || !["EPERM", "EBUSY", "EACCES"].includes(codeOf(error) ?? "") || waited > patienceMs)
        throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
}
