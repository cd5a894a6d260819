// Checks that `review`, which starts from the change, finds each error that `diff` finds. See docs/measurements.md.
import { cpSync, readdirSync, rmSync } from "node:fs";
import path from "node:path";
import { Command } from "commander";
import { defaultExecution, wholeNumber } from "../src/commands/shared/options.ts";
import { withSession } from "../src/commands/shared/session.ts";
import type { Finding } from "../src/model/finding.ts";
import type { Report } from "../src/model/report.ts";
import { unique } from "../src/support/collections.ts";
import { RunError } from "../src/support/errors.ts";
import { readTree, writeTree } from "../src/support/files.ts";
import { builtConvex, checkoutOf } from "./bench/checkout.ts";
import { reportOf, suite } from "./bench/harness.ts";
import { describeMutant, drawn } from "./coverage/mutants.ts";
import { type Edit, narrowEdits } from "./coverage/narrow-edits.ts";
import { declarations, javascript } from "./coverage/targets.ts";

const command = new Command("npm run review-check --")
  .argument("[option...]", "given to both commands, such as --fixture=values")
  .allowUnknownOption()
  .option("--candidates <n>", "each has one edit of the declarations and one of the JavaScript", wholeNumber, 20)
  .option("--from <n>", "the candidate to start at, to go on with a run that was cut short", wholeNumber, 1)
  .option("--draw <seed>", "the seed of the edits", wholeNumber, 1)
  .option("--in <pattern>", "draw edits of the declarations only from files that match", "")
  .option("--releases <version...>", "in place of edits: releases of convex, each against the one before it", [])
  .parse();
const options = command.opts<{ candidates: number; from: number; draw: number; in: string; releases: string[] }>();
/** With those that share a cause, since which of them leads depends on the compilers that ran. */
const errorsOf = ({ findings = [] }: Report & { findings?: Finding[] }): string[] =>
  findings
    .flatMap((each) => [each, ...(each.others ?? [])])
    .filter(({ level }) => level === "error")
    .map(({ kind, subject }) => `${kind} ${subject.name}`);

function whereItFails({ cells }: Report): string {
  const failing = cells.filter(({ status, lane }) => status === "fail" && lane === "types");
  const axes = [failing.map(({ typescript }) => typescript), failing.map(({ flags }) => flags)];
  return failing.length > 0 ? ` (fails on ${axes.map((each) => unique(each).join(" ")).join(", under ")})` : "";
}

await withSession(defaultExecution, async (session) => {
  async function compare(title: string, base: string, checkout: string): Promise<void> {
    const review = await reportOf(["review", "--against=HEAD", ...command.args], checkout);
    const sides = [`--base=convex@file:${base}`, `--head=convex@file:${checkout}`];
    const diff = await reportOf(["diff", ...sides, "--fail-on=error", ...command.args]);
    const missed = errorsOf(diff).filter((error) => !errorsOf(review).includes(error));
    if (missed.length > 0) process.exitCode = 1;
    const cells = `${review.cells.length} of ${diff.cells.length} cells`;
    console.log(`${errorsOf(diff).length} errors, ${missed.length} missed, ${cells}${whereItFails(diff)}: ${title}`);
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
  function drawnFrom({ folder, derive }: typeof declarations, pattern = ""): Edit[] {
    const root = path.join(base, folder);
    const mutants = [...derive(root)].flatMap(([mutant, exclusion]) =>
      !exclusion && new RegExp(pattern).test(mutant.file) ? [mutant] : [],
    );
    return drawn(mutants, options.draw)
      .slice(0, options.candidates)
      .map((mutant) => ({
        title: describeMutant(mutant, root),
        file: path.join(folder, mutant.file),
        apply: (text) => text.slice(0, mutant.start) + mutant.replacement + text.slice(mutant.end),
      }));
  }

  // The two kinds reach different cells, so one does not stand in for the other.
  const ofTypes = [...narrowEdits, ...drawnFrom(declarations, options.in)];
  for (const [index, ofCode] of drawnFrom(javascript)
    .entries()
    .drop(options.from - 1)) {
    const edits = [ofTypes[index] ?? [], ofCode].flat();
    const originals = readTree(
      base,
      edits.map(({ file }) => file),
    );
    for (const { title, file, apply } of edits) {
      const text = originals[file] ?? "";
      if (apply(text) === text) throw new RunError(`This edit no longer applies: ${title}.`);
      writeTree(checkout, { [file]: apply(text) });
    }
    await compare([`candidate ${index + 1}`, ...edits.map(({ title }) => title)].join("\n  "), base, checkout);
    writeTree(checkout, originals);
  }
});
