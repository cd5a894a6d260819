// Runs the line that makes an upgrade, and then a clean install from the lockfile that it leaves.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { parseDocument, visit } from "yaml";
import { RunError } from "../../support/errors.ts";
import { formatJson, remove } from "../../support/files.ts";
import type { Finished } from "../../support/processes.ts";
import { linesOf } from "../../support/text.ts";
import { packageAt } from "../installs/installed-packages.ts";
import { complaintOf, type Fetching, type Manager, startManager } from "./package-managers.ts";

export interface InstallLine {
  commands: string[][];
  /** To be set in the workspace's catalog first, as NAME@VERSION. */
  catalog?: string[] | undefined;
}

/** The package manager itself refuses the upgrade. Any other RunError says nothing of it. */
export class Conflict extends RunError {}

/** JSON is YAML too, so one reader serves pnpm, Yarn and Bun. */
function setInCatalogs(root: string, specs: string[]): void {
  const versions = new Map(specs.map((spec) => [spec.replace(/@[^@]*$/, ""), spec.replace(/^.*@/, "")]));
  for (const file of ["pnpm-workspace.yaml", ".yarnrc.yml", "package.json"]
    .map((name) => path.join(root, name))
    .filter(existsSync)) {
    const document = parseDocument(readFileSync(file, "utf8"));
    visit(document, {
      Pair(_key, pair, around) {
        const version = versions.get(String(pair.key));
        if (version && around.some((node) => /^catalogs?$/.test(String(Object(node).key))))
          pair.value = document.createNode(version);
      },
    });
    writeFileSync(file, file.endsWith(".json") ? formatJson(document.toJS()) : String(document));
  }
}

/** What keeps each manager from installing twice, and what makes its install a clean one. */
function stepsOf({ name, version }: Manager): { resolving: string[]; clean: string[] } {
  if (name === "npm") return { resolving: ["--package-lock", "--package-lock-only"], clean: ["ci"] };
  if (name !== "yarn") return { resolving: ["--lockfile-only"], clean: ["install", "--frozen-lockfile"] };
  return version.startsWith("1")
    ? { resolving: [], clean: ["install", "--frozen-lockfile"] }
    : { resolving: [], clean: ["install", "--immutable"] };
}

const isConflict = ({ stdout, stderr }: Finished): boolean =>
  /ERESOLVE|EOVERRIDE|ERR_PNPM_PEER_DEP_ISSUES|can only install packages when/.test(stdout + stderr);

function conflictOf({ stdout, stderr }: Finished): string {
  const lines = linesOf(stdout + stderr).map((line) => line.replace(/^npm (error|ERR!) ?/, "").trim());
  const telling = lines.filter((line) => /^(Found:|peer(Optional)? |Override |Invalid: |Missing: |✕)/.test(line));
  const cause = lines[lines.indexOf("Could not resolve dependency:") + 1];
  return [
    ...new Set([
      /ERESOLVE|EOVERRIDE|ERR_PNPM\w+/.exec(stdout + stderr)?.[0],
      telling[0],
      cause?.startsWith("peer") ? cause : telling[1],
    ]),
  ]
    .filter(Boolean)
    .join(". ");
}

/** npm holds a locked package to its old peers even while it replaces that package. So those are taken out first. */
function withUninstall([command = [], ...others]: string[][], cwd: string): string[][] | undefined {
  const { dependencies = {}, devDependencies = {} } = Object(packageAt(cwd));
  const nameOf = (word: string): string => /^(.+)@[^@]+$/.exec(word)?.[1] ?? "";
  const isForDevelopment = (word: string): boolean => nameOf(word) in devDependencies;
  const names = command
    .map(nameOf)
    .filter((name) => name !== "convex" && name in { ...dependencies, ...devDependencies });
  if (others.length > 0 || command.includes("-w") || names.length === 0) return undefined;
  const [start, specs] = [command.filter((word) => !nameOf(word)), command.filter(nameOf)];
  const adding = (some: string[], ...flags: string[]): string[][] =>
    some.length > 0 ? [[...start, ...flags, ...some]] : [];
  return [
    ["npm", "uninstall", ...names],
    ...adding(specs.filter((word) => !isForDevelopment(word))),
    ...adding(specs.filter(isForDevelopment), "-D"),
  ];
}

interface Places {
  root: string;
  cwd: string;
  /** Those that the line may rewrite. */
  manifests: string[];
}

/** The places are in a copy. Returns the line as it has to be typed. */
export async function runInstallLine(
  manager: Manager,
  line: InstallLine,
  { root, cwd, manifests }: Places,
  fetching: Fetching,
): Promise<InstallLine> {
  const run = await startManager(manager, root, fetching);
  const { resolving, clean } = stepsOf(manager);
  if (line.catalog) setInCatalogs(root, line.catalog);
  const lock = path.join(root, path.basename(manager.lockfile ?? "package-lock.json"));
  const originals = [lock, ...manifests].map((file) => [file, existsSync(file) && readFileSync(file)] as const);
  const assertDone = (finished: Finished, what: string): void => {
    if (finished.ok) return;
    throw isConflict(finished)
      ? new Conflict(`\`${what}\` fails: ${conflictOf(finished)}`)
      : new RunError(`\`${what}\` could not run. ${complaintOf(finished, 2).replace(/\s+/g, " ")}`);
  };
  async function attempt(some: string[][], flags: string[] = []): Promise<InstallLine> {
    const commands = some.map((command) => [...command, ...flags]);
    for (const command of commands) assertDone(await run(command.slice(1), resolving, cwd), command.join(" "));
    assertDone(await run([...clean, ...flags]), [manager.name, ...clean].join(" "));
    return { ...line, commands };
  }
  return attempt(line.commands).catch(async (error) => {
    if (!(error instanceof Conflict) || manager.name !== "npm") throw error;
    for (const [file, content] of originals) content ? writeFileSync(file, content) : remove(file);
    const today = await run(manager.lockfile ? ["ci"] : ["install"], ["--dry-run"]);
    // A project whose peers conflict today is installed with this flag already.
    if (!today.ok && today.stderr.includes("ERESOLVE")) return attempt(line.commands, ["--legacy-peer-deps"]);
    const second = withUninstall(line.commands, cwd);
    if (!second) throw error;
    return attempt(second).catch(() => Promise.reject(error));
  });
}
