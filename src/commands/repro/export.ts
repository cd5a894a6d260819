import path from "node:path";
import semver from "semver";
import type { Session } from "../../checks/cells/run.ts";
import { runCells } from "../../checks/cells/run-cells.ts";
import { functionsFolderOf, generateFixture, withPushed } from "../../checks/push/fixture-codegen.ts";
import { packageAt } from "../../engine/installs/installed-packages.ts";
import { type OutlinedFixture, outlineFixture } from "../../engine/outlines.ts";
import { applyEdits, type Edit, withoutUnusedImports } from "../../engine/source-edits.ts";
import type { KnownIssueReport } from "../../model/report.ts";
import { isRange } from "../../suite/conditions.ts";
import { type Fixture, filesOfLane, isCode } from "../../suite/fixtures.ts";
import { fileOfTestId } from "../../suite/known-issues.ts";
import type { Cell } from "../../suite/plan/cells.ts";
import type { Spec } from "../../suite/plan/specs.ts";
import { vocabularyOf } from "../../suite/suite.ts";
import { mapValues, unique } from "../../support/collections.ts";
import { UsageError } from "../../support/errors.ts";
import { hashData } from "../../support/hash.ts";
import { escapeRegExp } from "../../support/text.ts";
import { issuesResembled } from "../check/resemblance.ts";
import type { Input } from "../inputs/input.ts";
import { type Failure, findFailures } from "../inputs/target.ts";
import { workingCell } from "./good-release.ts";
import { filesThatMatter, withoutOurImports } from "./issue-code.ts";
import { issueText } from "./issue-text.ts";
import { withFiles } from "./minimize.ts";
import { replaceFolder } from "./output-folder.ts";
import { standaloneProject } from "./standalone.ts";

/** Leaves only the failing tests: stock tools know nothing of skips, and the others would distract. */
function withOnlyFailures(fixture: OutlinedFixture, { cell, outcome }: Failure): OutlinedFixture {
  const failing = outcome.tests.filter(({ status }) => status === "fail");
  const { tests = [], helpers = [] } = fixture.lanes[cell.lane] ?? {};
  const own = tests.filter((file) => failing.some(({ id }) => fileOfTestId(id) === file));
  // An error in a library or a generated file may show only through what the tests import.
  const isIndirect = own.length === 0 && !failing.some(({ id }) => fixture.sources.includes(id));
  const kept = isIndirect ? tests.filter((file) => outcome.tests.some(({ id }) => id === file)) : own;

  const files = { ...fixture.files };
  for (const file of kept) {
    const [outline, text = ""] = [fixture.outlines[file], files[file]];
    if (!outline) continue;
    const stays = outline.tests.filter(({ id }) => failing.some((test) => test.id === id));
    const emptied = outline.groups.filter((group) => !stays.some(({ id }) => id.startsWith(`${group.id} > `)));
    const removals = [...outline.tests.filter((test) => !stays.includes(test)), ...emptied].map(({ start, end }) => ({
      start,
      end: end + Number(text[end] === ";"),
    }));
    // To tsc, any error meets the directive. Without it, the unexpected one shows.
    const wrongErrors = failing
      .flatMap(({ diagnostics }) => diagnostics)
      .filter((each) => each.file === file && each.code !== "expected-error");
    const unmasks = outline.expectedErrors
      .filter(({ line }) => wrongErrors.some((each) => each.line === line))
      .map(
        ({ offset }): Edit => ({
          start: offset,
          end: offset + "@ts-expect-error".length,
          replacement: "should fail only with",
        }),
      );
    const edited = applyEdits(text, [...removals, ...unmasks]).replace(/\n\s*\n(\s*\n)+/g, "\n\n");
    files[file] = isIndirect ? edited : withoutUnusedImports(file, edited);
  }
  return { ...fixture, files, lanes: { [cell.lane]: { tests: kept, helpers } } };
}

/** A finding of the agreement lane becomes one file of the types lane or the runtime lane. */
function asOrdinaryCell(found: Failure): { failure: Failure; whole: OutlinedFixture } {
  const { cell, outcome, run } = found;
  const finding = outcome.tests.find(({ status, repro }) => status === "fail" && repro);
  const files = Object.fromEntries(
    Object.entries(finding?.repro ?? {}).map(([file, text]) => [file, withoutUnusedImports(file, text)]),
  );
  const lane = "repro.ts" in files ? "types" : "runtime";
  const tool = Object.fromEntries(
    Object.entries(cell.tool).filter(([name]) => (name === "typescript") === (lane === "types")),
  );
  const lanes = { [lane]: { tests: Object.keys(files), helpers: [] } };
  return {
    failure: { ...found, cell: { ...cell, lane, tool }, outcome: { ...outcome, tests: finding ? [finding] : [] } },
    whole: {
      ...run.fixtureOf(cell),
      files,
      sources: Object.keys(files),
      lanes,
      strictTests: [],
      compilesSources: false,
      functionsDir: null,
    },
  };
}

/** The oldest Node that every package of the cell admits. */
async function nodeNeededBy({ set, tool }: Cell, { installer }: Session): Promise<string> {
  const installs = await Promise.all([set, tool].map(installer.ensure));
  const minimums = installs.flatMap(({ dir, inventory }) =>
    Object.keys(inventory)
      .filter((file) => /^(@[^/]+\/)?[^/]+\/package\.json$/.test(file))
      .map((file) => Object(packageAt(path.join(dir, "node_modules", file, ".."))).engines?.node)
      .flatMap((range) => (typeof range === "string" && isRange(range) && semver.minVersion(range)?.version) || []),
  );
  return semver.rsort(minimums)[0] ?? "18.0.0";
}

async function failsWith(cell: Cell, fixture: Fixture, { suite }: Input, session: Session): Promise<boolean> {
  const outlined = outlineFixture({ ...fixture, strictTests: [] }, vocabularyOf(suite));
  let fails = false;
  await runCells(
    [cell],
    () => outlined,
    session,
    (_cell, { tests }) => {
      fails = tests.some(({ status }) => status === "fail");
    },
  );
  return fails;
}

/** Writes the first failing cell as a project for stock tools, with the text for an issue beside it. */
export async function exportRepro(
  target: Input,
  { out, good }: { out: string; good: Spec[] },
  session: Session,
): Promise<{ cell: string; node: string; warnings: string[]; knownIssues: KnownIssueReport[] }> {
  const [found] = await findFailures(target, session, "export");
  if (found.cell.lane === "package") {
    throw new UsageError("A failure of the package lane needs no repro. Its message and the version say it all.");
  }
  const { failure, whole } =
    found.cell.lane === "agreement"
      ? asOrdinaryCell(found)
      : { failure: found, whole: found.run.fixtureOf(found.cell) };
  const { outcome } = failure;
  const isFromSuite = whole.strictTests.length > 0;
  const failing = outcome.tests.filter(({ status }) => status === "fail");
  const failingFiles = failing.map(({ id }) => fileOfTestId(id));
  const functions = whole.functionsDir === null ? undefined : functionsFolderOf(whole);
  const needed = filesThatMatter(whole.files, failingFiles, functions);
  const isOtherTest = (file: string): boolean =>
    /\.(test|test-d|spec|tsd)\.\w+$/.test(file) && !Object.hasOwn(needed, file);
  const fixture = isFromSuite
    ? withOnlyFailures(whole, failure)
    : withFiles(whole, Object.fromEntries(Object.entries(whole.files).filter(([file]) => !isOtherTest(file))));
  // What only the removed tests used is now unused.
  const showsUnused = failing.some(({ diagnostics }) => diagnostics.some(({ code }) => /^TS(6133|6196)$/.test(code)));
  const { noUnusedLocals: _dropped, ...lenient } = failure.cell.compilerOptions ?? {};
  const cell = isFromSuite && !showsUnused ? { ...failure.cell, compilerOptions: lenient } : failure.cell;

  const names = failing
    .filter(({ kind }) => kind !== "file")
    .map(({ id }) => id.split(" > ").slice(1).map(escapeRegExp).join("[ >]+"));
  const pattern = isFromSuite && names.length === failing.length ? `(${unique(names).join("|")})$` : undefined;
  const generated = await generateFixture(whole, await session.installer.ensure(cell.set));
  const node = await nodeNeededBy(cell, session);
  const readsPush = Object.values(filesOfLane(fixture, cell.lane)).some((text) => text.includes("pushed.json"));
  const project = standaloneProject(
    cell,
    fixture,
    readsPush ? withPushed(whole, generated) : generated.files,
    "stock tools",
    {
      testNames: pattern,
      node,
      ...(generated.failure && { command: "convex codegen --typecheck disable" }),
    },
  );
  if (generated.failure) {
    project.warnings.push(
      "The failure is in codegen. From convex 1.28, or with components, `npm test` needs a deployment: run `npx convex dev` first.",
    );
  }
  const code = Object.fromEntries(
    Object.entries(project.sources).filter(([file]) => isCode(file) && !file.includes("_generated/")),
  );
  const shown = filesThatMatter(code, failingFiles, functions);
  const stock = withoutOurImports(shown);
  // Our assertion sees more than a few lines can. Where only it fails, the attached copy of it is imported.
  const isStock =
    hashData(stock) === hashData(shown) ||
    (await failsWith(cell, withFiles(fixture, { ...fixture.files, ...stock }), target, session));
  const working = found.cell.lane === "agreement" ? undefined : await workingCell(found, target, good, session);
  const knownIssues = issuesResembled([outcome], target, working);
  const issue = {
    ...failure,
    cell,
    node,
    working,
    knownIssues,
    code: mapValues(stock, (text, file) =>
      isStock && !text.includes("convex-compat/") ? text : String(project.files[file]),
    ),
  };
  replaceFolder(out, { ...project.files, "ISSUE.md": issueText(issue) });
  return { cell: cell.id, node, knownIssues, warnings: [...target.warnings, ...project.warnings] };
}
