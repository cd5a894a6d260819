// Writes a project's `_generated` folders. They are made in a copy, so that a failure leaves the project whole.

import { existsSync, mkdirSync } from "node:fs";
import path from "node:path";
import { createPatch } from "diff";
import { withScratch } from "../../engine/cache.ts";
import type { Project } from "../../engine/project/installed.ts";
import { unique } from "../../support/collections.ts";
import { UsageError } from "../../support/errors.ts";
import { displayPath, portablePath, remove, writeTree } from "../../support/files.ts";
import { renameWhenFree } from "../../support/links.ts";
import { isInside } from "../../support/paths.ts";
import { codegenResult, doubtsIn, leftOutOf } from "../push/codegen-result.ts";
import type { PushOutcome } from "../push/result.ts";
import { generatedIn } from "../push/run-codegen.ts";
import { generateIn } from "./codegen.ts";

export interface GenerateOptions {
  /** Relative to the project. */
  componentDir?: string | undefined;
  variables: Record<string, string>;
}

export interface FileChange {
  file: string;
  before: string | undefined;
  after: string | undefined;
}

export interface Generation extends PushOutcome {
  /** None if there are refusals. */
  changes: FileChange[];
  invented: string[];
}

export function planGeneration(project: Project, { componentDir, variables }: GenerateOptions): Promise<Generation> {
  const { dir, root, sources } = project;
  const own = project.members.filter((member) => member.dir === dir || (dir === root && componentDir === undefined));
  const members = own.filter((member) => member.functionsDir || componentDir !== undefined);
  if (members.length === 0) {
    throw new UsageError(`${displayPath(dir)} has no functions folder. Add convex/, or name one in convex.json.`);
  }
  const component = componentDir === undefined ? undefined : path.resolve(dir, componentDir);
  if (component && !(isInside(sources.base, component) && existsSync(path.join(component, "convex.config.ts")))) {
    throw new UsageError(`--component-dir ${componentDir}: name a folder of the project that has a convex.config.ts.`);
  }

  return withScratch(async (scratch) => {
    const copy = await project.copyTo(scratch);
    const before = generatedIn(copy.base);
    const found: Omit<Generation, "changes"> = {
      folders: members.length,
      invented: [],
      refusals: [],
      doubts: [],
      unchecked: [],
      leftOut: [],
    };
    for (const member of members) {
      // convex wants the app's folder even where it generates only a component.
      mkdirSync(copy.placeOf(member.functionsDir ?? path.join(member.dir, "convex")), { recursive: true });
      const outcome = await generateIn(copy, member, { componentDir: component && copy.placeOf(component), variables });
      if (outcome.failure?.includes("unknown option '--component-dir'")) {
        throw new UsageError("--component-dir: this project's convex does not have that option. Upgrade convex.");
      }
      const [own, folder] = [portablePath(member.dir), portablePath(member.functionsDir ?? member.dir)];
      found.refusals.push(...codegenResult(outcome, own, folder).diagnostics);
      found.doubts.push(...doubtsIn(outcome, own));
      found.unchecked.push(...(outcome.unchecked ?? []));
      found.leftOut.push(...leftOutOf(outcome));
      found.invented = unique([...found.invented, ...(outcome.invented ?? [])]);
    }
    if (found.refusals.length > 0) return { ...found, changes: [] };
    const after = generatedIn(copy.base);
    // Git may have checked the files out with other line endings.
    const differs = (file: string): boolean =>
      before[file]?.replaceAll("\r\n", "\n") !== after[file]?.replaceAll("\r\n", "\n");
    const changed = Object.keys({ ...before, ...after })
      .filter(differs)
      .sort();
    const changes = changed.map((file) => ({
      file: path.join(sources.base, file),
      before: before[file],
      after: after[file],
    }));
    return { ...found, changes };
  });
}

export function describeChange({ file, before = "", after = "" }: FileChange): string {
  return createPatch(displayPath(file), before.replaceAll("\r\n", "\n"), after, "now", "generated").replace(
    /^Index.*\n=+\n/,
    "",
  );
}

/** Every new file is written beside its place before any is moved there, so that a full disk changes nothing. */
export function applyChanges(changes: FileChange[]): void {
  const draftOf = (file: string): string => path.join(path.dirname(file), `.${path.basename(file)}.draft`);
  const written = changes.filter(({ after }) => after !== undefined);
  const newFolders = unique(written.map(({ file }) => path.dirname(file))).filter((folder) => !existsSync(folder));
  try {
    for (const { file, after = "" } of written)
      writeTree(path.dirname(file), { [path.basename(draftOf(file))]: after });
  } catch (error) {
    for (const leftover of [...written.map(({ file }) => draftOf(file)), ...newFolders]) remove(leftover);
    throw error;
  }
  for (const { file, after } of changes) {
    if (after === undefined) remove(file);
    else renameWhenFree(draftOf(file), file);
  }
}
