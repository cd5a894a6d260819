// Scores the type tests against mutants of the published convex declarations. See docs/mutation.md.
import { readFileSync } from "node:fs";
import path from "node:path";
import { Command } from "commander";
import type ts from "typescript";
import { addExecutionOptions, type ExecutionOptions, wholeNumber } from "../src/cli/options.ts";
import { withSession } from "../src/cli/session.ts";
import { groupsOf } from "../src/support/collections.ts";
import { listFiles } from "../src/support/files.ts";
import { hashBytes } from "../src/support/hash.ts";
import { exclusionOf } from "./coverage/exclusions.ts";
import { createJudge, judgingFlags, type Verdict } from "./coverage/judge.ts";
import { type Mutant, mutantsOf } from "./coverage/mutants.ts";
import { programOf, reachableStatements } from "./coverage/public-api.ts";
import { createWorkbench, entryPoints } from "./coverage/workbench.ts";

const command = new Command("npm run mutation --")
  .argument("[filter...]", "part of a mutant's id")
  .option("--sample <n>", "judge this many mutants, and not all", wholeNumber)
  .option("--seed <n>", "picks the sample", wholeNumber, 1);
addExecutionOptions(command).parse();
const options = command.opts<ExecutionOptions & { sample?: number; seed: number }>();
const filters = command.args;

/** Every mutant, and for each the reason to exclude it, if it has one. */
function deriveMutants(declarations: string): Map<Mutant, string | undefined> {
  const files = listFiles(declarations).filter(
    (file) => file.endsWith(".d.ts") && entryPoints.includes(file.split("/")[0] ?? ""),
  );
  const program = programOf(
    declarations,
    files.map((file) => path.join(declarations, file)),
  );
  const reachable = reachableStatements(program, declarations);
  const mutants = files.flatMap((file) =>
    mutantsOf(program.getSourceFile(path.join(declarations, file)) as ts.SourceFile, file),
  );
  const reasonOf = (mutant: Mutant): string | undefined =>
    reachable.has(mutant.statement) ? exclusionOf("mutants", mutant.id) : "unreachable: no public export leads to it";
  return new Map(mutants.map((mutant) => [mutant, reasonOf(mutant)]));
}

function describeMutant({ id, file, line, start, end, replacement }: Mutant, declarations: string): string {
  const brief = (text: string): string =>
    text
      .replace(/\/\*[\s\S]*?\*\//g, "")
      .replace(/\s+/g, " ")
      .slice(0, 60) || "(nothing)";
  const before = readFileSync(path.join(declarations, file), "utf8").slice(start, end);
  return `  ${id} (line ${line}): ${brief(before)} -> ${brief(replacement)}`;
}

await withSession(options, async (session) => {
  const benches = await Promise.all(Array.from({ length: options.jobs }, () => createWorkbench(session, judgingFlags)));
  const { declarations = "", convexVersion } = benches[0] ?? {};
  const all = deriveMutants(declarations);
  const lot = ({ id }: Mutant): string => hashBytes(`${options.seed} ${id}`);
  const sample = [...all.keys()]
    .filter(({ id }) => filters.length === 0 || filters.some((filter) => id.includes(filter)))
    .sort((a, b) => (lot(a) < lot(b) ? -1 : 1))
    .slice(0, options.sample);

  const counted = sample.filter((mutant) => all.get(mutant) === undefined);
  const verdicts = new Map<Mutant, Verdict>();
  const queue = counted.values();
  await Promise.all(
    benches.map(async (bench) => {
      const judge = await createJudge(session, bench);
      for (const mutant of queue) {
        verdicts.set(mutant, await judge(mutant));
        session.progress.say(`[${verdicts.size}/${counted.length}] ${verdicts.get(mutant)}: ${mutant.id}`);
      }
    }),
  );

  const having = (verdict: Verdict): Mutant[] => counted.filter((mutant) => verdicts.get(mutant) === verdict);
  const survivors = having("survived").map((mutant) => describeMutant(mutant, declarations));
  const killed = counted.length - survivors.length;
  const score = (total: number): string => `${killed} of ${total} (${((100 * killed) / total).toFixed(1)}%)`;
  const excluded = groupsOf(
    sample.flatMap((mutant) => all.get(mutant) ?? []),
    String,
  );
  console.log(
    [
      `convex ${convexVersion}: ${all.size} mutants, ${sample.length} in the sample (seed ${options.seed})`,
      `\nSurvivors: ${survivors.length}`,
      ...survivors.sort(),
      `\nExcluded: ${sample.length - counted.length}`,
      ...excluded.map((reasons) => `  ${reasons.length} ${reasons[0]}`),
      `\nKilled: ${score(counted.length)}, ${having("killed by lib-check").length} of them by lib-check alone`,
      `Raw, with the excluded as survivors: ${score(sample.length)}`,
    ].join("\n"),
  );
});
