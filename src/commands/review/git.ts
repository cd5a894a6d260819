// Reads a checkout through git. Nothing here writes to its tree, its index or its refs.
import { existsSync, lstatSync, readFileSync, readlinkSync, realpathSync } from "node:fs";
import path from "node:path";
import { withScratch } from "../../engine/cache.ts";
import { copyListing } from "../../engine/project/copy.ts";
import { RunError, UsageError } from "../../support/errors.ts";
import { displayPath } from "../../support/files.ts";
import { hashBytes, hashData } from "../../support/hash.ts";
import { ancestorsOf, isInside } from "../../support/paths.ts";
import { type Finished, runProcess } from "../../support/processes.ts";
import { lastLines } from "../../support/text.ts";

/** The sources of one side. */
export interface Tree {
  /** Completes "Could not build". */
  label: string;
  /** Equal for equal content. */
  key: string;
  /** From the repository's root. */
  files: string[];
  read(file: string): Promise<string>;
  isLink(file: string): boolean;
  writeTo(folder: string): Promise<void>;
}

export interface BaseTree extends Tree {
  /** What the working tree adds, drops or may have otherwise. */
  changed: string[];
}

function tryGit(cwd: string, args: string[], env: NodeJS.ProcessEnv = {}): Promise<Finished> {
  // `git status` would refresh the index otherwise.
  const all = { ...process.env, GIT_OPTIONAL_LOCKS: "0", ...env };
  return runProcess("git", args, { name: "git", cwd, env: all, timeoutSeconds: 600 });
}

async function git(cwd: string, args: string[], env?: NodeJS.ProcessEnv): Promise<string> {
  const { ok, stdout, stderr } = await tryGit(cwd, args, env);
  if (!ok) throw new RunError(`git ${args[0]} failed: ${lastLines(stderr, 3)}`);
  return stdout;
}

/** Undefined if git has no answer. */
async function ask(cwd: string, ...args: string[]): Promise<string | undefined> {
  const { ok, stdout } = await tryGit(cwd, args);
  return ok ? stdout.trim() : undefined;
}

const namesIn = (output: string): string[] => output.split("\0").filter(Boolean);

const isOwn = (file: string): boolean => !/(^|\/)node_modules(\/|$)/.test(file);
const [linkMode, submoduleMode] = ["120000", "160000"];

export async function repositoryAt(folder: string): Promise<string> {
  const { ok, stdout, stderr } = await tryGit(folder, ["rev-parse", "--show-toplevel"]);
  if (ok) return realpathSync.native(stdout.trim());
  throw new UsageError(
    /not a git repository/.test(stderr)
      ? `${displayPath(folder)} is not in a git checkout. Run \`review\` in one, or compare two builds with \`diff\`.`
      : `git cannot read ${displayPath(folder)}: ${stderr.trim()}`,
  );
}

async function defaultBranch(root: string): Promise<string> {
  const remotes = ((await ask(root, "remote")) ?? "").split("\n").filter(Boolean);
  const remote = remotes.includes("origin") ? "origin" : remotes[0];
  const named = remote && (await ask(root, "symbolic-ref", "--short", `refs/remotes/${remote}/HEAD`));
  const usual = ["main", "master"].map((name) => (remote ? `${remote}/${name}` : name));
  for (const ref of [...(named ? [named] : []), ...usual])
    if (await ask(root, "rev-parse", "--verify", "--quiet", ref)) return ref;
  throw new UsageError(
    "The remote's default branch is not in this clone. Fetch it, or name a base with --against REF.",
  );
}

/** The commit at which the checkout left `ref`. */
export async function mergeBaseTree(root: string, given: string | undefined): Promise<BaseTree> {
  const ref = given ?? (await defaultBranch(root));
  const isShallow = (await ask(root, "rev-parse", "--is-shallow-repository")) === "true";
  const deepen = "Run `git fetch --unshallow`, or give actions/checkout `fetch-depth: 0`.";
  const commit = await ask(root, "rev-parse", "--verify", "--quiet", "--end-of-options", `${ref}^{commit}`);
  if (!commit)
    throw new UsageError(
      `--against ${ref}: git knows no such ref. ${isShallow ? `This clone is shallow. ${deepen}` : "Check its name, or fetch it. For a release, write npm:VERSION."}`,
    );
  const base = await ask(root, "merge-base", "HEAD", commit);
  if (!base)
    throw new UsageError(
      isShallow
        ? `This clone is too shallow to show where it left ${ref}. ${deepen}`
        : `This branch shares no commit with ${ref}. Name another base with --against REF.`,
    );
  const [listing, committed, uncommitted] = await Promise.all([
    git(root, ["ls-tree", "-r", "-z", base]),
    git(root, ["diff-tree", "-r", "-z", "--name-only", "--no-renames", base, "HEAD"]),
    git(root, ["status", "--porcelain", "-z", "--no-renames", "--untracked-files=all"]),
  ]);
  const modes = new Map(namesIn(listing).map((line) => [line.slice(line.indexOf("\t") + 1), line.slice(0, 6)]));
  const changed = new Set([...namesIn(committed), ...namesIn(uncommitted).map((line) => line.slice(3))].filter(isOwn));
  return {
    changed: [...changed],
    isLink: (file) => modes.get(file) === linkMode,
    label: `${ref} at ${base.slice(0, 9)}`,
    key: (await git(root, ["rev-parse", `${base}^{tree}`])).trim(),
    files: [...modes.keys()].filter((file) => modes.get(file) !== submoduleMode && isOwn(file)),
    // A process for each file would be slow, and most are as the working tree has them.
    read: async (file) =>
      changed.has(file) || modes.get(file) === linkMode || !existsSync(path.join(root, file))
        ? git(root, ["cat-file", "blob", `${base}:${file}`])
        : readFileSync(path.join(root, file), "utf8"),
    writeTo: (folder) =>
      withScratch(async (scratch) => {
        const env = { GIT_INDEX_FILE: path.join(scratch, "index") };
        await git(root, ["-c", "core.splitIndex=false", "-c", "core.sparseCheckout=false", "read-tree", base], env);
        await git(root, ["checkout-index", "--all", `--prefix=${folder}/`], env);
      }),
  };
}

/** With uncommitted edits and new files, and without what git ignores. */
export async function workingTree(root: string): Promise<Tree> {
  const kindOf = (file: string) => lstatSync(path.join(root, file), { throwIfNoEntry: false });
  const listed = namesIn(await git(root, ["ls-files", "-z", "--cached", "--others", "--exclude-standard"]));
  const files = [...new Set(listed)].filter((file) => kindOf(file)?.isDirectory() === false && isOwn(file));
  const isLink = (file: string): boolean => kindOf(file)?.isSymbolicLink() === true;
  const isClean = (await git(root, ["status", "--porcelain", "--untracked-files=normal"])) === "";
  const digestOf = (file: string): string =>
    isLink(file) ? readlinkSync(path.join(root, file)) : hashBytes(readFileSync(path.join(root, file)));
  const placed = (some: string[]): string[] => some.map((file) => path.join(root, file));
  let key = isClean ? await ask(root, "rev-parse", "HEAD^{tree}") : undefined;
  return {
    label: "the working tree",
    get key() {
      key ??= hashData(files.map((file) => [file, digestOf(file)]));
      return key;
    },
    isLink,
    files,
    read: async (file) => readFileSync(path.join(root, file), "utf8"),
    async writeTo(folder) {
      const folders = new Set(placed(files).flatMap((file) => ancestorsOf(path.dirname(file)).reverse()));
      const listing = {
        folders: [...folders].filter((each) => isInside(root, each)),
        files: placed(files.filter((file) => !isLink(file))),
        links: placed(files.filter(isLink)),
      };
      await copyListing(listing, { from: root, to: folder });
    },
  };
}
