// Runs the tests that the base's tarball holds, beside each side's files.
import { cpSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import path from "node:path";
import pLimit from "p-limit";
import { makeScratch, storedOr, withScratch } from "../../engine/cache.ts";
import { harnessDigest } from "../../engine/harness-digest.ts";
import { type Install, runsFolder } from "../../engine/installs/install.ts";
import { findPackage, packageAt } from "../../engine/installs/installed-packages.ts";
import { createLocalizer } from "../../engine/localize.ts";
import { isRange } from "../../suite/conditions.ts";
import { createResolver } from "../../suite/plan/resolver.ts";
import type { Selection } from "../../suite/plan/selection.ts";
import type { Suite } from "../../suite/suite.ts";
import { unique } from "../../support/collections.ts";
import { RunError } from "../../support/errors.ts";
import { type FileTree, writeTree } from "../../support/files.ts";
import { hashData } from "../../support/hash.ts";
import { filesIn, modulesOf } from "../behaviour/changes.ts";
import type { Session } from "../cells/run.ts";
import { installSides, type Sides } from "../declarations/check.ts";
import { testFileName } from "../project/test.ts";
import { runners } from "../project/tools/test-runners.ts";
import { resultsOfFile } from "../runtime/results.ts";
import { attempted, isOfTests, needsBase, runTwice, type TestRuns, type TestsRun } from "./run.ts";

const packagesImportedBy = (sources: FileTree): string[] =>
  unique(
    Object.values(sources).flatMap((text) =>
      [...text.matchAll(/(?:from |require\()["']((?:@[^/"']+\/)?[^./"'][^/"']*)/g)].map(([, each = ""]) => each),
    ),
  );

/** Undefined if it ships no test that vitest or Node can run, or if no code differs. */
export async function runShippedTests(
  sides: Sides,
  suite: Suite,
  { overrides }: Selection,
  session: Session,
): Promise<TestRuns | undefined> {
  const { name } = sides;
  const plain = await installSides(sides, suite, overrides, session);
  const own = filesIn(name, plain.base)
    .map((file) => file.slice(name.length + 1))
    .filter((file) => isOfTests(file) && !/\.(d\.[cm]?ts|map)$/.test(file));
  const read = (file: string): Buffer => readFileSync(path.join(modulesOf(plain.base), name, file));
  const all = Object.fromEntries(
    own.filter((file) => testFileName.test(file)).map((file) => [file, String(read(file))]),
  );
  const runner = (["vitest", "node:test"] as const).find((each) => packagesImportedBy(all).includes(each));
  if (!runner || plain.base.codeDigest === plain.head.codeDigest) return undefined;
  // A build may have compiled the tests too.
  const isBuilt = (file: string): boolean => /^(dist|build|lib)\//.test(file);
  const names = Object.keys(all).filter((file) => !isBuilt(file) || Object.keys(all).every(isBuilt));
  const sources = Object.fromEntries(names.map((file) => [file, all[file] ?? ""]));

  const resolver = createResolver(suite.lock, session.source);
  const { devDependencies = {} } = Object(packageAt(path.join(modulesOf(plain.base), name)));
  const needed = packagesImportedBy(sources).filter(
    (each) =>
      each !== "vitest" &&
      !isBuiltin(each) &&
      isRange(devDependencies[each] ?? "none") &&
      !plain.base.inventory[`${each}/package.json`],
  );
  const { convex } = plain.peers;
  const tester = convex && needed.includes("convex-test") && (await resolver.automatic("convex-test", "*", [convex]));
  const pins = await Promise.all(
    needed.map(
      async (each) =>
        [each, (each === "convex-test" && tester) || (await resolver.requested(each, devDependencies[each]))] as const,
    ),
  );
  const more = Object.fromEntries(pins.flatMap(([each, { version, problem }]) => (problem ? [] : [[each, [version]]])));
  const installs = await installSides(sides, suite, { ...more, ...overrides }, session);
  const vitest = await resolver.locked("vitest", suite.matrix.tools.vitest);
  if (vitest.problem) throw new RunError(vitest.problem);
  const tool = runner === "vitest" ? await session.installer.ensure({ vitest }) : undefined;

  const runOn = (install: Install, repeat: typeof attempted): Promise<TestsRun> =>
    storedOr(
      hashData([harnessDigest("checks/own-tests/shipped"), install.codeDigest, installs.base.codeDigest, tool?.digest]),
      () =>
        withScratch(async (scratch) => {
          const [from, dir] = [path.join(modulesOf(install), name), path.join(scratch, "package")];
          // What configures its tools may need what was not published.
          const isWanted = (file: string): boolean =>
            !/^(tsconfig.*\.json|vite(st)?\.config\..*)$/.test(path.basename(file));
          cpSync(from, dir, { recursive: true, filter: isWanted });
          writeTree(dir, Object.fromEntries(own.map((file) => [file, read(file)])));
          const local = createLocalizer(dir, [scratch, install.dir]);
          const copy = {
            base: dir,
            placeOf: (file: string) => file,
            find: (each: string) => tool && findPackage(each, tool.dir, tool.dir),
          };
          const target = { copy, local, home: makeScratch(scratch), runner: session, onCore: pLimit(1) };
          const files = names.map((file) => path.join(dir, file));
          const member = { dir, name, manifest: {}, functionsDir: undefined, wantsTsgo: false };
          return repeat(async () => {
            const run = await (tool
              ? runners.vitest.run(target, member, ["vitest", ...names, "--globals"], files)
              : runners.node.run(target, member, [], files));
            return { tests: [...files.flatMap((file) => resultsOfFile(run, file, local) ?? []), ...run.stopped] };
          });
        }, runsFolder(install.dir)),
    );
  const head = await runOn(installs.head, runTwice);
  return { head, base: needsBase(head) ? await runOn(installs.base, attempted) : undefined, sources };
}
