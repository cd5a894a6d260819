import type { Command } from "commander";
import { createPackageSource } from "../engine/installs/registry.ts";
import { readDependents } from "../suite/dependents.ts";
import { type Lock, readLock, writeLock } from "../suite/lock.ts";
import { planCells } from "../suite/plan/cells.ts";
import { createResolver } from "../suite/plan/resolver.ts";
import { scopeOf, selectProfile } from "../suite/plan/selection.ts";
import { resolveVersions } from "../suite/plan/versions.ts";
import { findMatrixFile, loadSuite } from "../suite/suite.ts";
import { unique } from "../support/collections.ts";
import { RunError } from "../support/errors.ts";
import { displayPath } from "../support/files.ts";
import { configOption } from "./shared/options.ts";

export function addUpdateCommand(program: Command): void {
  program
    .command("update")
    .description("pin every range and tag of the matrix to its newest release")
    .addOption(configOption())
    .action(update);
}

async function update(options: { config?: string }): Promise<void> {
  const suite = loadSuite(findMatrixFile(options.config), { ignoreLock: true });
  const resolver = createResolver({}, createPackageSource({ offline: false, fresh: true }));
  for (const profile of Object.keys(suite.matrix.profiles)) {
    // Every fixture, since --fixture can add one to any profile.
    const selection = { ...selectProfile(profile), fixtures: suite.fixtures.map(({ name }) => name) };
    const scope = scopeOf(suite, selection);
    const cells = planCells(suite, scope, selection, await resolveVersions(suite, scope, selection, resolver));
    const pins = cells.flatMap((cell) => Object.values({ ...cell.set, ...cell.tool }));
    const problems = unique(pins.flatMap((pin) => pin.problem ?? []));
    if (problems.length > 0) throw new RunError(`${problems.join("\n")}\nThe lock is unchanged.`);
  }
  for (const [name, selector] of Object.entries(readDependents(suite.root) ?? {})) {
    const { problem } = await resolver.locked(name, selector);
    if (problem) throw new RunError(`${problem}\nThe lock is unchanged.`);
  }
  const changes = describeChanges(previousLock(suite.lockFile), resolver.unlocked);
  writeLock(suite.lockFile, resolver.unlocked);
  console.log([...changes, `${displayPath(suite.lockFile)} is up to date.`].join("\n"));
}

function previousLock(file: string): Lock {
  try {
    return readLock(file);
  } catch {
    // A broken lock, such as one with merge conflicts, is a reason to run this command.
    return {};
  }
}

function describeChanges(before: Lock, after: Lock): string[] {
  const show = (version: string | null | undefined): string =>
    version === undefined ? "(not listed)" : (version ?? "(no release)");
  return unique([...Object.keys(before), ...Object.keys(after)].sort())
    .filter((key) => before[key] !== after[key])
    .map((key) => `${key}: ${show(before[key])} -> ${show(after[key])}`);
}
