// `check` on an installed project, against running its own tsc and vitest before and after the upgrade.
import { cpSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { packageRoot } from "../../bin/lib/package-root.js";
import { RunError } from "../../src/support/errors.ts";
import { formatJson, writeTree } from "../../src/support/files.ts";
import { makeScratch } from "../../src/workspace/cache.ts";
import { runNpm } from "../../src/workspace/npm.ts";
import { launcher, runHarness, runNode, suite } from "./harness.ts";
import { measure, printRow, ratio } from "./measure.ts";

/** The shipped app with its round trips, as a project of its own. */
async function installedApp(): Promise<string> {
  const folder = makeScratch(tmpdir());
  for (const part of ["convex", "runtime-tests/app"])
    cpSync(path.join(packageRoot, part), path.join(folder, part), { recursive: true });
  const locked = (name: string, selector: string): object => ({ [name]: suite.lock[`${name}@${selector}`] });
  const devDependencies = {
    convex: "1.50.0",
    "convex-test": "latest",
    ...locked("typescript", "5.9"),
    ...locked("vitest", "5"),
    ...locked("@edge-runtime/vm", "5"),
    "@types/node": "24",
  };
  const test = { environment: "edge-runtime", server: { deps: { inline: ["convex-test"] } } };
  writeTree(folder, {
    "package.json": formatJson({ name: "app", type: "module", devDependencies }),
    "convex/tsconfig.json": formatJson({ compilerOptions: suite.flagSets.default }),
    "vitest.config.js": `export default ${JSON.stringify({ test })};`,
  });
  await runNpm("install the project", ["install"], folder, false);
  await runNode([launcher, "generate"], folder);
  return folder;
}

export async function project(): Promise<void> {
  const folder = await installedApp();
  const upgrade = `convex@${suite.lock["convex@latest"]}`;
  const check = ["check", ".", "--with", upgrade];
  await runHarness(check, folder);
  const ours = await measure(() => runHarness([...check, "--no-cache"], folder));
  const again = await measure(() => runHarness(check, folder));

  const tools = [
    ["typescript/bin/tsc", "-p", "convex"],
    ["vitest/vitest.mjs", "run"],
  ];
  async function byHand(): Promise<void> {
    for (const [tool, ...args] of tools) {
      const { ok, stdout, stderr } = await runNode([`node_modules/${tool}`, ...args], folder);
      if (!ok) throw new RunError(stdout + stderr);
    }
  }
  const before = await measure(byHand);
  await runNpm("upgrade the project", ["install", upgrade], folder, false);
  const after = await measure(byHand);
  const theirs = {
    ...after,
    seconds: before.seconds + after.seconds,
    cpuSeconds: before.cpuSeconds + after.cpuSeconds,
  };
  printRow("its `tsc` and `vitest run`, twice", theirs);
  printRow("`check` on an installed project", ours, `${ratio(ours.seconds, theirs.seconds)} the time`);
  printRow("the same, unchanged", again, `${again.value.timing.storedCells} stored cells`);
}
