import assert from "node:assert/strict";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { describe, test } from "node:test";
import { pathToFileURL } from "node:url";
import { listFiles, writeTree } from "../src/support/files.ts";
import { assertExit, assertRefused, cli, cliWithReport, folderWith, start } from "./support/cli.ts";
import { startTinyWorld } from "./support/tiny-world.ts";
import { processesIn, until } from "./support/wait.ts";

const { registry, suite, gate } = await startTinyWorld();
assertExit(await cli(suite, ["update"], registry.env()), 0);
const both = ["run", "--with", "convex@1.0.0", "--with", "convex@2.0.0"];
const posix = { skip: process.platform !== "linux" && "reads /proc" };

async function stoppedInCodegen(env: object) {
  writeFileSync(gate, "");
  const run = start(suite, ["run"], env);
  await until(
    () => readFileSync(gate, "utf8"),
    () => run.output.stderr,
  );
  return run;
}

for (const signal of ["SIGINT", "SIGKILL"] as const) {
  test(`${signal} during an install and during codegen leaves nothing that is later trusted`, posix, async () => {
    const env = registry.env();
    const interrupt = async ({ child }: ReturnType<typeof start>) => {
      assert.notDeepEqual(processesIn(env.CONVEX_COMPAT_CACHE), []);
      child.kill(signal);
      await new Promise((resolve) => child.on("exit", resolve));
      if (signal === "SIGKILL") return;
      assert.equal(child.exitCode, 130);
      await until(
        () => processesIn(env.CONVEX_COMPAT_CACHE).length === 0,
        () => "a child process is left",
      );
    };
    const tarball = "/convex/-/1.0.0.tgz";
    registry.tampered.set(tarball, null);
    registry.requests.length = 0;
    const installing = start(suite, ["run"], env);
    await until(
      () => registry.requests.includes(tarball),
      () => installing.output.stderr,
    );
    await interrupt(installing);
    registry.tampered.clear();

    await interrupt(await stoppedInCodegen(env));
    rmSync(gate);
    assertExit(await cli(suite, ["run"], env), 0);
    for (const pid of processesIn(env.CONVEX_COMPAT_CACHE)) process.kill(pid, "SIGKILL");
  });
}

describe("one cache", () => {
  const env = registry.env();
  const cache = env.CONVEX_COMPAT_CACHE;

  test("serves two cold runs at once, and then a run without the network", async () => {
    for (const outcome of await Promise.all([cli(suite, ["run"], env), cli(suite, ["run"], env)]))
      assertExit(outcome, 0);
    registry.requests.length = 0;
    assert.equal((await cliWithReport(suite, ["run"], env)).report.timing.storedCells, 1);
    assert.deepEqual(registry.requests, []);
  });

  test("rebuilds a damaged result, codegen and install", async () => {
    const entries = listFiles(cache, []).filter((file) => /^(results|generated)\/|convex\/index\.d\.ts$/.test(file));
    assert.ok(entries.length >= 3);
    for (const file of entries.map((entry) => path.join(cache, entry))) {
      writeFileSync(
        file,
        readFileSync(file, "utf8")
          .replace(/"pass"/, '"fail"')
          .replace(/= 1;/, "= 22;"),
      );
    }
    const outcome = await cliWithReport(suite, ["run"], env);
    assertExit(outcome, 0);
    assert.match(outcome.stderr, /Installing convex@1\.0\.0/);
  });

  test("is cleared of nothing foreign and nothing in use", async () => {
    const foreign = { "notes.txt": "mine", "installs/notes.txt": "mine", "results/notes.txt": "mine" };
    writeTree(cache, foreign);
    assert.match((await cli(suite, ["cache", "prune"], env)).stdout, /^Removed 0 items/);
    for (const area of ["results", "generated"]) {
      for (const name of readdirSync(path.join(cache, area)))
        if (name !== "notes.txt") rmSync(path.join(cache, area, name));
    }
    const running = await stoppedInCodegen(env);
    assert.match((await cli(suite, ["cache", "clear"], env)).stdout, /Kept \d+ that a run is using/);
    rmSync(gate);
    assertExit(await running.done, 0);
    assertExit(await cli(suite, ["cache", "clear"], env), 0);
    assert.deepEqual(listFiles(cache, []), Object.keys(foreign).sort());
  });

  test("a corrupt tarball and a missing version cost only their own cells", async () => {
    registry.tampered.set("/convex/-/2.0.0.tgz", Buffer.from("not a tarball"));
    const outcome = await cliWithReport(suite, [...both, "--with", "convex@3.0.0"], env);
    registry.tampered.clear();
    assertExit(outcome, 3);
    const [good, corrupt, missing] = outcome.report.cells;
    assert.equal(good.status, "pass");
    assert.match(corrupt.reason, /The tarball is corrupt/);
    assert.match(missing.reason, /convex@3\.0\.0.*does not have it/);
  });

  test("a registry that is down costs only what is not installed", async () => {
    const gone = await startTinyWorld();
    const own = gone.registry.env();
    assertExit(await cli(suite, [], own), 0);
    gone.registry.stop();
    const outcome = await cliWithReport(suite, both, own);
    assertExit(outcome, 3);
    assert.equal(outcome.report.cells[0].status, "pass");
    assert.match(outcome.report.cells[1].reason, /cannot be reached/);
  });

  /** Fails the writes to matching paths halfway, as a full disk does. */
  function fullDiskFor(pattern: RegExp) {
    const code = `import fs from "node:fs"; import module from "node:module";
      const write = fs.writeFileSync;
      fs.writeFileSync = (file, data, ...rest) => {
        if (!${pattern}.test(String(file))) return write(file, data, ...rest);
        write(file, data.slice(0, 5));
        throw Object.assign(new Error("ENOSPC: no space left on device, write"), { code: "ENOSPC" });
      };
      module.syncBuiltinESMExports();`;
    return { ...env, NODE_OPTIONS: `--import=${pathToFileURL(path.join(folderWith({ "a.mjs": code }), "a.mjs"))}` };
  }

  test("a disk that fills during an install is named, and the other cells run", async () => {
    const outcome = await cliWithReport(suite, both, fullDiskFor(/inventory/));
    assertExit(outcome, 3);
    assert.equal(outcome.report.cells[0].status, "pass");
    assert.match(outcome.report.cells[1].reason, /the disk is full/);
  });

  test("a full disk leaves a report and the lock as they were", async () => {
    const folder = folderWith({ "out.json": "old" });
    const args = ["run", "--report", `json=${path.join(folder, "out.json")}`];
    assertRefused(await cli(suite, args, fullDiskFor(/out\.json/)), /the disk is full/, 3);
    assert.deepEqual([readdirSync(folder), readFileSync(path.join(folder, "out.json"), "utf8")], [["out.json"], "old"]);

    const lock = path.join(suite, "matrix.lock.json");
    const before = readFileSync(lock, "utf8");
    registry.publish({ name: "typescript", version: "5.99.0" });
    assertRefused(await cli(suite, ["update"], fullDiskFor(/matrix\.lock/)), /the disk is full/, 3);
    assert.equal(readFileSync(lock, "utf8"), before);
  });
});

test("--offline with a cold cache says so, and asks nobody", async () => {
  registry.requests.length = 0;
  const outcome = await cliWithReport(suite, ["run", "--offline"], registry.env());
  assertExit(outcome, 3);
  assert.match(outcome.report.cells[0].reason, /--offline forbids fetching it/);
  assert.deepEqual(registry.requests, []);
});
