// The types lane against stock tools, on the same cells with the same parallelism.
import path from "node:path";
import pLimit from "p-limit";
import type { StagedCell } from "../../src/checks/cells/lane.ts";
import { prepareRun, type Session } from "../../src/checks/cells/run.ts";
import { generateFixture } from "../../src/checks/push/fixture-codegen.ts";
import { rootFiles } from "../../src/checks/types/lane.ts";
import { createStage } from "../../src/engine/installs/stage.ts";
import { unmetNeeds } from "../../src/suite/conditions.ts";
import { filesOfLane } from "../../src/suite/fixtures.ts";
import type { Cell } from "../../src/suite/plan/cells.ts";
import { selectProfile } from "../../src/suite/plan/selection.ts";
import { mapValues } from "../../src/support/collections.ts";
import { RunError } from "../../src/support/errors.ts";
import { formatJson, writeTree } from "../../src/support/files.ts";
import { jobs, runHarness, runNode, suite } from "./harness.ts";
import { measure, printRow, ratio } from "./measure.ts";

export interface Rival {
  name: string;
  packages: Record<string, string>;
  /** Puts a test file in the rival's terms. */
  translate?(text: string): string;
  files?(modules: string, compiler: string): Record<string, string>;
  paths?(modules: string): Record<string, string[]>;
  command(modules: string, compiler: string): string[];
}

export const tsc: Rival = {
  name: "`tsc -p` per cell",
  packages: {},
  command: (_modules, compiler) => [path.join(compiler, "bin", "tsc"), "-p", "."],
};

export const vitest: Rival = {
  name: "`vitest --typecheck` per cell",
  packages: { vitest: suite.lock["vitest@5"] ?? "" },
  files: (_modules, compiler) => ({
    "vitest.config.js": `export default ${JSON.stringify({ test: { typecheck: { checker: path.join(compiler, "bin", "tsc") } } })};`,
  }),
  command: (modules) => [path.join(modules, "vitest", "vitest.mjs"), "run", "--typecheck.only"],
};

export const tstyche: Rival = {
  name: "TSTyche per cell",
  packages: { tstyche: "7.2.5", typescript: suite.lock["typescript@5.9"] ?? "" },
  translate: (text) =>
    text
      .replace(
        /import \{[^}]*\} from "convex-compat\/assert";/,
        'import { describe, expect, test } from "tstyche";\nimport { expectTypeOf } from "expect-type";',
      )
      .replace(/\bexpectExact\b/g, "expect")
      .replace(/\.toBe</g, ".type.toBe<")
      .replace(/\b((?:test|describe)\("[^"]*",) \{[^}]*\},/g, "$1"),
  files: () => ({
    "tstyche.json": formatJson({
      testFileMatch: ["**/*.test-d.ts"],
      fixtureFileMatch: ["fixtures/**/*.ts"],
      checkSuppressedErrors: false,
      checkDeclarationFiles: false,
      rejectAnyType: false,
      rejectNeverType: false,
      tsconfig: "./tsconfig.json",
    }),
  }),
  paths: (modules) => ({ tstyche: [path.join(modules, "tstyche", "dist", "index.d.ts")] }),
  command: (modules) => [path.join(modules, "tstyche", "dist", "bin.js")],
};

/** Stock tools know nothing of needs, so the tests that the harness skips are cut out. */
function withoutSkippedTests({ cell, fixture }: StagedCell, text: string, file: string): string {
  const { tests = [], groups = [] } = fixture.outlines[file] ?? {};
  return [...tests, ...groups]
    .filter(({ needs }) => unmetNeeds(needs, cell))
    .reduce((rest, { start, end }) => rest.slice(0, start) + " ".repeat(end - start) + rest.slice(end), text);
}

async function stageFor(rival: Rival, staged: StagedCell, session: Session): Promise<{ dir: string; args: string[] }> {
  const { cell, fixture, generated } = staged;
  const modulesOf = async (pins: typeof cell.tool): Promise<string> =>
    path.join((await session.installer.ensure(pins)).dir, "node_modules");
  const compiler = path.join(await modulesOf(cell.tool), "typescript");
  const hasPackages = Object.keys(rival.packages).length > 0;
  const modules = hasPackages ? await modulesOf(mapValues(rival.packages, (version) => ({ version }))) : "";
  const dir = createStage(await session.installer.ensure(cell.set));
  const roots = rootFiles(staged);
  const files = Object.entries(filesOfLane(fixture, "types")).flatMap(([file, text]) => {
    if (!fixture.lanes.types?.tests.includes(file)) return [[file, text]];
    const live = withoutSkippedTests(staged, text, file);
    return roots.includes(file) ? [[file, rival.translate?.(live) ?? live]] : [];
  });
  const paths = rival.paths?.(modules);
  writeTree(dir, {
    ...Object.fromEntries(files),
    ...generated,
    ...rival.files?.(modules, compiler),
    "tsconfig.json": formatJson({ compilerOptions: { ...cell.compilerOptions, noEmit: true, paths }, files: roots }),
  });
  return { dir, args: rival.command(modules, compiler) };
}

export interface Workload {
  profile: string;
  typescript: string;
  fixtures: string[];
}

export async function race(
  session: Session,
  { profile, typescript, fixtures }: Workload,
  rivals: Rival[],
): Promise<void> {
  const version = suite.lock[`typescript@${typescript}`] ?? typescript;
  const selection = {
    ...selectProfile(profile),
    fixtures,
    lanes: ["types" as const],
    overrides: { typescript: [version] },
  };
  const run = await prepareRun(suite, selection, session.source);
  const cells: StagedCell[] = [];
  for (const cell of run.cells.filter(({ skip }) => !skip)) {
    const fixture = run.fixtureOf(cell);
    await session.installer.ensure(cell.tool);
    cells.push({
      cell,
      fixture,
      dir: "",
      generated: (await generateFixture(fixture, await session.installer.ensure(cell.set))).files,
    });
  }

  const axes = [
    `--profile=${profile}`,
    "--lane=types",
    `--with=typescript@${version}`,
    ...fixtures.map((name) => `--fixture=${name}`),
  ];
  const ours = await measure(() => runHarness(["run", ...axes, "--no-cache", "--no-known-issues"]));
  const failing = new Set(ours.value.cells.filter(({ status }) => status === "fail").map(({ id }) => id));
  const scope = fixtures.length > 0 ? fixtures.join(", ") : `\`${profile}\``;
  printRow(
    `**convex-compat**, TypeScript ${typescript}, ${scope}`,
    ours,
    `${cells.length} cells, ${failing.size} failing`,
  );

  for (const rival of rivals) {
    const projects = await Promise.all(cells.map((staged) => stageFor(rival, staged, session)));
    const theirs = await measure(() => pLimit(jobs).map(projects, ({ dir, args }) => runNode(args, dir)));
    theirs.value.forEach(({ ok, stdout, stderr }, index) => {
      const id = cells[index]?.cell.id ?? "";
      if (ok === failing.has(id)) throw new RunError(`${rival.name} disagrees on ${id}:\n${stdout}${stderr}`);
    });
    printRow(rival.name, theirs, `${ratio(theirs.seconds, ours.seconds)} the time, same verdicts`);
  }
}

/** `--lane api` against one compilation of the largest fixture. */
export async function surface(session: Session): Promise<void> {
  const overrides = { convex: [suite.lock["convex@latest"] ?? ""], typescript: [suite.lock["typescript@5.9"] ?? ""] };
  const selection = {
    ...selectProfile("pr"),
    fixtures: ["scale"],
    lanes: ["types" as const],
    flags: ["default"],
    overrides,
  };
  const run = await prepareRun(suite, selection, session.source);
  const [cell] = run.cells as [Cell];
  const { files: generated } = await generateFixture(run.fixtureOf(cell), await session.installer.ensure(cell.set));
  const { dir, args } = await stageFor(tsc, { cell, fixture: run.fixtureOf(cell), dir: "", generated }, session);
  const compiled = await measure(() => runNode(args, dir));
  printRow("One `tsc -p` of the largest fixture, on 5.9", compiled);
  for (const [base, head] of [
    ["1.50.0", "1.51.0"],
    ["1.40.0", "1.41.0"],
    ["1.46.0", "1.48.0"],
    ["1.45.0", "1.46.0"],
  ]) {
    const diff = ["diff", `--base=convex@${base}`, `--head=convex@${head}`, "--lane=api"];
    await runHarness(diff);
    const ours = await measure(() => runHarness([...diff, "--no-cache"]));
    const { length } = ours.value.comparison?.candidate?.surfaces?.[0]?.changes ?? [];
    printRow(
      `\`--lane api\`, convex ${base} to ${head}`,
      ours,
      `${ratio(ours.seconds, compiled.seconds)} that; ${length} changes`,
    );
  }
}
