// Runs that once passed without having examined what they were to.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { describe, test } from "node:test";
import { npmNode } from "../bin/lib/npm.js";
import { assertExit, cli, cliWithReport, folderWith, launcher, start, suiteWith, typeFixture } from "./support/cli.ts";
import { json, onLatestConvex } from "./support/projects.ts";
import { packageFolder } from "./support/registry.ts";
import {
  asCandidate,
  base,
  breaksOnUpgrade,
  check,
  jestManifest,
  oldConvex,
  plain,
  tsconfig,
  upgrade,
  withoutVitest,
} from "./support/shop.ts";
import { processesIn, until } from "./support/wait.ts";

describe("old against new", { concurrency: 2 }, () => {
  const programs = `import { code, pick } from "convex-compat/programs";
    export default [{ name: "calls", package: "library", modules: { library: "library" }, length: 1, weight: 1,
      steps: { size: code\`library.sizeOf(\${pick(..."123456789")})\` } }];`;
  const suite = suiteWith({ ...typeFixture("a"), "behaviour-tests/library.js": programs });
  const libraryOf = (code, files = {}) =>
    packageFolder(
      { name: "library", version: "1.0.0", type: "module", exports: "./values.js" },
      { "values.js": code, ...files },
    );
  const compare = (was, is, ...more) =>
    cliWithReport(suite, [
      "diff",
      `--base=library@file:${was}`,
      `--head=library@file:${is}`,
      "--lane=behaviour",
      "--runs=4",
      ...more,
    ]);
  const sizing = (body) => `export function sizeOf() { ${body} }`;
  const sound = libraryOf(sizing("return 1;"));

  for (const [what, line] of [
    ["ends the process", "process.exit(0);"],
    ["hangs", "Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);"],
  ])
    test(`a head that ${what} on import differs`, async () => {
      const outcome = await compare(sound, libraryOf(line + sizing("return 1;")), "--timeout=16");
      assertExit(outcome, 1);
      assert.match(outcome.stdout, /DIFFERS library behaviour: importing it/);
    });

  test("a base that ends the process on import compares nothing", async () => {
    assertExit(await compare(libraryOf(`process.exit(0); ${sizing("return 1;")}`), sound), 3);
  });

  test("a package that imports on neither side compares nothing", async () => {
    const [was, is] = [1, 2].map((size) => libraryOf(`import "absent"; ${sizing(`return ${size};`)}`));
    const outcome = await compare(was, is);
    assertExit(outcome, 3);
    assert.match(outcome.stdout, /No generated program works on either side/);
  });

  test("two callbacks that swap places differ", async () => {
    const [was, is] = ["() => 1, () => 2", "() => 2, () => 1"].map((both) =>
      libraryOf(sizing(`return Promise.resolve().then(${both});`)),
    );
    assertExit(await compare(was, is), 1);
  });

  test("a change to only the JSON that it imports differs", async () => {
    const code = `import size from "./size.json" with { type: "json" }; ${sizing("return size;")}`;
    assertExit(await compare(libraryOf(code, { "size.json": "1" }), libraryOf(code, { "size.json": "2" })), 1);
  });

  test("a head that is wrong only sometimes differs, and one that was wrong once is not judged", async () => {
    const sometimes = await compare(
      sound,
      libraryOf(`let calls = 0; ${sizing("return ++calls % 3 ? 1 : 2;")}`),
      "--runs=20",
    );
    assertExit(sometimes, 1);
    assert.match(sometimes.stdout, /Only in some runs/);
    const mark = JSON.stringify(path.join(folderWith(), "mark"));
    const once = sizing(
      `const isFirst = !fs.existsSync(${mark}); fs.writeFileSync(${mark}, ""); return isFirst ? 2 : 1;`,
    );
    assertExit(await compare(sound, libraryOf(`import fs from "node:fs"; ${once}`)), 3);
  });
});

const candidate = asCandidate();

describe("a project's tests", () => {
  const same = `if (version !== "${oldConvex}") throw new Error("another convex");`;
  const jest = {
    "package.json": jestManifest,
    "version.test.js": `import { version } from "convex";\ntest("t", () => { ${same} });`,
  };
  const runtime = (files, ...more) => check(folderWith(files), ".", ...candidate, "--lane=runtime", ...more);

  test("regress under Jest's bail", async () => {
    const run = await runtime({ ...jest, "jest.config.json": '{ "bail": 1 }' });
    assert.deepEqual([run.code, run.changes], [1, ["regression version.test.js > t"]]);
  });

  test("run under the options of the test script, and not of another", async () => {
    const run = await runtime({
      ...jest,
      "jest.config.json": '{ "testPathIgnorePatterns": ["/node_modules/", "<rootDir>/e2e/"] }',
      "e2e/jest.config.json": "{}",
      "e2e/live.test.js": 'test("live", () => {});',
    });
    assert.deepEqual([run.code, run.changes], [1, ["regression version.test.js > t"]]);
    assert.deepEqual([run.report.cells[0].tests.some(({ id }) => id.includes("live")), run.report.gaps], [false, []]);
  });

  test("are all that `node --test` finds, whatever their names", async () => {
    const run = await runtime({
      "package.json": json({ ...withoutVitest, scripts: { test: "node --test" } }),
      "ok.test.js": 'import { test } from "node:test";\ntest("ok", () => {});',
      "test/version.js": `import { version } from "convex";\n${same}`,
    });
    assert.deepEqual([run.code, run.changes], [1, ["regression test/version.js"]]);
  });

  test("that no runner took are a gap, unless only types were asked for", async () => {
    const folder = folderWith({ ...plain, "sum.test.js": 'it("adds", () => {});' });
    const run = await check(folder, ".", ...upgrade);
    assertExit(run, 3);
    assert.match(run.stdout, /Not checked: 1 test file that no runner took: sum\.test\.js/);
    assertExit(await check(folder, ".", ...upgrade, "--lane=types"), 0);
  });
});

test("svelte-check that refuses its tsconfig has checked nothing", async () => {
  const devDependencies = { typescript: "5.9.3", svelte: "5.45.2", "svelte-check": "4.8.2" };
  const folder = folderWith({
    "package.json": json({ type: "module", dependencies: { convex: oldConvex }, devDependencies }),
    "tsconfig.json": tsconfig({ extends: "./not-generated/tsconfig.json", include: ["src"] }),
    "src/App.svelte": `<script module lang="ts">\n${breaksOnUpgrade}\n</script>`,
  });
  const run = await check(folder, ".", ...candidate, "--regressions-only");
  assertExit(run, 3);
  assert.match(run.stdout, /Not checked: The types of tsconfig\.json: the compiler refuses its options/);
});

test("a stored result does not outlive an edit that keeps a file's size and time", {
  skip: process.platform === "win32",
}, async () => {
  const folder = folderWith({
    "package.json": json({ type: "module", dependencies: { convex: "1.0.0" } }),
    "tsconfig.json": tsconfig(),
    "a.ts": 'import { size } from "convex";\nexport const own: number = size;',
    "node_modules/convex/package.json": json({ name: "convex", version: "1.0.0" }),
    "node_modules/convex/index.d.ts": "export declare const size: number;",
  });
  const [file, old] = [path.join(folder, "node_modules/convex/index.d.ts"), path.join(folderWith(), "old")];
  const run = () => cli(folder, ["check", ".", "--no-advice", "--set=strict=true", "--profile=project"]);
  assertExit(await run(), 0);
  execFileSync("cp", ["-p", file, old]);
  writeFileSync(file, "export declare const size: string;");
  execFileSync("touch", ["-r", old, file]);
  assertExit(await run(), 1);
});

describe("the push rules on a convex whose codegen pushes nothing by itself", () => {
  const schema = `import { defineSchema, defineTable } from "convex/server";
    import { v } from "convex/values";
    export default defineSchema({ notes: defineTable({ a: v.string() }).index("by_id", ["a"]) });`;

  test("apply to a fixture", async () => {
    const suite = suiteWith({ ...typeFixture("a"), "fixtures/a/convex/schema.ts": schema }, { convex: [oldConvex] });
    const outcome = await cli(suite, ["run"]);
    assertExit(outcome, 1);
    assert.match(outcome.stdout, /\(index-name\)/);
  });

  test("are a gap where the push stops", async () => {
    const folder = folderWith({
      ...base,
      "package.json": json(withoutVitest),
      "convex/tier.ts":
        "declare const process: any;\nif (process.env.PLAN_TIER !== 'gold') throw new Error('PLAN_TIER');\nexport const tier = 1;",
    });
    const outcome = await cli(folder, ["generate", "--report=github"]);
    assertExit(outcome, 3);
    assert.match(outcome.stdout, /^::error title=not checked.*The push rules were not applied.*--env/m);
    assertExit(await check(folder, ".", "--with=convex@1.27.1"), 3);
    assertExit(await check(folder, ".", "--with=convex@1.27.1", "--env=PLAN_TIER=gold"), 0);
  });
});

test("--no-cache runs a fixture's codegen again, and a side that pushes nothing is a gap", async () => {
  const log = path.join(folderWith({ log: "" }), "log");
  const codegen = `const fs = require("node:fs");
    fs.appendFileSync(${JSON.stringify(log)}, ".");
    fs.mkdirSync("convex/_generated", { recursive: true });
    fs.writeFileSync("convex/_generated/api.d.ts", "");`;
  const silent = `convex@file:${packageFolder({ name: "convex", version: "1.0.0" }, { "dist/cli.bundle.cjs": codegen, "index.d.ts": "export {};" })}`;
  const suite = suiteWith({
    ...typeFixture("a", undefined, { packages: {} }),
    "fixtures/a/convex/a.ts": "export type A = Extract<0 | 1, 0>;",
  });
  for (const more of [[], [], ["--no-cache"]]) assertExit(await cli(suite, ["run", `--with=${silent}`, ...more]), 0);
  assert.equal(readFileSync(log, "utf8"), "..");

  const { gaps } = (await cliWithReport(suite, ["diff", "--base=convex@latest", `--head=${silent}`, "--lane=types"]))
    .report;
  assert.match(
    gaps.find(({ check }) => check === "pushes")?.reason,
    /^What a pushes could not be compared, because of the head/,
  );
});

describe("a run that is killed", { skip: process.platform !== "linux" }, () => {
  for (const [what, node] of [
    ["itself", process.execPath],
    ["through the Node that started it", npmNode()],
  ])
    test(`${what} leaves no process and no scratch folder`, async () => {
      const { cacheRoot } = await import("../bin/lib/cache-root.js");
      const scratch = path.join(cacheRoot(), "scratch");
      const folder = folderWith({ "package.json": onLatestConvex, "convex/loop.ts": "for (;;) {}\nexport {};" });
      const { child, output } = start(folder, ["generate"], {}, [node, launcher]);
      const read = (file) => (existsSync(file) ? readFileSync(file, "utf8") : "");
      const childrenOf = (pid) => read(`/proc/${pid}/task/${pid}/children`).split(" ").filter(Boolean).map(Number);
      const parentOfEvaluator = () =>
        [child.pid, ...childrenOf(child.pid)].find((pid) =>
          childrenOf(pid).some((each) => read(`/proc/${each}/cmdline`).includes("evaluator")),
        );
      await until(parentOfEvaluator, () => output.stderr);
      const own = `pid${parentOfEvaluator()}-`;
      await new Promise((resolve) => setTimeout(resolve, 1500));
      child.kill("SIGKILL");
      const left = () => [
        ...processesIn(path.join(scratch, own)),
        ...readdirSync(scratch).filter((name) => name.startsWith(own)),
      ];
      await until(
        () => left().length === 0,
        () => left().join(),
      );
    });
});
