import { existsSync } from "node:fs";
import path from "node:path";
import { fixtureName } from "../../checks/project/plan.ts";
import type { LaneName } from "../../suite/fields.ts";
import { blankFixture, type Fixture, readData } from "../../suite/fixtures.ts";
import { mapValues } from "../../support/collections.ts";
import { readTree, relativePath } from "../../support/files.ts";
import { ancestorsOf, isInside } from "../../support/paths.ts";

/** Paths are absolute. */
export interface UserLayout {
  name: string;
  projectDir: string;
  /** Null to leave `_generated` as it is. */
  functionsDir: string | null;
  files: Iterable<string>;
  /** What each lane starts from. */
  roots: Partial<Record<LaneName, string[]>>;
  links?: Fixture["links"];
  aliases?: Fixture["aliases"];
}

/** The fixture's files keep their places below `root`, the folder that encloses them all. */
export function userFixture(layout: UserLayout): { fixture: Fixture; root: string } {
  const { projectDir, functionsDir } = layout;
  const isRegenerated = (file: string): boolean =>
    functionsDir !== null && isInside(path.join(functionsDir, "_generated"), file);
  const all = [...layout.files].filter((file) => !isRegenerated(file));
  const root = ancestorsOf(projectDir).find((folder) => all.every((file) => isInside(folder, file))) ?? projectDir;
  const relative = (file: string): string => relativePath(root, file) || ".";
  const sources = all.map(relative).sort();
  const lanes = Object.entries(layout.roots).flatMap(([lane, roots]) => {
    const tests = roots
      .filter((file) => !isRegenerated(file))
      .map(relative)
      .sort();
    return tests.length > 0 ? [[lane, { tests, helpers: [] }]] : [];
  });
  const fixture: Fixture = {
    ...blankFixture(fixtureName(layout.name)),
    files: readTree(root, sources),
    sources,
    projectDir: relative(projectDir),
    functionsDir: functionsDir && (relativePath(projectDir, functionsDir) || "."),
    lanes: Object.fromEntries(lanes),
    hasManyPackages: true,
    links: mapValues(layout.links ?? {}, relative),
    aliases: mapValues(layout.aliases ?? {}, relative),
  };
  const snapshotOf = (test: string): string => path.posix.join(test, "../__snapshots__", `${path.basename(test)}.snap`);
  const { runtime } = fixture.lanes;
  if (runtime)
    runtime.data = readData(
      root,
      runtime.tests.map(snapshotOf).filter((file) => existsSync(path.join(root, file))),
    );
  return { fixture, root };
}
