// Lists the public exports of convex that no type test or fixture refers to. Exits 1 if one has no listed reason.
import path from "node:path";
import { Command } from "commander";
import type ts from "typescript";
import { rootFiles } from "../src/checks/types/lane.ts";
import { addExecutionOptions, type ExecutionOptions } from "../src/commands/shared/options.ts";
import { withSession } from "../src/commands/shared/session.ts";
import { exclusionOf } from "./coverage/exclusions.ts";
import { forEachReference, programOf, publicExports } from "./coverage/public-api.ts";
import { declarations } from "./coverage/targets.ts";
import { createWorkbench } from "./coverage/workbench.ts";

const options = addExecutionOptions(new Command("npm run untested-exports --")).parse().opts<ExecutionOptions>();

await withSession(options, async (session) => {
  const { cells, root, convexVersion } = await createWorkbench(session, { ...declarations, flags: ["exact"] });
  const files = cells.flatMap((staged) => rootFiles(staged).map((file) => path.join(staged.dir, file)));
  const program = programOf(root, files);
  const touched = new Set<ts.Symbol>();
  for (const file of files) {
    forEachReference(program.getTypeChecker(), program.getSourceFile(file) as ts.Node, (symbol) => touched.add(symbol));
  }

  const exported = [...publicExports(program, root)];
  const untested = exported.filter(([, symbol]) => !touched.has(symbol)).map(([name]) => name);
  for (const name of untested) console.log(`${name}: ${exclusionOf("exports", name) ?? "UNTESTED"}`);
  console.log(
    `convex ${convexVersion}: ${exported.length - untested.length} of ${exported.length} exports are tested.`,
  );
  if (untested.some((name) => !exclusionOf("exports", name))) process.exitCode = 1;
});
