// `check` on an installed project, against running its own tsc and vitest before and after the upgrade.
import { cpSync, readdirSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { packageRoot } from "../../bin/lib/package-root.js";
import type { Session } from "../../src/checks/cells/run.ts";
import { makeScratch } from "../../src/engine/cache.ts";
import { runNpm } from "../../src/engine/installs/npm.ts";
import { RunError } from "../../src/support/errors.ts";
import { formatJson, writeTree } from "../../src/support/files.ts";
import { launcher, runHarness, runNode, suite } from "./harness.ts";
import { measure, printRow, ratio } from "./measure.ts";

/** The shipped app with its round trips, as a project of its own. */
export async function installedApp(dependencies: object): Promise<string> {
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
    "package.json": formatJson({ name: "app", type: "module", dependencies, devDependencies }),
    "convex/tsconfig.json": formatJson({ compilerOptions: suite.flagSets.default }),
    "vitest.config.js": `export default ${JSON.stringify({ test })};`,
  });
  await runNpm("install the project", ["install"], folder, false);
  await runNode([launcher, "generate"], folder);
  return folder;
}

/** What a typical web app installs beside convex. */
export const frontEnd = {
  next: "15",
  react: "19",
  "react-dom": "19",
  "@clerk/nextjs": "6",
  "date-fns": "4",
  "lucide-react": "0.500",
  "radix-ui": "1",
  recharts: "2",
  eslint: "9",
  "eslint-config-next": "15",
};

export async function project({ installer }: Session): Promise<void> {
  await installer.ensure({ convex: { version: suite.lock["convex@latest"] ?? "" } });
  for (const dependencies of [{}, frontEnd]) await compareOn(await installedApp(dependencies));
}

async function compareOn(folder: string): Promise<void> {
  const files = readdirSync(path.join(folder, "node_modules"), { recursive: true }).length;
  const upgrade = `convex@${suite.lock["convex@latest"]}`;
  const check = ["check", ".", "--with", upgrade];
  const first = await measure(() => runHarness([...check, "--no-cache"], folder));
  const ours = await measure(() => runHarness([...check, "--no-cache"], folder));
  const verdict = await measure(() => runHarness([...check, "--no-cache", "--no-advice"], folder));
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
  printRow("An app's `tsc` and `vitest run`, twice", theirs, `${files} files and folders installed`);
  printRow("`check --no-advice` on it", verdict, `${ratio(verdict.seconds, theirs.seconds)} the time`);
  printRow("`check` on it", ours, `${ratio(ours.seconds, theirs.seconds)} the time`);
  printRow("its first `check`", first, `${ratio(first.seconds, theirs.seconds)} the time`);
  printRow("the same, unchanged", again, `${again.value.timing.storedCells} stored cells`);
}
