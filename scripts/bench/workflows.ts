// What a user waits for: a rerun, a save under --watch, a diff, the agreement lane, and a suite ten times the size.
import { randomUUID } from "node:crypto";
import { on } from "node:events";
import { appendFileSync, cpSync, readFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import type { Readable } from "node:stream";
import { packageRoot } from "../../bin/lib/package-root.js";
import type { Session } from "../../src/checks/cells/run.ts";
import { makeScratch } from "../../src/engine/cache.ts";
import type { Report } from "../../src/model/report.ts";
import { defaultGeneration } from "../../src/suite/plan/selection.ts";
import { RunError } from "../../src/support/errors.ts";
import { formatJson, writeTree } from "../../src/support/files.ts";
import { killTree, startProcess } from "../../src/support/processes.ts";
import { launcher, runHarness, suite } from "./harness.ts";
import { type Measured, measure, printRow, ratio } from "./measure.ts";

const latest = suite.lock["convex@latest"] ?? "";

function copyOfSuite(parts: string[]): string {
  // Outside the cache, which --watch ignores.
  const folder = makeScratch(tmpdir());
  for (const part of ["matrix.json", "matrix.lock.json", ...parts]) {
    cpSync(path.join(packageRoot, part), path.join(folder, part), { recursive: true });
  }
  return folder;
}

export async function rerun(): Promise<void> {
  await runHarness(["run"]);
  const again = await measure(() => runHarness(["run", "--offline"]));
  printRow("`run` with nothing changed", again, `${again.value.timing.storedCells} stored cells`);
}

/** Long enough for a first round with nothing installed. */
const watchTimeoutMs = 900_000;

async function printed(stream: Readable, pattern: RegExp): Promise<string> {
  let text = "";
  for await (const [chunk] of on(stream, "data", { close: ["close"], signal: AbortSignal.timeout(watchTimeoutMs) })) {
    text += chunk;
    if (pattern.test(text)) return text;
  }
  throw new RunError(`--watch ended before it printed ${pattern}:\n${text}`);
}

export async function watchEdit(): Promise<void> {
  const cwd = copyOfSuite(["convex", "fixtures", "type-tests", "runtime-tests", "known-issues", "dialects"]);
  const child = startProcess(process.execPath, [launcher, "--watch"], { cwd, stdio: ["ignore", "ignore", "pipe"] });
  const stderr = child.stderr as Readable;
  await printed(stderr, /Watching/);
  const round = printed(stderr, /Watching/);
  appendFileSync(path.join(cwd, "type-tests/optional-fields/shapes.test-d.ts"), `// ${randomUUID()}\n`);
  const first = await measure(() => printed(stderr, /^\[\d+/m));
  printRow(
    "first verdict after a save under `--watch`",
    first,
    `${(await round).match(/^\[\d+/gm)?.length} cells rerun`,
  );
  killTree(child);
}

type Edits = Record<string, (text: string) => string>;

/** The latest convex with some edits. Each has a new word in it, so that no result is stored for it. */
async function candidateWith(edits: Edits, session: Session): Promise<string> {
  const folder = makeScratch();
  const { dir } = await session.installer.ensure({ convex: { version: latest } });
  cpSync(path.join(dir, "node_modules", "convex"), folder, { recursive: true });
  for (const [file, edit] of Object.entries(edits)) {
    const text = readFileSync(path.join(folder, file), "utf8");
    if (edit(text) === text) throw new RunError(`The benchmark's edit no longer applies to ${file}.`);
    writeTree(folder, { [file]: edit(text) });
  }
  return `convex@file:${folder}`;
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

export async function diffCandidate(session: Session): Promise<void> {
  const base = `convex@${latest}`;
  await runHarness(["run", "--profile=pr", "--with=typescript@7", "--flags=default"]);
  const afresh = await measure(() => runHarness(["run", "--profile=pr", "--no-cache"]));
  printRow("one side of `pr`, afresh", afresh, `${afresh.value.cells.length} cells`);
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

export async function agreement(): Promise<void> {
  const args = ["run", "--profile=full", "--lane=agreement", "--fixture=zod4", `--with=convex@${latest}`];
  await runHarness([...args, "--runs=1"]);
  printRow(
    "agreement lane, 1,000 Zod 4 schemas",
    await measure(() => runHarness([...args, "--runs=1000", "--no-cache"])),
  );
}

export async function scale(): Promise<void> {
  const runCopies = async (copies: number): Promise<Measured<Report>> => {
    const cwd = copyOfSuite([]);
    for (let index = 0; index < copies; index++) {
      cpSync(path.join(packageRoot, "fixtures/values/fixture.json"), path.join(cwd, `fixtures/v${index}/fixture.json`));
      const file = (fixture: string): string => `type-tests/${fixture}/validators.test-d.ts`;
      cpSync(path.join(packageRoot, file("values")), path.join(cwd, file(`v${index}`)));
    }
    const axes = { convex: ["latest"], typescript: ["5.9"], flags: ["default", "exact"] };
    writeTree(cwd, { "matrix.json": formatJson({ axes, support: suite.matrix.support }) });
    await runHarness(["run", "--fixture=v0"], cwd);
    return measure(() => runHarness(["run", "--no-cache"], cwd));
  };
  const [small, large] = [await runCopies(2), await runCopies(20)];
  printRow("2 copies of a fixture", small, `${small.value.cells.length} cells`);
  printRow(
    "20 copies",
    large,
    `${ratio(large.seconds, small.seconds)} the time, ${ratio(large.megabytes, small.megabytes)} the memory`,
  );
}
