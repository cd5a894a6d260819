// The suite's tests of one lane, staged beside a private copy of convex that a script may edit.
import { cpSync } from "node:fs";
import path from "node:path";
import type { StagedCell } from "../../src/checks/cells/lane.ts";
import { prepareRun, type Session } from "../../src/checks/cells/run.ts";
import { generateFixture } from "../../src/checks/push/fixture-codegen.ts";
import type { Install } from "../../src/engine/installs/install.ts";
import { createStage } from "../../src/engine/installs/stage.ts";
import { maskedFiles } from "../../src/engine/outlines.ts";
import { selectProfile } from "../../src/suite/plan/selection.ts";
import { loadSuite, shippedMatrixFile } from "../../src/suite/suite.ts";
import { RunError } from "../../src/support/errors.ts";
import { writeTree } from "../../src/support/files.ts";
import type { Target } from "./targets.ts";

/** The fixtures that test convex itself, and not a library on top of it or its codegen. */
const fixtures = ["values", "database", "functions", "clients", "react", "optional-fields", "app"];
const moreFixtures = { types: ["library"], runtime: ["units"] };

export interface Workbench {
  stage: string;
  toolDir: string;
  convexVersion: string;
  /** The copy of the target's folder. */
  root: string;
  cells: StagedCell[];
}

export async function createWorkbench(session: Session, { lane, flags, folder }: Target): Promise<Workbench> {
  const suite = loadSuite(shippedMatrixFile);
  const overrides = { typescript: [suite.lock["typescript@7"] ?? "7"] };
  const selection = {
    ...selectProfile("pr"),
    fixtures: [...fixtures, ...moreFixtures[lane]],
    flags,
    lanes: [lane],
    overrides,
  };
  const run = await prepareRun(suite, selection, session.source);
  const [first] = run.cells;
  if (!first) throw new RunError("The suite has no such tests.");
  const installOf = (part: "set" | "tool"): Promise<Install> =>
    session.installer.ensure(Object.assign({}, ...run.cells.map((cell) => cell[part])));
  const [install, tool] = await Promise.all([installOf("set"), installOf("tool")]);

  const stage = createStage(install);
  // convex-test comes along so that it, too, reads the copy.
  for (const part of ["convex/package.json", `convex/${folder}`, "convex-test"]) {
    cpSync(path.join(install.dir, "node_modules", part), path.join(stage, "node_modules", part), { recursive: true });
  }
  const cells: StagedCell[] = [];
  for (const cell of run.cells) {
    const fixture = run.fixtureOf(cell);
    const { files: generated } = await generateFixture(fixture, await session.installer.ensure(cell.set));
    const dir = path.join(stage, fixture.name);
    writeTree(dir, { ...maskedFiles(fixture, lane), ...generated });
    cells.push({ cell, fixture, dir, generated });
  }
  const root = path.join(stage, "node_modules", "convex", folder);
  return { stage, toolDir: tool.dir, convexVersion: first.packages.convex ?? "", root, cells };
}
