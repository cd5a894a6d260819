import { existsSync } from "node:fs";
import path from "node:path";
import { packageRoot } from "../../bin/lib/package-root.js";
import { unique } from "../support/collections.ts";
import { isDirectory, readTree } from "../support/files.ts";
import { assertKnown } from "../support/suggest.ts";
import type { CompilerOptions } from "./conditions.ts";
import { readDialects } from "./dialects.ts";
import { assertConditionIsValid, type Vocabulary } from "./fields.ts";
import type { Fixture } from "./fixtures.ts";
import { type KnownIssue, readKnownIssues } from "./known-issues.ts";
import { type Lock, lockFileOf, readLock } from "./lock.ts";
import { type Matrix, matrixSchema } from "./matrix.ts";
import { readJson } from "./read-json.ts";
import { readFixtures } from "./suite-folders.ts";
import { readFlagSets } from "./tsconfig.ts";

export interface Suite {
  root: string;
  /** Where the code is, if it is someone else's. */
  sourceRoot?: string;
  matrix: Matrix;
  lock: Lock;
  /** Null if the versions are not meant to be locked. */
  lockFile: string | null;
  flagSets: Record<string, CompilerOptions>;
  fixtures: Fixture[];
  knownIssues: KnownIssue[];
}

export const shippedMatrixFile = path.join(packageRoot, "matrix.json");

export function findMatrixFile(configured: string | undefined): string {
  if (configured !== undefined) return path.resolve(configured);
  return existsSync("matrix.json") ? path.resolve("matrix.json") : shippedMatrixFile;
}

export function vocabularyOf({ matrix, fixtures, flagSets }: Omit<Suite, "knownIssues">): Vocabulary {
  const companions = fixtures.flatMap((fixture) => Object.keys({ ...fixture.packages, ...fixture.pins }));
  return {
    packages: unique(["convex", ...companions, ...Object.keys({ ...matrix.support, ...matrix.tools })]),
    flags: Object.keys(flagSets),
    fixture: fixtures.map((fixture) => fixture.name),
  };
}

/** Reads and cross-checks the suite beside a matrix file. `update` passes `ignoreLock`, to replace a broken one. */
export function loadSuite(
  matrixFile: string,
  { ignoreLock = false, knownIssues = true } = {},
): Suite & { lockFile: string } {
  const root = path.dirname(matrixFile);
  const { value: matrix, locate } = readJson(matrixFile, matrixSchema);
  matrix.support["expect-type"] ??= "1";
  const ownFlagSets = path.join(root, "tsconfigs");
  const flagSets = readFlagSets(isDirectory(ownFlagSets) ? ownFlagSets : path.join(packageRoot, "tsconfigs"));
  const fixtures = readFixtures(root, Object.keys(matrix.profiles));
  const dialects = readDialects(
    root,
    fixtures.map(({ name }) => name),
  );
  for (const fixture of fixtures) {
    const own = dialects.filter((dialect) => dialect.fixture === fixture.name);
    if (own.length === 0) continue;
    const tests = own.map(({ file }) => file);
    Object.assign(fixture, {
      dialects: own,
      files: { ...fixture.files, ...readTree(root, tests) },
      lanes: { ...fixture.lanes, agreement: { tests, helpers: [] } },
    });
  }
  const lockFile = lockFileOf(matrixFile);
  const suite = { root, matrix, lock: ignoreLock ? {} : readLock(lockFile), lockFile, flagSets, fixtures };

  const names = vocabularyOf(suite);
  const profiles = Object.entries(matrix.profiles).map(([name, axes]) => ({ axes, at: ["profiles", name] }));
  for (const { axes, at } of [{ axes: matrix.axes, at: ["axes"] }, ...profiles]) {
    axes.flags?.forEach((name, index) => {
      if (name !== "*") assertKnown("flag set", [name], names.flags, locate(...at, "flags", index));
    });
    for (const name of Object.keys(axes.companions ?? {})) {
      assertKnown("companion", [name], unique(["convex-test", ...names.packages]), locate(...at, "companions", name));
    }
  }
  for (const { name, flags = [] } of fixtures) assertKnown("flag set", flags, names.flags, `The fixture "${name}"`);
  matrix.exclude.forEach(({ when }, index) => {
    assertConditionIsValid(when, names, (key) => locate("exclude", index, "when", key));
  });
  return {
    ...suite,
    knownIssues: knownIssues ? readKnownIssues(path.join(root, "known-issues"), fixtures, names) : [],
  };
}
