// The suite's type tests, staged beside a private copy of convex's declarations that a script may edit.
import { cpSync } from "node:fs";
import path from "node:path";
import { generateFixture } from "../../src/codegen/fixture-codegen.ts";
import { loadSuite, shippedMatrixFile } from "../../src/config/suite.ts";
import type { StagedCell } from "../../src/lanes/lane.ts";
import { prepareRun, type Session } from "../../src/pipeline.ts";
import { selectProfile } from "../../src/plan/selection.ts";
import { RunError } from "../../src/support/errors.ts";
import { writeTree } from "../../src/support/files.ts";
import { maskedFiles } from "../../src/test-files/outline-fixture.ts";
import { createStage } from "../../src/workspace/stage.ts";

export const entryPoints = ["values", "server", "react"];

/** The fixtures that test convex itself, and not a library on top of it. */
const fixtures = ["values", "database", "functions", "clients", "optional-fields", "app", "library"];

export interface Workbench {
  stage: string;
  toolDir: string;
  convexVersion: string;
  /** The copy of convex's dist/esm-types. */
  declarations: string;
  cells: StagedCell[];
}

export async function createWorkbench(session: Session, flags: string[]): Promise<Workbench> {
  const suite = loadSuite(shippedMatrixFile);
  const overrides = { typescript: [suite.lock["typescript@7"] ?? "7"] };
  const selection = { ...selectProfile("pr"), fixtures, flags, lanes: ["types" as const], overrides };
  const run = await prepareRun(suite, selection, session.source);
  const [first] = run.cells;
  if (!first) throw new RunError("The suite has no type tests.");
  const [install, tool] = await Promise.all([first.set, first.tool].map(session.installer.ensure));
  if (!install || !tool) throw new RunError("The packages could not be installed.");

  const stage = createStage(install);
  // convex-test comes along so that it, too, reads the copy.
  for (const part of ["convex/package.json", "convex/dist/esm-types", "convex-test"]) {
    cpSync(path.join(install.dir, "node_modules", part), path.join(stage, "node_modules", part), { recursive: true });
  }
  const cells: StagedCell[] = [];
  for (const cell of run.cells) {
    const fixture = run.fixtureOf(cell);
    const staged = {
      cell,
      fixture,
      dir: path.join(stage, fixture.name),
      generated: (await generateFixture(fixture, install)).files,
    };
    writeTree(staged.dir, { ...maskedFiles(fixture, "types"), ...staged.generated });
    cells.push(staged);
  }
  const declarations = path.join(stage, "node_modules", "convex", "dist", "esm-types");
  return { stage, toolDir: tool.dir, convexVersion: first.packages.convex ?? "", declarations, cells };
}
