// Names what is behind TS2589 or a circular `api`. A fix is given only once the project's own compiler has taken it.
import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import pLimit from "p-limit";
import { makeScratch, storedOr, withScratch } from "../../../engine/cache.ts";
import { harnessDigest } from "../../../engine/harness-digest.ts";
import { createLocalizer } from "../../../engine/localize.ts";
import type { Advice } from "../../../model/records/advice.ts";
import type { Diagnostic } from "../../../model/report.ts";
import { identityOf } from "../../../suite/plan/pins.ts";
import { groupsOf, unique, uniqueBy } from "../../../support/collections.ts";
import { hashData } from "../../../support/hash.ts";
import { siblingModule } from "../../../support/processes.ts";
import type { Runner } from "../../cells/run-cells.ts";
import { generateIn } from "../../project/codegen.ts";
import { compile, compilerFrom, defaultTsconfigs } from "../../project/compile.ts";
import { upgradedCopy } from "../../project/install.ts";
import type { ProjectCell, ProjectSetting } from "../../project/setting.ts";
import { parseTsconfig } from "../../project/tsconfigs.ts";
import { mayComeFromApi } from "./codes.ts";
import type { Culprit, CulpritsRequest } from "./culprits.ts";

type Culprits = NonNullable<Advice["culprits"]>;

const searchSeconds = 90;

function search(setting: ProjectSetting, cell: ProjectCell, errors: Diagnostic[], runner: Runner): Promise<Culprits> {
  const { project, members, variables, defaultOptions, fallbackCompiler } = setting;
  return withScratch(async (scratch) => {
    const { copy } = await upgradedCopy(setting, cell.upgrades, scratch, runner, cell.installs?.line);
    const local = createLocalizer(copy.placeOf(project.dir), [copy.base]);
    const target = { project, copy, members, runner, local, onCore: pLimit(1), home: makeScratch(scratch) };
    const placed = (file = ""): string => copy.placeOf(path.resolve(project.dir, file));
    await generateIn(copy, project.main, { variables });
    defaultTsconfigs(target, defaultOptions);
    const [own = []] = groupsOf(errors, ({ tsconfig = "" }) => tsconfig).sort(
      (a, b) => (b[0].tsconfig?.length ?? 0) - (a[0].tsconfig?.length ?? 0),
    );
    const request: CulpritsRequest = {
      ...{
        tsconfig: placed(own[0]?.tsconfig),
        functionsDir: placed(project.main.functionsDir),
        seconds: searchSeconds,
      },
      failing: unique(own.map(({ file }) => placed(file))),
    };
    const found = await runner.pool.ask<Culprit[]>(siblingModule(import.meta.url, "worker"), "", request);
    const edits = uniqueBy(
      found.flatMap((each) => each.edits),
      ({ file, start }) => `${file} ${start}`,
    );
    if (edits.length > 0) {
      const { edited } = await import("./program.ts");
      for (const some of groupsOf(edits, ({ file }) => file))
        writeFileSync(some[0].file, edited(readFileSync(some[0].file, "utf8").replace(/^\uFEFF/, ""), some));
      const compilation = {
        file: request.tsconfig,
        options: parseTsconfig(request.tsconfig).options,
        references: [],
        isNeeded: false,
      };
      const { diagnostics, obstacle } = await compile(target, compilation, {
        changes: cell.compilerOptions ?? {},
        forced: cell.compiler && (await compilerFrom(cell.compiler, runner)),
        fallback: () => compilerFrom(fallbackCompiler, runner),
      });
      if (obstacle || diagnostics.some(mayComeFromApi)) return [];
    }
    return found.map(({ file, line, cause, fix }) => ({ file: local.path(path.resolve(file)), line, cause, fix }));
  });
}

/** `diagnostics` are the cell's own. */
export async function diagnose(
  setting: ProjectSetting,
  cell: ProjectCell,
  diagnostics: Diagnostic[],
  runner: Runner,
): Promise<Culprits> {
  const errors = diagnostics.filter(mayComeFromApi);
  if (errors.length === 0 || !setting.project.main.functionsDir || runner.executesNothing) return [];
  const key = hashData([
    harnessDigest("checks/advice/types/diagnose"),
    setting.project.digest,
    identityOf(cell.axes),
    errors,
  ]);
  return storedOr(key, () => search(setting, cell, errors, runner));
}
