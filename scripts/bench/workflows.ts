// What a user waits for: a rerun, a save under --watch, the agreement lane, and a suite ten times the size.
import { randomUUID } from "node:crypto";
import { on } from "node:events";
import { appendFileSync, cpSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import type { Readable } from "node:stream";
import { packageRoot } from "../../bin/lib/package-root.js";
import { makeScratch } from "../../src/engine/cache.ts";
import type { Report } from "../../src/model/report.ts";
import { RunError } from "../../src/support/errors.ts";
import { formatJson, writeTree } from "../../src/support/files.ts";
import { killTree, startProcess } from "../../src/support/processes.ts";
import { launcher, runHarness, suite } from "./harness.ts";
import { type Measured, measure, printRow, ratio } from "./measure.ts";

export const latest = suite.lock["convex@latest"] ?? "";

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
