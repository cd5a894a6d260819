// A real Convex project, which its own tools run in a copy.

import { existsSync, readFileSync, realpathSync } from "node:fs";
import path from "node:path";
import { withFamily } from "../../checks/advice/family.ts";
import type { CellResult } from "../../checks/cells/lane.ts";
import type { Run, Session } from "../../checks/cells/run.ts";
import { membersToCheck } from "../../checks/project/affected.ts";
import { upgradedCopy } from "../../checks/project/install.ts";
import { ownCompilerVersion, planProject, projectFlags, projectProfile } from "../../checks/project/plan.ts";
import { runProjectCells } from "../../checks/project/run-project.ts";
import type { ProjectCell, ProjectSetting } from "../../checks/project/setting.ts";
import { describeUnrun, hasTests, importsVitest, testFilesOf } from "../../checks/project/test.ts";
import { compilerOf, ownerOf } from "../../checks/project/tsconfigs.ts";
import { makeScratch } from "../../engine/cache.ts";
import { openProject, type Project } from "../../engine/project/installed.ts";
import { declares, type Member, readLayout } from "../../engine/project/layout.ts";
import { unaffected } from "../../model/report.ts";
import { isRange } from "../../suite/conditions.ts";
import { isCode } from "../../suite/fixtures.ts";
import type { Cell } from "../../suite/plan/cells.ts";
import type { Pins } from "../../suite/plan/pins.ts";
import { createResolver, type Resolver } from "../../suite/plan/resolver.ts";
import { type Selection, selectProfile } from "../../suite/plan/selection.ts";
import { RunError, UsageError } from "../../support/errors.ts";
import { displayPath, relativePath } from "../../support/files.ts";
import { listed } from "../../support/text.ts";
import { type Extraction, extract } from "./extract/extract.ts";
import { fixtureInput, type Input, type InputOptions, type ProjectInput, withNamedPackages } from "./input.ts";

const fallbackCompiler = "5.9";

/** A repro with a package.json often names no vitest, and none of our assertions. */
async function packagesToLend(
  project: Project,
  members: Member[],
  { suite }: InputOptions,
  resolver: Resolver,
): Promise<Pins> {
  const lacks = (name: string): boolean =>
    !project.members.some((member) => declares(member, name) || project.find(name, member.dir));
  const code = (): string[] => project.sources.files.filter(isCode);
  const { tools, support } = suite.matrix;
  const wanted = {
    ...(lacks("vitest") && testFilesOf(project, members).some(importsVitest) && { vitest: tools.vitest }),
    ...(lacks("convex-compat") &&
      code().some((file) => /from ["'](convex-compat\/|expect-type["'])/.test(readFileSync(file, "utf8"))) && {
        "expect-type": support["expect-type"] ?? "1",
      }),
  };
  const pins = await Promise.all(
    Object.entries(wanted).map(async ([name, selector]) => [name, await resolver.locked(name, selector)]),
  );
  return Object.fromEntries(pins);
}

function leftOutOf(
  project: Project,
  members: Member[],
  { lanes }: Selection,
  { executesNothing }: Session,
): Pick<ProjectInput, "leftOut" | "gaps"> {
  const runsTests = hasTests(project, members);
  const others = project.members.filter((member) => !members.includes(member) && member.dir !== project.root);
  const strangers = project.sources.files.filter(
    (file) =>
      path.basename(file) === "package.json" &&
      file.startsWith(project.dir + path.sep) &&
      !ownerOf(project, file) &&
      /"convex"\s*:/.test(readFileSync(file, "utf8")),
  );
  const wantsTests = lanes.length === 0 || lanes.includes("runtime");
  const unrun = runsTests ? { leftOut: [], gaps: [] } : describeUnrun(project, members, testFilesOf(project, members));
  const leftOut = [
    ...(lanes.length > 0 && !lanes.includes("types") ? ["Types, as --lane asks."] : []),
    ...(executesNothing
      ? ["Tests, lint, push rules, frameworks' own checks and the install, as --no-exec asks."]
      : !wantsTests && (runsTests || unrun.gaps.length > 0)
        ? ["Tests, as --lane asks."]
        : []),
    ...unrun.leftOut,
    ...members.flatMap(({ absentExample }) =>
      absentExample ? `The example app: convex.json names ${absentExample}, which is not there.` : [],
    ),
    ...(others.length > 0 ? [`${unaffected}: ${listed(others.map(({ name }) => name))}.`] : []),
    ...(strangers.length > 0
      ? [
          `Packages outside the workspace, each to be checked by itself: ${listed(strangers.map((file) => relativePath(project.dir, path.dirname(file))))}.`,
        ]
      : []),
  ];
  return { leftOut, gaps: wantsTests ? unrun.gaps : [] };
}

export async function loadProject(dir: string, options: InputOptions, session: Session): Promise<Input> {
  const { suite, hasProfile } = options;
  if (options.tsconfig && !existsSync(options.tsconfig))
    throw new UsageError(`--tsconfig: there is no file at ${options.tsconfig}. Check the path.`);
  const project = await openProject(readLayout(dir), { ...session, onInstall: session.progress.installing });
  const tsconfig = options.tsconfig && realpathSync.native(options.tsconfig);
  if (tsconfig && !project.sources.files.includes(tsconfig))
    throw new UsageError(`--tsconfig ${options.tsconfig}: name a file of the project.`);
  if (!project.find("convex", project.main.dir)) {
    throw new RunError(`${displayPath(project.main.dir)} has no convex after its install. Add it to the dependencies.`);
  }

  const resolver = createResolver(suite.lock, session.source);
  const given = options.isFamily ? await withFamily(project, options.selection, resolver, session) : options.selection;
  const members = membersToCheck(project, [...Object.keys(given.overrides), ...(options.mentioned ?? [])]);
  const { types: _named, ...defaultOptions } = suite.flagSets.default ?? {};
  const setting: ProjectSetting = {
    project,
    members,
    tsconfig,
    defaultOptions,
    variables: options.variables ?? {},
    fallbackCompiler: await resolver.locked("typescript", fallbackCompiler),
    lent: await packagesToLend(project, members, options, resolver),
  };
  const warnings = [
    ...project.warnings,
    ...(compilerOf(project, project.main, true)
      ? []
      : [`The project has no typescript, so it is compiled with ${setting.fallbackCompiler.version}.`]),
    ...(setting.lent.vitest ? [`The project has no vitest, so its tests run on ${setting.lent.vitest.version}.`] : []),
  ];
  const versionOf = (name: string): string | undefined =>
    name === "typescript" ? ownCompilerVersion(setting) : project.find(name, project.main.dir)?.version;

  async function extracted(selection: Selection, wanted: Omit<Extraction, "member">): Promise<Input> {
    const { copy } = await upgradedCopy(setting, {}, makeScratch(), session);
    const [first] = [wanted.tsconfig ?? [], wanted.files].flat();
    const placed = {
      ...wanted,
      tsconfig: wanted.tsconfig && copy.placeOf(wanted.tsconfig),
      files: wanted.files.map(copy.placeOf),
    };
    const part = extract(setting, copy, suite, {
      ...placed,
      member: (first && ownerOf(project, first)) || project.main,
    });
    const own = {
      ...selectProfile("quick"),
      overrides: selection.overrides,
      generation: selection.generation,
      lanes: [wanted.lane],
    };
    return fixtureInput(dir, withNamedPackages(part, own, options.mentioned), own, session);
  }

  /** Documents are generated from the schema alone, so that lane needs nothing else of the project. */
  async function schemaInput(selection: Selection): Promise<Input> {
    const files = ["ts", "js"]
      .map((ending) => path.join(project.main.functionsDir ?? dir, `schema.${ending}`))
      .filter(existsSync);
    if (files.length === 0) throw new UsageError("The agreement lane needs a schema, and the project has none.");
    return extracted(selection, {
      lane: "agreement",
      tsconfig,
      files,
      cell: { typescript: ownCompilerVersion(setting), compilerOptions: {} },
    });
  }

  const results = new WeakMap<Cell, CellResult>();
  async function prepare(selection: Selection): Promise<Run> {
    const own = await planProject(setting, suite, selection, resolver);
    const schema = selection.lanes.includes("agreement") ? await schemaInput(selection) : undefined;
    const agreement = await schema?.prepare(schema.selection);
    const cells = [...own, ...(agreement?.cells ?? [])];
    if (cells.length === 0)
      throw new UsageError("The project has nothing to run in the selected lanes. Change --lane.");
    return {
      cells,
      warnings: agreement?.warnings ?? [],
      suite: { ...suite, knownIssues: [], sourceRoot: dir },
      selection,
      async execute(some, runner, onResult) {
        await runProjectCells(
          setting,
          some.filter((cell): cell is ProjectCell => "upgrades" in cell),
          runner,
          (cell, result, isStored) => {
            results.set(cell, result);
            onResult(cell, result, isStored);
          },
        );
        await agreement?.execute(
          some.filter((cell) => cell.lane === "agreement"),
          runner,
          onResult,
        );
      },
    };
  }

  const isOpen = Object.keys(given.overrides).length === 0 && !hasProfile && !options.isBisecting;
  const selection: Selection = {
    ...given,
    flags: given.flags.map((name) => (name === "default" ? projectFlags : name)),
    profile: hasProfile ? given.profile : projectProfile,
    overrides: isOpen ? { convex: [versionOf("convex") ?? "latest", "latest"] } : given.overrides,
  };
  // A package that the project lacks is there on both sides, since its code may import it.
  const newcomers = Object.entries(given.overrides).filter(
    ([name]) => !versionOf(name) && !project.members.some((member) => declares(member, name)),
  );
  const overrides = Object.fromEntries(newcomers.map(([name, specs]) => [name, specs.slice(0, 1)]));
  const specsOf = ({ axes }: Cell): Selection["overrides"] =>
    Object.fromEntries(
      Object.keys({ convex: [], ...given.overrides }).flatMap((name) =>
        axes[name] ? [[name, [axes[name].source?.spec ?? axes[name].version]]] : [],
      ),
    );

  const [declared, reference] = [project.main.manifest.peerDependencies?.convex, versionOf("convex")];
  return {
    path: dir,
    suite,
    selection,
    warnings,
    prepare,
    peerRange: declared && reference && isRange(declared) ? { declared, reference } : undefined,
    project: {
      baseline: { ...selection, profile: projectProfile, flags: [projectFlags], compilerOptions: {}, overrides },
      versionOf,
      setting,
      resultOf: (cell) => results.get(cell),
      ...leftOutOf(project, members, selection, session),
      async adviserFor(cell) {
        const { adviserFor } = await import("../../checks/advice/adviser.ts");
        const isFamily = options.isFamily ?? false;
        return adviserFor(cell as ProjectCell, { setting, issues: suite.knownIssues, session, isFamily });
      },
      extract(cell, failing) {
        const narrowed = { ...selection, overrides: specsOf(cell) };
        if (cell.lane === "agreement") return schemaInput(narrowed);
        const diagnostics = failing.flatMap((test) => test.diagnostics);
        const own = diagnostics[0]?.tsconfig;
        const files = diagnostics.filter((each) => each.tsconfig === own).map(({ file }) => path.resolve(dir, file));
        return extracted(narrowed, {
          lane: cell.lane,
          tsconfig: own && path.resolve(dir, own),
          files: [...new Set(files)],
          cell,
        });
      },
    },
  };
}
