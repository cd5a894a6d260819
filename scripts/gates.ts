// Runs every gated test on the release just below its gate. A gate is for an API that did not exist, so a test that
// fails there for another reason may hide a defect, which belongs in a known issue. See docs/measurements.md.

import { Command } from "commander";
import pLimit from "p-limit";
import semver from "semver";
import type { TestResult } from "../src/checks/cells/lane.ts";
import { prepareRun } from "../src/checks/cells/run.ts";
import { addExecutionOptions, type ExecutionOptions } from "../src/commands/shared/options.ts";
import { withSession } from "../src/commands/shared/session.ts";
import { filesOfLane } from "../src/suite/fixtures.ts";
import type { Cell } from "../src/suite/plan/cells.ts";
import { selectProfile } from "../src/suite/plan/selection.ts";
import { loadSuite, shippedMatrixFile } from "../src/suite/suite.ts";
import { groupsOf, uniqueBy } from "../src/support/collections.ts";
import { truncated } from "../src/support/text.ts";

const command = addExecutionOptions(
  new Command("npm run gates --").argument("[version...]", "only these gates"),
).parse();
const suite = loadSuite(shippedMatrixFile);

/** How a compiler or a test says that a name is missing. */
const absence = /^TS(2305|2339|2353|2551|2554|2694|2724|2307)|is not a function|does not provide an export/;

const gates = suite.fixtures.flatMap((fixture) =>
  (["types", "runtime"] as const).flatMap((lane) =>
    Object.values(filesOfLane(fixture, lane)).flatMap((text) =>
      [...text.matchAll(/[{,] "?(convex(?:-test|-helpers)?)"?: ">=([\d.]+)"/g)].map(([, name = "", version = ""]) => ({
        fixture: fixture.name,
        lane,
        name,
        version,
      })),
    ),
  ),
);

await withSession(command.opts<ExecutionOptions>(), async (session) => {
  const wanted = uniqueBy(gates, JSON.stringify).filter(
    ({ version }) => command.args.length === 0 || command.args.includes(version),
  );
  const lines = await pLimit(session.jobs).map(
    groupsOf(wanted, ({ name, version }) => `${name}@${version}`),
    async (group) => {
      const [{ name, version }] = group;
      const below = semver.maxSatisfying((await session.source.versions(name)).versions, `<${version}`) ?? version;
      const overrides = {
        convex: [suite.lock["convex@latest"] ?? "latest"],
        typescript: [suite.lock["typescript@7"] ?? "7"],
        [name]: [below],
      };
      const run = await prepareRun(
        suite,
        { ...selectProfile("pr"), fixtures: group.map(({ fixture }) => fixture), flags: ["default"], overrides },
        session.source,
      );
      const cells = run.cells.filter(
        (cell) => !cell.skip && group.some(({ fixture, lane }) => fixture === cell.fixture && lane === cell.lane),
      );
      const resultsOf = async (some: Cell[]): Promise<TestResult[]> => {
        const tests: TestResult[] = [];
        // A stored result is keyed on the real versions.
        await run.execute(some, { ...session, useStoredResults: false, discardsResults: true }, (_cell, result) =>
          tests.push(...result.tests),
        );
        return tests;
      };
      const skipped = new Set(
        (await resultsOf(cells)).filter(({ reason }) => reason === `needs ${name} >=${version}`).map(({ id }) => id),
      );
      const ungated = await resultsOf(
        cells.map((cell) => ({ ...cell, packages: { ...cell.packages, [name]: version } })),
      );
      const isMissing = ({ diagnostics }: TestResult): boolean =>
        diagnostics.some(({ code, message }) => absence.test(`${code} ${message}`));
      const lacksImport = (id: string): boolean =>
        ungated.some((test) => test.kind === "file" && id.startsWith(test.id) && isMissing(test));
      return ungated
        .filter((test) => skipped.has(test.id) && test.status !== "skip" && !isMissing(test) && !lacksImport(test.id))
        .map(
          ({ id, diagnostics: [first] }) =>
            `${name}@${below}: ${id}\n  ${first ? truncated(`${first.code}: ${first.message}`.replace(/\s+/g, " "), 300) : "passes"}`,
        );
    },
  );
  console.log(
    [...lines.flat(), `${wanted.length} gates tried. ${lines.flat().length} tests do not fail on a missing name.`].join(
      "\n",
    ),
  );
});
