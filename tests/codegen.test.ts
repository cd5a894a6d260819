import assert from "node:assert/strict";
import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import path from "node:path";
import { describe, test } from "node:test";
import type { FileTree } from "../src/support/files.ts";
import {
  assertExit,
  assertRefused,
  cli,
  cliWithReport,
  folderWith,
  latestConvex,
  nativeTypeScript,
  packageRoot,
  suiteWith,
  testOf,
} from "./support/cli.ts";
import { editedConvex, json, onLatestConvex, snapshot } from "./support/projects.ts";
import { installer } from "./support/stock-tsc.ts";

const query = (name: string) =>
  `import { query } from "./_generated/server";\nexport const ${name} = query({ args: {}, handler: () => 1 });\n`;
const project = (files: FileTree) =>
  folderWith({ "package.json": onLatestConvex, "convex/notes.ts": query("count"), ...files });

describe("generate", () => {
  test("writes only _generated, which --check then compares", async () => {
    const folder = project({ "convex/_generated/old.js": "", ".env.local": "CONVEX_DEPLOYMENT=dev:unused" });
    const before = snapshot(folder);
    const unwritten = await cli(folder, ["generate", "--check"]);
    assertExit(unwritten, 1);
    assert.match(unwritten.stdout, /^\+export declare const components/m);
    assert.deepEqual(snapshot(folder), before);

    assertExit(await cli(folder, ["generate"]), 0);
    const outside = (files: object) => Object.entries(files).filter(([file]) => !file.includes("_generated"));
    assert.deepEqual(outside(snapshot(folder)), outside(before));
    assert.equal(existsSync(path.join(folder, "convex/_generated/old.js")), false);
    assertExit(await cli(folder, ["generate", "--check"]), 0);

    const written = snapshot(folder);
    writeFileSync(path.join(folder, "convex/broken.ts"), 'export const a = 1;\nthrow new Error("no luck");');
    assertRefused(await cli(folder, ["generate"]), /Failed to analyze broken\.js: Error: no luck/, 1);
    const { [path.join("convex", "broken.ts")]: _added, ...left } = snapshot(folder);
    assert.deepEqual(left, written);
  });

  test("loads modules that read variables at import, in both runtimes, and shows them none of the user's", async () => {
    const folder = project({
      "convex.json": json({ codegen: { staticApi: true } }),
      "convex/clients.ts": `const [id, secret] = [process.env.CLIENT_ID, process.env.CLIENT_SECRET];
        if (!id || !secret) throw new Error("not configured");
        export const settings = JSON.parse(process.env.SETTINGS!).nested;
        if (process.env.MY_SECRET || typeof Buffer !== "undefined") throw new Error("this is not Convex's runtime");`,
      "convex/mail.ts": `"use node";
        import { hostname } from "node:os";
        import { action } from "./_generated/server";
        const client = { url: new URL(process.env.MAIL_URL!), host: hostname(), bytes: Buffer.from("") };
        if (process.env.MY_SECRET) throw new Error("leaked");
        export const send = action({ args: {}, handler: () => { throw new Error(String(client)); } });`,
    });
    const outcome = await cli(folder, ["generate"], { MY_SECRET: "x" });
    assertExit(outcome, 0);
    assert.match(outcome.stderr, /placeholder for CLIENT_ID, CLIENT_SECRET, MAIL_URL, SETTINGS\./);
    assert.match(
      readFileSync(path.join(folder, "convex/_generated/api.d.ts"), "utf8"),
      /send: FunctionReference<"action"/,
    );
  });

  test("names a variable that no placeholder suits, and takes it from --env", async () => {
    const folder = project({
      "convex/tier.ts":
        'export const tier = process.env.PLAN_TIER;\nif (tier !== "gold") throw new Error("PLAN_TIER is wrong");',
    });
    assertRefused(await cli(folder, ["generate"]), /Could not analyse tier\.js: [\s\S]*suits PLAN_TIER.*--env/, 3);
    assertExit(await cli(folder, ["generate", "--env", "PLAN_TIER=gold"]), 0);
  });

  test("lets a module reach no server, and write no file", async () => {
    let requests = 0;
    const server = createServer((_request, response) => response.end(String(++requests))).listen(0, "127.0.0.1");
    await new Promise((resolve) => server.on("listening", resolve));
    const marker = path.join(folderWith(), "written");
    const attempts = [
      `await fetch("http://127.0.0.1:${server.address().port}");`,
      `(await import("node:fs")).writeFileSync(${JSON.stringify(marker)}, "");`,
    ];
    try {
      for (const attempt of attempts) {
        const outcome = await cli(project({ "convex/eager.ts": `"use node";\n${attempt}\nexport const a = 1;` }), [
          "generate",
        ]);
        assertRefused(outcome, /Could not analyse eager\.js: [\s\S]*allows no network/, 3);
      }
    } finally {
      server.close();
    }
    assert.deepEqual([requests, existsSync(marker)], [0, false]);
  });

  const components = {
    "@convex-dev/aggregate": { version: "0.3.1" },
    "@convex-dev/rate-limiter": { version: "0.4.0" },
  };
  for (const name of Object.keys(components)) {
    test(`--component-dir gives the published component.ts of ${name}`, async () => {
      const { dir } = await installer.ensure({ convex: { version: latestConvex }, ...components });
      const folder = project({});
      cpSync(path.join(dir, "node_modules"), path.join(folder, "node_modules"), {
        recursive: true,
        verbatimSymlinks: true,
      });
      cpSync(path.join(dir, "node_modules", name, "src"), path.join(folder, "src"), { recursive: true });
      const file = path.join(folder, "src/component/_generated/component.ts");
      const published = readFileSync(file, "utf8");
      writeFileSync(file, "");
      assertExit(await cli(folder, ["generate", "--component-dir", "src/component"]), 0);
      assert.equal(readFileSync(file, "utf8"), published);
    });
  }
});

describe("a crash of convex's codegen", () => {
  const repro = folderWith({ "bug/convex/delete.ts": query("plant"), "bug/convex/other.ts": query("fine") });
  const on = (version: string) => [
    "--with",
    `convex@${version}`,
    "--with",
    `typescript@${nativeTypeScript}`,
    "--flags",
    "default",
  ];

  test("fails a named test, which can be bisected", async () => {
    const { report } = await cliWithReport(repro, ["check", "bug", ...on("1.25.2")]);
    assert.match(
      testOf(report.cells[0], "convex codegen").diagnostics[0]?.message ?? "",
      /^Unexpected Error: SyntaxError/,
    );
    const outcome = await cli(repro, [
      "bisect",
      "bug",
      "--package=convex",
      "--bad=1.25.2",
      "--good=1.25.4",
      ...on("").slice(2),
    ]);
    assertExit(outcome, 0);
    assert.match(outcome.stdout, /It was fixed in 1\.25\.4/);
  });

  test("can be minimized and exported", async () => {
    assertExit(await cli(repro, ["repro", "minimize", "bug", ...on("1.25.2"), "--out", "small"]), 0);
    assert.deepEqual(
      ["delete.ts", "other.ts"].map((file) => existsSync(path.join(repro, "small/convex", file))),
      [true, false],
    );
    assertExit(await cli(repro, ["repro", "export", "bug", ...on("1.25.2"), "--out", "report"]), 0);
    assert.match(readFileSync(path.join(repro, "report/package.json"), "utf8"), /"test": "convex codegen/);
  });
});

test("a suite's own app gets components, and its convex.json", async () => {
  const suite = suiteWith({
    "convex.json": json({ codegen: { staticApi: true } }),
    "convex/convex.config.ts": 'import { defineApp } from "convex/server";\nexport default defineApp();',
    "convex/notes.ts": query("count"),
    "type-tests/app/a.test-d.ts": `import { expectExact, test } from "convex-compat/assert";
      import type { api, components } from "../../convex/_generated/api.js";
      test("t", () => expectExact<[keyof typeof components, typeof api.notes.count._returnType]>().toBe<[never, any]>());`,
  });
  assertExit(await cli(suite), 0);
});

describe("diff", () => {
  const against = async (edits: Parameters<typeof editedConvex>[0]) =>
    cliWithReport(packageRoot, [
      "diff",
      "--base",
      `convex@${latestConvex}`,
      "--head",
      `convex@file:${await editedConvex(edits)}`,
      "--fixture=pushed",
      "--lane=runtime",
    ]);

  test("fails, and lists by path, when the schema's export drops search indexes", async () => {
    const outcome = await against({
      "dist/esm/server/schema.js": ["searchIndexes: this.searchIndexes,", "searchIndexes: [],"],
    });
    assertExit(outcome, 1);
    assert.match(outcome.stdout, /schema\.tables\.articles\.searchIndexes\.search_title: \{.*\} -> \(absent\)/);
  });

  test("has one regression, in codegen, when convex/server imports a Node builtin", async () => {
    const outcome = await against({ "dist/esm/server/index.js": ["export {", 'import "node:fs";\nexport {'] });
    assertExit(outcome, 1);
    assert.deepEqual(
      outcome.report.comparison?.changes.map((change) => change.test),
      ["convex codegen"],
    );
    assert.match(outcome.stdout, /node:fs/);
  });
});
