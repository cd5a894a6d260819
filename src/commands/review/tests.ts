// The base's tests, in a built copy of either side.
import { readFileSync } from "node:fs";
import path from "node:path";
import pLimit from "p-limit";
import type { Session } from "../../checks/cells/run.ts";
import { isOfTests, type TestsRun } from "../../checks/own-tests/run.ts";
import { hasTests, testProject } from "../../checks/project/test.ts";
import { makeScratch } from "../../engine/cache.ts";
import { createLocalizer } from "../../engine/localize.ts";
import type { Copy, Project } from "../../engine/project/installed.ts";
import { listFiles, remove, writeTree } from "../../support/files.ts";
import type { Tree } from "./git.ts";
import type { Located } from "./packages.ts";

/** By their path from the package's folder. */
export type TestFiles = Record<string, Buffer>;

export interface Testing {
  files: TestFiles;
  /** How often to run them. */
  repeat(run: () => Promise<TestsRun>): Promise<TestsRun>;
}

export async function testFilesIn(tree: Tree, { folder }: Located, scratch: string): Promise<TestFiles> {
  const prefix = folder === "." ? "" : `${folder}/`;
  const own = (all: string[]): string[] =>
    all.flatMap((file) =>
      file.startsWith(prefix) && isOfTests(file.slice(prefix.length)) ? file.slice(prefix.length) : [],
    );
  if (own(tree.files).length === 0) return {};
  const source = path.join(scratch, "source");
  await tree.writeTo(source);
  return Object.fromEntries(
    own(listFiles(source)).map((file) => [file, readFileSync(path.join(source, folder, file))]),
  );
}

/** `project` has been built in `copy`, and packed, so its tests can now be replaced. */
export function runTestsIn(
  project: Project,
  copy: Copy,
  { files, repeat }: Testing,
  scratch: string,
  session: Session,
): Promise<TestsRun> {
  const { main, sources } = project;
  const dir = copy.placeOf(main.dir);
  const isTest = (file: string): boolean =>
    file.startsWith(main.dir + path.sep) && isOfTests(path.relative(main.dir, file).replaceAll(path.sep, "/"));
  for (const file of sources.files.filter(isTest)) remove(copy.placeOf(file));
  for (const each of [dir, main.dir]) writeTree(each, files);
  const listed = [
    ...sources.files.filter((file) => !isTest(file)),
    ...Object.keys(files).map((file) => path.join(main.dir, file)),
  ];
  const withTests = { ...project, sources: { ...sources, files: listed } };
  if (!hasTests(withTests, [main])) return Promise.resolve({ tests: [] });
  const local = createLocalizer(dir, [copy.base]);
  const target = { project: withTests, copy, members: [main], local, runner: session, onCore: pLimit(1) };
  return repeat(() => testProject({ ...target, home: makeScratch(scratch) }));
}
