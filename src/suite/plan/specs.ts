import { homedir } from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { UsageError } from "../../support/errors.ts";
import { isSelector, packageNamePattern } from "../fields.ts";

export interface Spec {
  name: string;
  /** A selector, a `file:` path or a URL. */
  wanted: string;
}

const specSyntax = "Write NAME@VERSION, NAME@file:PATH or NAME@https://HOST/FILE.tgz.";

/** Parses npm's syntax. Git and alias specs are refused: the first runs build scripts, the second hides a name. */
export function parseSpec(text: string): Spec {
  const [, name = "", wanted = ""] = /^(@?[^@]+)@(.+)$/s.exec(text.trim()) ?? [];
  if (!packageNamePattern.test(name)) throw new UsageError(`"${text}" is not a package spec. ${specSyntax}`);
  if (isSelector(wanted) || candidatePath(wanted) !== undefined || isTarballUrl(wanted)) return { name, wanted };
  throw new UsageError(`"${wanted}" is not a version, a path or a tarball's URL. ${specSyntax}`);
}

/** The absolute path that a spec names, if it names one. */
export function candidatePath(wanted: string): string | undefined {
  if (wanted.startsWith("file:///")) return fileURLToPath(wanted);
  const file = wanted.replace(/^file:/, "");
  if (/^~[/\\]/.test(file)) return path.join(homedir(), file.slice(1));
  const isPath = file !== wanted || /^\.\.?([/\\]|$)/.test(file) || path.isAbsolute(file);
  return isPath ? path.resolve(file) : undefined;
}

function isTarballUrl(wanted: string): boolean {
  const url = URL.parse(wanted);
  if (!url || !/^https?:$/.test(url.protocol)) return false;
  // npm would clone a repository's page on these hosts.
  const isForge = /^(www\.|gist\.)?(github\.com|gitlab\.com|bitbucket\.org|git\.sr\.ht)$/.test(url.hostname);
  return !url.pathname.endsWith(".git") && (!isForge || /\.(tgz|tar\.gz)$/.test(url.pathname));
}
