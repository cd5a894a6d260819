// Writes the _generated folders, and links each fixture to its packages in the cache, so that editors see its types.
import { mkdirSync, symlinkSync } from "node:fs";
import path from "node:path";
import { createProgress } from "../src/checks/cells/progress.ts";
import { generateFixture, withPushed } from "../src/checks/push/fixture-codegen.ts";
import { createInstaller, type Install } from "../src/engine/installs/install.ts";
import { createPackageSource } from "../src/engine/installs/registry.ts";
import { makePlan } from "../src/suite/plan/plan.ts";
import { selectProfile } from "../src/suite/plan/selection.ts";
import { loadSuite, shippedMatrixFile } from "../src/suite/suite.ts";
import { remove, writeTree } from "../src/support/files.ts";

const suite = loadSuite(shippedMatrixFile);
const progress = createProgress(process.stderr);
const installer = createInstaller({ offline: false, onInstall: progress.installing });
const selection = { ...selectProfile("pr"), fixtures: suite.fixtures.map(({ name }) => name) };
const { cells } = await makePlan(suite, selection, createPackageSource({ offline: false }));

function linkPackages(folder: string, install: Install): void {
  const link = path.join(suite.root, folder, "node_modules");
  mkdirSync(path.dirname(link), { recursive: true });
  remove(link);
  symlinkSync(path.join(install.dir, "node_modules"), link, "junction");
}

for (const fixture of suite.fixtures) {
  const own = cells.filter((cell) => cell.fixture === fixture.name && !cell.skip);
  const newest = own.at(-1);
  if (!newest) continue;
  const install = await installer.ensure(newest.set);
  const generated = withPushed(fixture, await generateFixture(fixture, install));
  // What a fixture's script writes would be taken for its source on the next run.
  writeTree(suite.root, Object.fromEntries(Object.entries(generated).filter(([file]) => file.includes("_generated/"))));
  linkPackages(fixture.projectDir === "." ? "convex" : fixture.projectDir, install);
  if (fixture.lanes.types || fixture.lanes.tsd) linkPackages(`type-tests/${fixture.name}`, install);
  if (fixture.lanes.runtime) linkPackages(`runtime-tests/${fixture.name}`, install);
  for (const [lane, folder] of Object.entries({ tsd: "type-tests", runtime: "runtime-tests" })) {
    const tool = own.find((cell) => cell.lane === lane)?.tool;
    if (tool) linkPackages(folder, await installer.ensure(tool));
  }
  progress.say(`${fixture.name}: convex ${newest.packages.convex}`);
}
