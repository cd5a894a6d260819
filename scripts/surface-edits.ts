// Scores the comparison of surfaces on seeded edits to real declarations. See docs/measurements.md.
import { Command } from "commander";
import { addExecutionOptions, type ExecutionOptions, wholeNumber } from "../src/commands/shared/options.ts";
import { withSession } from "../src/commands/shared/session.ts";
import { loadSuite, shippedMatrixFile } from "../src/suite/suite.ts";
import { groupsOf } from "../src/support/collections.ts";
import { drawTrials, isWrong, judgeTrials, type Outcome } from "./surface/trials.ts";

const command = new Command("npm run surface-edits --")
  .argument("[filter...]", "part of a kind's name")
  .option("--each <n>", "edits of each kind", wholeNumber, 6)
  .option("--seed <n>", "picks the edits", wholeNumber, 1);
addExecutionOptions(command).parse();
const options = command.opts<ExecutionOptions & { each: number; seed: number }>();
const states = ["error", "warning", "unproven", "compatible", "unlisted"];

function row(title: string, outcomes: Outcome[]): string {
  return `| ${[title, outcomes.length, ...states.map((state) => outcomes.filter((each) => each.state === state).length)].join(" | ")} |`;
}

await withSession(options, async (session) => {
  const suite = loadSuite(shippedMatrixFile);
  const drawn = await drawTrials(
    ["convex", "convex-helpers", "convex-test"],
    options.seed,
    options.each,
    suite,
    session,
  );
  const trials = drawn.filter(
    ({ kind }) => command.args.length === 0 || command.args.some((filter) => kind.includes(filter)),
  );
  const outcomes = await judgeTrials(trials, suite, session);
  console.log(`| Edit | Tried | ${states.join(" | ")} |\n|---|${"--:|".repeat(states.length + 1)}`);
  for (const half of groupsOf(outcomes, ({ trial }) => String(trial.isBreaking))) {
    for (const same of groupsOf(half, ({ trial }) => trial.kind)) console.log(row(same[0].trial.kind, same));
    console.log(row(`**All ${half[0].trial.isBreaking ? "breaking" : "harmless"}**`, half));
  }
  for (const same of groupsOf(outcomes, ({ trial }) => trial.name)) console.log(row(`In ${same[0].trial.name}`, same));
  for (const outcome of outcomes.filter((each) => isWrong(each) || each.state === "unproven")) {
    const { trial, state, changes } = outcome;
    console.log(`\n${isWrong(outcome) ? "WRONG, " : ""}${state}: ${trial.kind}, at ${trial.file}:${trial.line}`);
    for (const { name, summary, witness } of changes.slice(0, 3))
      console.log(`  ${name}: ${summary}${witness ? `\n${witness.code}` : ""}`);
  }
  process.exitCode = outcomes.some(isWrong) ? 1 : 0;
});
