// Checks that `review`, which starts from the change, finds each error that `diff` finds. See docs/measurements.md.
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { Command } from "commander";
import { defaultExecution, wholeNumber } from "../src/commands/shared/options.ts";
import { withSession } from "../src/commands/shared/session.ts";
import type { Finding } from "../src/model/finding.ts";
import type { Report } from "../src/model/report.ts";
import { builtConvex, checkoutOf } from "./bench/checkout.ts";
import { runHarness, suite } from "./bench/harness.ts";
import { describeMutant, drawn } from "./coverage/mutants.ts";
import { declarations, javascript } from "./coverage/targets.ts";

const command = new Command("npm run review-check --")
  .argument("[option...]", "given to both commands, such as --fixture=values")
  .allowUnknownOption()
  .option("--edits <n>", "seeded edits of the declarations, and as many of the JavaScript", wholeNumber, 20)
  .option("--draw <seed>", "the seed of the edits", wholeNumber, 1)
  .option("--in <pattern>", "only edit files that match", "")
  .option("--releases <version...>", "in place of edits: releases of convex, each against the one before it", [])
  .parse();
const options = command.opts<{ edits: number; draw: number; in: string; releases: string[] }>();
const errorsOf = ({ findings = [] }: Report & { findings?: Finding[] }): string[] =>
  findings.filter(({ level }) => level === "error").map(({ kind, subject }) => `${kind} ${subject.name}`);

await withSession(defaultExecution, async (session) => {
  async function compare(title: string, base: string, checkout: string): Promise<void> {
    const review = await runHarness(["review", "--against=HEAD", ...command.args], checkout);
    const sides = [`--base=convex@file:${base}`, `--head=convex@file:${checkout}`];
    const diff = await runHarness(["diff", ...sides, "--fail-on=error", ...command.args]);
    const missed = errorsOf(diff).filter((error) => !errorsOf(review).includes(error));
    if (missed.length > 0) process.exitCode = 1;
    const cells = `${review.cells.length} of ${diff.cells.length} cells`;
    console.log(`${errorsOf(diff).length} errors, ${missed.length} missed, ${cells}: ${title}`);
    for (const error of missed) console.log(`  MISSED: ${error}`);
  }

  for (const [index, release] of options.releases.slice(1).entries()) {
    const before = options.releases[index] ?? "";
    const checkout = await checkoutOf(await builtConvex(before, session));
    for (const entry of readdirSync(checkout))
      if (!entry.startsWith(".git")) rmSync(path.join(checkout, entry), { recursive: true });
    cpSync(await builtConvex(release, session), checkout, { recursive: true });
    await compare(release, await builtConvex(before, session), checkout);
  }
  if (options.releases.length > 0) return;

  const latest = suite.lock["convex@latest"] ?? "";
  const [base, checkout] = [await builtConvex(latest, session), await checkoutOf(await builtConvex(latest, session))];
  for (const { folder, derive } of [declarations, javascript]) {
    const root = path.join(base, folder);
    const mutants = [...derive(root)].flatMap(([mutant, exclusion]) =>
      !exclusion && new RegExp(options.in).test(mutant.file) ? [mutant] : [],
    );
    for (const mutant of drawn(mutants, options.draw).slice(0, options.edits)) {
      const file = path.join(checkout, folder, mutant.file);
      const original = readFileSync(file, "utf8");
      writeFileSync(file, original.slice(0, mutant.start) + mutant.replacement + original.slice(mutant.end));
      await compare(describeMutant(mutant, root), base, checkout);
      writeFileSync(file, original);
    }
  }
});
