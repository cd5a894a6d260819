// What `review` and `diff` cost, for the latest convex with one kind of change.
import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import path from "node:path";
import type { Session } from "../../src/checks/cells/run.ts";
import { mergeBaseTree, workingTree } from "../../src/commands/review/git.ts";
import { buildSides } from "../../src/commands/review/package-sides.ts";
import { defaultGeneration } from "../../src/suite/plan/selection.ts";
import { RunError } from "../../src/support/errors.ts";
import { writeTree } from "../../src/support/files.ts";
import { builtConvex, checkoutOf, copyOfConvex } from "./checkout.ts";
import { runHarness, suite } from "./harness.ts";
import { type Measured, measure, printRow } from "./measure.ts";
import { latest } from "./workflows.ts";

type Edits = Record<string, (text: string) => string>;

/** The latest convex with some edits. Each has a new word in it, so that no result is stored for it. */
async function candidateWith(edits: Edits, session: Session): Promise<string> {
  const folder = await copyOfConvex(latest, session);
  apply(edits, folder);
  return `convex@file:${folder}`;
}

function apply(edits: Edits, folder: string): void {
  for (const [file, edit] of Object.entries(edits)) {
    const text = readFileSync(path.join(folder, file), "utf8");
    if (edit(text) === text) throw new RunError(`The benchmark's edit no longer applies to ${file}.`);
    writeTree(folder, { [file]: edit(text) });
  }
}

const word = `w${randomUUID().slice(0, 8)}`;
const after = (start: RegExp, addition: string) => (text: string) => text.replace(start, `$& ${addition}`);
const comment = (text: string): string => `// ${word}\n${text}`;
const bump = (text: string): string =>
  text.replace(`"${latest}"`, `"${latest.replace(/\d+$/, String(Number.parseInt(word.slice(1), 16)))}"`);
const inBuilds = (file: string, edit: Edits[string]): Edits => ({
  [`dist/esm/${file}.js`]: edit,
  [`dist/cjs/${file}.js`]: edit,
});
const inTypes = (file: string, edit: Edits[string]): Edits => ({
  [`dist/esm-types/${file}.d.ts`]: edit,
  [`dist/cjs-types/${file}.d.ts`]: edit,
});

const candidates: Record<string, Edits> = {
  "only comments": {
    ...inTypes("server/registration", comment),
    ...inBuilds("server/index", comment),
    "README.md": comment,
  },
  "only the version": Object.fromEntries(
    [
      "package.json",
      "src/index.ts",
      ...["browser.bundle.js", "react.bundle.js", "cli.bundle.cjs"].map((file) => `dist/${file}`),
    ]
      .concat(Object.keys({ ...inBuilds("index", bump), ...inTypes("index", bump) }))
      .map((file) => [file, bump]),
  ),
  "only the CLI": { "dist/cli.bundle.cjs": (text) => `${text}\nvar ${word};` },
  "the body of `cronJobs().hourly`": inBuilds("server/cron", after(/^ {2}hourly\(.*\{$/m, `"${word}";`)),
  "the body of `convexToJson`": inBuilds("values/value", after(/function convexToJson\(.*\{$/m, `"${word}";`)),
  "a member of `CronJob`": inTypes("server/cron", after(/interface CronJob \{/, `${word}?: 1;`)),
  "a member of `GenericQueryCtx`": inTypes(
    "server/registration",
    after(/interface GenericQueryCtx<.*\{$/m, `${word}?: 1;`),
  ),
};

async function oneSide(): Promise<Measured<unknown>> {
  await runHarness(["run", "--profile=pr", "--with=typescript@7", "--flags=default"]);
  const afresh = await measure(() => runHarness(["run", "--profile=pr", "--no-cache"]));
  printRow("one side of `pr`, afresh", afresh, `${afresh.value.cells.length} cells`);
  return afresh;
}

/** Each base is new, so no result is stored for either side, not even an install. */
export async function reviewCandidate(session: Session): Promise<void> {
  const afresh = await oneSide();
  for (const what of [
    "only comments",
    "only the CLI",
    "the body of `cronJobs().hourly`",
    "a member of `GenericQueryCtx`",
  ]) {
    const folder = await checkoutOf(await builtConvex(latest, session, { "dist/unique.js": `"${randomUUID()}";` }));
    apply(candidates[what] ?? {}, folder);
    // Builds are stored, and not counted.
    await buildSides(
      { name: "convex", folder: "." },
      await mergeBaseTree(folder, "HEAD"),
      await workingTree(folder),
      [],
      session,
    );
    const review = await measure(() => runHarness(["review", "--against=HEAD"], folder));
    const share = Math.round((100 * review.seconds) / afresh.seconds);
    printRow(`\`review\`, ${what} changed`, review, `${share}% of one side; ${review.value.cells.length} cells`);
  }
}

export async function diffCandidate(session: Session): Promise<void> {
  const base = `convex@${latest}`;
  const afresh = await oneSide();
  await runHarness(["diff", "--base", base, "--head", base]);
  for (const [what, edits] of Object.entries(candidates)) {
    const head = await candidateWith(edits, session);
    const diff = await measure(() => runHarness(["diff", "--base", base, "--head", head]));
    const share = Math.round((100 * diff.seconds) / afresh.seconds);
    printRow(
      `\`diff\` on \`pr\`, ${what} changed`,
      diff,
      `${share}% of one side; ${diff.value.timing.storedCells} cells reused`,
    );
  }
}

/** What old against new adds to the `diff` of the latest release. Its result is stored, so the rest runs without it. */
export async function generatedPrograms(session: Session): Promise<void> {
  const base = `convex@${suite.lock[`convex@<${latest}`]}`;
  await runHarness(["diff", "--base", base, "--head", base]);
  const args = ["diff", "--base", base, "--head", await candidateWith(candidates["only the version"] ?? {}, session)];
  await runHarness([...args, "--lane=behaviour", "--runs=1"]);
  const afresh = await measure(() => runHarness([...args, "--lane=behaviour", "--no-cache"]));
  // A few programs more, so that the result is not stored, and only the base's part of it is.
  const programs = await measure(() =>
    runHarness([...args, "--lane=behaviour", `--runs=${defaultGeneration.runs + 1}`]),
  );
  const rest = await measure(() => runHarness(args));
  printRow(`\`diff\` from ${base} to ${latest} without the generated programs, base stored`, rest);
  const share = ({ seconds }: Measured<unknown>): string => `${Math.round((100 * seconds) / rest.seconds)}% of that`;
  printRow("the generated programs, base stored", programs, share(programs));
  printRow("the generated programs, both sides", afresh, share(afresh));
}

export async function ecosystem(session: Session): Promise<void> {
  const args = ["diff", "--profile=ecosystem", `--base=convex@${latest}`];
  await runHarness([...args, `--head=convex@${latest}`]);
  const head = await candidateWith(
    { ...candidates["a member of `GenericQueryCtx`"], ...candidates["the body of `convexToJson`"] },
    session,
  );
  const diff = await measure(() => runHarness([...args, `--head=${head}`]));
  printRow("`diff` on `ecosystem`, base stored", diff, `${diff.value.cells.length} cells`);
}
