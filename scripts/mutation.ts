// Scores the suite against mutants of the published convex. See docs/measurements.md.
import { Command } from "commander";
import { addExecutionOptions, type ExecutionOptions, wholeNumber } from "../src/commands/shared/options.ts";
import { withSession } from "../src/commands/shared/session.ts";
import { groupsOf } from "../src/support/collections.ts";
import { createJudge, type Verdict } from "./coverage/judge.ts";
import { describeMutant, drawn, type Mutant } from "./coverage/mutants.ts";
import { declarations, javascript } from "./coverage/targets.ts";
import { createWorkbench } from "./coverage/workbench.ts";

const command = new Command("npm run mutation --")
  .argument("[filter...]", "part of a mutant's id")
  .option("--javascript", "mutate the JavaScript, and not the declarations")
  .option("--sample <n>", "judge this many mutants, and not all", wholeNumber)
  .option("--seed <n>", "picks the sample", wholeNumber, 1);
addExecutionOptions(command).parse();
const options = command.opts<ExecutionOptions & { sample?: number; seed: number; javascript?: boolean }>();
const target = options.javascript ? javascript : declarations;
const filters = command.args;

await withSession(options, async (session) => {
  const benches = await Promise.all(Array.from({ length: options.jobs }, () => createWorkbench(session, target)));
  const { root = "", convexVersion } = benches[0] ?? {};
  const all = target.derive(root);
  const sample = drawn([...all.keys()], options.seed)
    .filter(({ id }) => filters.length === 0 || filters.some((filter) => id.includes(filter)))
    .slice(0, options.sample);

  const counted = sample.filter((mutant) => all.get(mutant) === undefined);
  const verdicts = new Map<Mutant, Verdict>();
  const queue = counted.values();
  await Promise.all(
    benches.map(async (bench) => {
      const judge = await createJudge(session, bench, target);
      for (const mutant of queue) {
        verdicts.set(mutant, await judge(mutant));
        session.progress.say(`[${verdicts.size}/${counted.length}] ${verdicts.get(mutant)}: ${mutant.id}`);
      }
    }),
  );

  const having = (verdict: Verdict): Mutant[] => counted.filter((mutant) => verdicts.get(mutant) === verdict);
  const survivors = having("survived").map((mutant) => `  ${describeMutant(mutant, root)}`);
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
      `\nKilled: ${score(counted.length)}`,
      ...groupsOf(
        [...verdicts.values()].filter((each) => each.startsWith("killed by")),
        String,
      ).map((same) => `  ${same.length} ${same[0]}`),
      `Raw, with the excluded as survivors: ${score(sample.length)}`,
    ].join("\n"),
  );
});
