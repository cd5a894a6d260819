// Makes each check's tool crash, hang and print nothing in turn. None of them may pass.
import assert from "node:assert/strict";
import path from "node:path";
import { describe, test } from "node:test";
import { resultsOf } from "../src/checks/all.ts";
import { checkInput } from "../src/commands/check/upgrade.ts";
import { diff } from "../src/commands/diff/compare.ts";
import { loadInput } from "../src/commands/inputs/load.ts";
import { defaultExecution } from "../src/commands/shared/options.ts";
import { withSession } from "../src/commands/shared/session.ts";
import { suiteOf } from "../src/commands/shared/suite-options.ts";
import { createWorkerPool } from "../src/engine/worker-pool.ts";
import { verdictOf } from "../src/model/verdict.ts";
import { selectProfile } from "../src/suite/plan/selection.ts";
import { parseSpec } from "../src/suite/plan/specs.ts";
import { folderWith, latestConvex, runtimeFixture, shipped, suiteWith, typeFixture } from "./support/cli.ts";
import { json } from "./support/projects.ts";
import { packageFolder } from "./support/registry.ts";

const faults = {
  crashes: 'process.kill(process.pid, "SIGKILL");',
  "exits with an error": "process.exit(2);",
  hangs: "setInterval(() => {}, 1000);",
  "prints nothing": "process.exit(0);",
};
const quiet = {
  expect() {},
  finished() {},
  say() {},
  clear() {},
  installing: (_label, install) => install(),
  during: (_state, work) => work(),
};
const inSession = (options, use) =>
  withSession({ ...defaultExecution, jobs: 1, ...options }, (session) => use({ ...session, progress: quiet }));

/** `run` takes a fault's code, or nothing for a sound tool, which has to pass. */
function failsToRun(name, run) {
  describe(name, () => {
    const verdictWith = async (code) => verdictOf(resultsOf(await run(code)));
    for (const [fault, code] of Object.entries(faults))
      test(fault, async () => {
        const { exitCode, gaps } = await verdictWith(code);
        assert.notEqual(exitCode, 0);
        assert.notEqual(gaps.length, 0);
      });
    test("is sound", async () =>
      assert.deepEqual(await verdictWith(), { outcome: "passed", exitCode: 0, failing: [], gaps: [] }));
  });
}

describe("a check of a package", () => {
  // No other run has these, so no answer is stored until the sound run, which is the last.
  const unique = `${Date.now()}`;
  const release = (version, more = {}) =>
    packageFolder(
      {
        name: "library",
        version,
        type: "module",
        exports: { ".": { types: "./index.d.ts", default: "./index.js" } },
        ...more,
      },
      {
        "index.d.ts": `export declare const answer: 42; export type T${unique} = Extract<0 | 1, 0>;`,
        "index.js": `export const answer = ${unique} && ${version === "1.0.0" ? "42" : "41 + 1"};`,
      },
    );
  const [base, head] = ["1.0.0", "1.0.1"].map((version) => `library@file:${release(version)}`);
  const manifest = { packages: { library: "*" }, entryPointsOf: ["library"] };
  const config = path.join(
    suiteWith({
      ...runtimeFixture("a", 'import { answer } from "library";\ntest("t", () => expect(answer).toBe(42));'),
      ...typeFixture(
        "a",
        'import { answer } from "library";\ntest("t", () => expectExact<typeof answer>().toBe<42>());',
        manifest,
      ),
      "type-tests/a/main.tsd.ts":
        'import { test } from "convex-compat/assert";\nimport { expectType } from "tsd";\nimport { answer } from "library";\ntest("t", () => expectType<42>(answer));',
      "fixtures/a/convex/a.ts":
        'import type { answer } from "library";\nexport type A = Extract<typeof answer | 1, 1>;',
      "behaviour-tests/library.js": `import { pick } from "convex-compat/programs";
        export default [{ name: "own", package: "library", modules: { library: "library" }, length: 1, weight: 0.01, steps: { answer: pick("library.answer") } }];`,
    }),
    "matrix.json",
  );
  const dependent = packageFolder(
    { name: "shelf", version: "1.0.0", type: "module", peerDependencies: { convex: "*" } },
    { "index.js": "", "src/a.ts": `import { v } from "convex/values";\nexport const a${unique} = v.string();` },
  );
  const convex = `convex@${latestConvex}`;

  for (const [name, lane, isItsRequest, more] of [
    ["types", "types", (module, request) => /types.worker/.test(module) && request.units],
    ["inferred types and costs", "types", (_module, request) => !request.units && request.compilerDir],
    ["tsd", "tsd", (module) => /tsd.worker/.test(module)],
    ["runtime", "runtime", (module) => /runtime.worker/.test(module)],
    ["package", "package", (module) => /package.worker/.test(module)],
    [
      "declarations",
      "api",
      (module, request) => /declarations.worker/.test(module) && Object.keys(request.flagSets)[0],
    ],
    ["changed functions", "behaviour", (_module, request) => request.compare, { seed: 1 }],
    ["generated programs", "behaviour", (_module, request) => request.search, { seed: 2 }],
    [
      "dependents",
      "types",
      (module) => /types.worker/.test(module),
      { base: convex, head: convex, profile: "ecosystem", dependent: [`shelf@file:${dependent}`] },
    ],
  ]) {
    const options = { base, head, config, profile: "quick", seed: 1, ...more };
    failsToRun(name, (code) =>
      inSession({}, async (session) => {
        const faulty = createWorkerPool({ ...session.limits, timeoutSeconds: 1 });
        const tool = path.join(folderWith({ "tool.js": `process.on("message", () => { ${code} });` }), "tool.js");
        const ask = (module, scope, request) =>
          code && isItsRequest(module, request)
            ? faulty.ask(tool, "", request)
            : session.pool.ask(module, scope, request);
        const own = {
          ...session,
          useStoredResults: !name.startsWith("inferred") || !code,
          pool: { ...session.pool, ask },
        };
        const selection = {
          ...selectProfile(options.profile),
          lanes: ["api", "behaviour"].includes(lane) ? [] : [lane],
          generation: { seed: options.seed, runs: 100 },
        };
        const settings = {
          base: parseSpec(options.base),
          head: parseSpec(options.head),
          budgetPercent: 20,
          accepted: [],
        };
        const suite = await suiteOf(options, own, options.dependent && latestConvex);
        return diff(suite, selection, { ...settings, lanes: [lane], failOnChange: false }, own, []).finally(
          faulty.close,
        );
      }),
    );
  }
});

describe("a tool of a project", () => {
  const tool = (name, code, bin = name) => ({
    [`node_modules/${name}/package.json`]: json({ name, version: "1.0.0", bin: { [bin]: "cli.js" } }),
    [`node_modules/${name}/cli.js`]: code,
  });
  const listing = 'console.log(require("node:path").resolve("a.ts"));';
  const writing = (file, data) => `require("node:fs").writeFileSync(${file}, JSON.stringify(${data}));`;
  const testFile = 'require("node:path").resolve("a.test.js")';
  const tasks = '[{ name: "t", mode: "run", result: { state: "pass" } }]';

  for (const [name, sound, filesWith, manifest] of [
    ["tsc", listing, (code) => tool("typescript", code, "tsc")],
    [
      "svelte-check",
      'console.log("1 COMPLETED 2 FILES 0 ERRORS");',
      (code) => ({ ...tool("svelte-check", code), "A.svelte": "" }),
    ],
    [
      "astro check",
      'console.log("Result (2 files):\\n- 0 errors");',
      (code) => ({ ...tool("@astrojs/check", code, "astro-check"), "A.astro": "" }),
    ],
    ["vue-tsc", listing, (code) => ({ ...tool("vue-tsc", code), "A.vue": "" })],
    [
      "codegen and the push rules",
      "",
      (code) => ({
        // One from before components is sound without a push.
        ...(code && { "node_modules/convex/package.json": json({ name: "convex", version: "1.30.0" }) }),
        "node_modules/convex/dist/cli.bundle.cjs": code,
        "convex/_generated/api.d.ts": "",
        "convex/tsconfig.json": "{}",
      }),
    ],
    [
      "eslint",
      writing('process.argv[process.argv.indexOf("--output-file") + 1]', "[{ filePath: 'a', messages: [] }]"),
      (code) => ({ ...tool("eslint", code), "convex/a.ts": "", "convex/tsconfig.json": "{}" }),
      { devDependencies: { "@convex-dev/eslint-plugin": "1" } },
    ],
    [
      "vitest",
      writing(
        "process.env.CONVEX_COMPAT_TEST_RESULTS",
        `{ errors: [], files: [{ filepath: ${testFile}, tasks: ${tasks} }] }`,
      ),
      (code) => ({ ...tool("vitest", code), "a.test.js": "" }),
      { scripts: { test: "vitest" }, devDependencies: { vitest: "1" } },
    ],
    [
      "jest",
      writing(
        'process.argv.find((each) => each.startsWith("--outputFile")).slice(13)',
        `{ testResults: [{ name: ${testFile}, message: "", assertionResults: [] }] }`,
      ),
      (code) => ({ ...tool("jest", code), "a.test.js": "" }),
      { scripts: { test: "jest" } },
    ],
  ])
    failsToRun(name, (code) =>
      inSession({ timeout: code === faults.hangs ? 2 : 600 }, async (session) => {
        const folder = folderWith({
          "package.json": json({ name: "app", dependencies: { convex: "1.0.0" }, ...manifest }),
          "node_modules/convex/package.json": json({ name: "convex", version: "1.0.0" }),
          "node_modules/convex/dist/cli.bundle.cjs": "",
          "tsconfig.json": "{}",
          "a.ts": "",
          ...tool("typescript", listing, "tsc"),
          ...filesWith(code ?? sound),
        });
        const selection = {
          ...selectProfile("quick"),
          overrides: { convex: [`file:${packageFolder({ name: "convex", version: "1.0.0" })}`] },
        };
        const input = await loadInput(folder, { suite: shipped, selection, hasProfile: false }, session);
        // Both sides have the fault, which is where it could pass for "nothing changes".
        return checkInput({ ...input, selection: input.project.baseline }, session, [], {
          regressionsOnly: true,
          advice: false,
        });
      }),
    );
});
