// Scores `diff` against mutants of the JavaScript of convex and its two companions. See docs/measurements.md.

import { cpSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { Command } from "commander";
import { resultsOf } from "../src/checks/all.ts";
import { diff } from "../src/commands/diff/compare.ts";
import { addExecutionOptions, type ExecutionOptions, wholeNumber } from "../src/commands/shared/options.ts";
import { withSession } from "../src/commands/shared/session.ts";
import { withScratch } from "../src/engine/cache.ts";
import type { Report } from "../src/model/report.ts";
import { verdictOf } from "../src/model/verdict.ts";
import { defaultGeneration, selectProfile } from "../src/suite/plan/selection.ts";
import { parseSpec } from "../src/suite/plan/specs.ts";
import { loadSuite, shippedMatrixFile } from "../src/suite/suite.ts";
import { groupsOf } from "../src/support/collections.ts";
import { additionOperators } from "./coverage/addition-operators.ts";
import { describeMutant, drawn } from "./coverage/mutants.ts";
import { javascript, javascriptMutants } from "./coverage/targets.ts";

const command = new Command("npm run behaviour-mutation --")
  .argument("[filter...]", "part of a mutant's id")
  .option("--sample <n>", "how many mutants of each package", wholeNumber, 50)
  .option("--seed <n>", "picks the sample", wholeNumber, 1)
  .option("--package <name>", "only this one")
  .option("--runs <n>", "as for `diff`", wholeNumber, defaultGeneration.runs)
  .option("--additions", "add fields and methods, in place of mutating")
  .option("--generated-only", "do not run the suite on what the generated programs let through");
addExecutionOptions(command).parse();
const options = command.opts<
  ExecutionOptions & {
    sample: number;
    seed: number;
    runs: number;
    package?: string;
    generatedOnly?: boolean;
    additions?: boolean;
  }
>();

const suite = loadSuite(shippedMatrixFile);
const convex = suite.lock["convex@latest"];
const besideConvex = (name: string): string | null | undefined =>
  Object.entries(suite.lock).find(([key]) => key.startsWith(`${name}@`) && key.endsWith(`convex@${convex}`))?.[1];

// The libraries, without the command lines, the helpers of their own tests, and convex's bundled copy of `ws`.
const packages = [
  {
    name: "convex",
    version: convex,
    files: /^dist\/esm\/(values|server|browser|react|nextjs)\/(?!simple_client-node)/,
  },
  { name: "convex-test", version: besideConvex("convex-test"), files: /^dist\// },
  { name: "convex-helpers", version: besideConvex("convex-helpers"), files: /^dist\/(?!cli|test\/)/ },
];

/** The others seldom notice, and cost minutes. Leaving them out can only lower the score. */
function fixturesFor(name: string, file: string): string[] {
  if (name === "convex") return javascript.fixturesFor(file.replace("dist/esm/", "").replace("nextjs", "browser"));
  if (name === "convex-test") return ["functions", "database", "values"];
  return [/zod[34]/.exec(file)?.[0] ?? (/react|browser|cors|hono/.test(file) ? "helpers-web" : "helpers")];
}

await withSession(options, async (session) => {
  for (const { name, version, files } of packages) {
    if (options.package && options.package !== name) continue;
    const install = await session.installer.ensure({ [name]: { version: String(version) } });
    const published = path.join(install.dir, "node_modules", name);
    const all = javascriptMutants(published, files, options.additions ? additionOperators : undefined);
    const counted = [...all.keys()].filter((mutant) => all.get(mutant) === undefined);
    const sample = drawn(counted, options.seed)
      .slice(0, options.sample)
      .filter(({ id }) => command.args.length === 0 || command.args.some((filter) => id.includes(filter)));

    const outcomes = await withScratch(async (copy) => {
      cpSync(published, copy, { recursive: true });
      const sides = { base: parseSpec(`${name}@${version}`), head: parseSpec(`${name}@file:${copy}`) };
      const compare = (lane: string, fixtures: string[]): Promise<Report> => {
        const settings = { ...sides, lanes: [lane], budgetPercent: 20, failOnChange: false, accepted: [] };
        return diff(
          suite,
          {
            ...selectProfile("pr"),
            lanes: ["runtime"],
            fixtures,
            generation: { ...defaultGeneration, runs: options.runs },
          },
          settings,
          { ...session, bails: true },
          [],
        );
      };
      async function judge(file: string): Promise<string> {
        const generated = await compare("behaviour", []);
        if (verdictOf(resultsOf(generated)).exitCode === 1) return "error, by a generated program";
        const tested = options.generatedOnly ? generated : await compare("runtime", fixturesFor(name, file));
        const { exitCode } = verdictOf(resultsOf(tested));
        if (exitCode !== 0) return exitCode === 1 ? "error, by the suite" : "NOT CHECKED";
        const findings = [generated, tested].flatMap(resultsOf).flatMap((each) => each.findings);
        const shown = ["behaviour-untyped", "behaviour-extended", "exact-assertion"].flatMap(
          (kind) => findings.find((each) => each.kind === kind) ?? [],
        );
        if (shown[0]) return `${shown[0].level}, as ${shown[0].kind}`;
        const [{ changedFunctions = 0, unexecuted = [], differences = [] } = {}] =
          generated.comparison?.candidate?.behaviours ?? [];
        if (differences.length > 0) return "listed as wording";
        if (changedFunctions === 0) return "NOT LISTED";
        return unexecuted.length > 0 ? "listed as never executed" : "listed as changed";
      }
      const found: string[] = [];
      for (const mutant of sample) {
        const original = readFileSync(path.join(published, mutant.file), "utf8");
        const write = (text: string): void => writeFileSync(path.join(copy, mutant.file), text);
        write(original.slice(0, mutant.start) + mutant.replacement + original.slice(mutant.end));
        found.push(await judge(mutant.file));
        write(original);
        console.log(`${found.at(-1)}: ${name} ${describeMutant(mutant, published)}`);
      }
      return found;
    });
    console.log(`\n${name} ${version}: ${sample.length} of ${counted.length} mutants (seed ${options.seed})`);
    for (const same of groupsOf(outcomes.sort(), String)) console.log(`  ${same.length} ${same[0]}`);
  }
});
