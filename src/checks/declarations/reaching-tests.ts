// Finds the suite's tests that reach each change.
import path from "node:path";
import { removeScratch } from "../../engine/cache.ts";
import { installKey } from "../../engine/installs/install.ts";
import { createStage, stageFixture } from "../../engine/installs/stage.ts";
import type { SurfaceReport } from "../../model/records/declarations.ts";
import { unmetNeeds } from "../../suite/conditions.ts";
import { filesOfLane } from "../../suite/fixtures.ts";
import { matchesFilters } from "../../suite/plan/filters.ts";
import { groupsOf, unique, uniqueBy } from "../../support/collections.ts";
import { activeTestFiles } from "../cells/attribute.ts";
import type { FixtureRun, Session } from "../cells/run.ts";
import { generateFixture } from "../push/fixture-codegen.ts";
import { surfaceWorker } from "./check.ts";
import { type Reach, type ReachRequest, throughFixture } from "./reach.ts";

/** For what is unproven, every type test counts. For what breaks, only those of the `failing` fixtures are wanted. */
export async function testsThatReach(
  surface: SurfaceReport,
  failing: Set<string>,
  run: FixtureRun,
  session: Session,
): Promise<Reach> {
  const hasUnproven = surface.changes.some(({ state }) => state === "unproven");
  const paths = surface.changes
    .filter(({ state }) => state === "unproven" || (state === "breaking" && failing.size > 0))
    .map((change) => change.path);
  if (paths.length === 0) return {};
  const compiled = run.cells.filter(
    (cell) =>
      cell.lane === "types" &&
      !cell.skip &&
      !cell.problem &&
      cell.set[surface.package] &&
      (hasUnproven || failing.has(cell.fixture)),
  );
  const sets = groupsOf(
    uniqueBy(compiled, (cell) => cell.fixture),
    (cell) => installKey(cell.set),
  );
  const reaches = await Promise.all(
    sets.map(async (cells) => {
      const install = await session.installer.ensure(cells[0].set);
      const stage = createStage(install);
      const tests: ReachRequest["tests"] = {};
      for (const cell of cells) {
        const [fixture, dir] = [run.fixtureOf(cell), path.join(stage, cell.fixture)];
        const { files: generated, failure } = await generateFixture(fixture, install);
        stageFixture(dir, { ...filesOfLane(fixture, "types"), ...generated }, fixture.links);
        for (const file of failure ? [] : activeTestFiles({ cell, fixture, dir, generated })) {
          const own = fixture.outlines[file]?.tests ?? [];
          tests[path.join(dir, file)] = own.filter(
            ({ id, needs }) => !unmetNeeds(needs, cell) && matchesFilters(run.selection.filters, id),
          );
        }
      }
      const request: ReachRequest = {
        name: surface.package,
        dir: install.dir,
        options: cells[0].compilerOptions ?? {},
        tests,
        fixtures: cells.map((cell) => path.join(stage, cell.fixture)),
        paths,
      };
      return session.pool.ask<Reach>(surfaceWorker, "", request).finally(() => removeScratch(stage));
    }),
  );
  return Object.fromEntries(
    paths.map((path) => [path, reaches.flatMap((reach) => reach[path] ?? []).sort(([, a], [, b]) => a - b)]),
  );
}

export function withTestsThatReach(surface: SurfaceReport, reach: Reach): SurfaceReport {
  const changes = surface.changes.map((change) =>
    change.state === "unproven" && reach[change.path]
      ? {
          ...change,
          tests: unique(reach[change.path]?.flatMap(([id, steps]) => (steps < throughFixture ? id : [])) ?? []),
        }
      : change,
  );
  return { ...surface, changes };
}
