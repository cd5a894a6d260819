import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { assertExit, cli, cliWithReport, folderWith, latestConvex } from "./support/cli.ts";
import { json } from "./support/projects.ts";
import { packageFolder } from "./support/registry.ts";

const cwd = folderWith();
const diff = (base: string, head: string, ...dependents: string[]) =>
  cliWithReport(cwd, [
    "diff",
    `--base=convex@${base}`,
    `--head=convex@${head}`,
    ...dependents.map((each) => `--dependent=${each}`),
  ]);

/** A library that types its ctx as many components did before convex 1.41.0. Its source and its build declare a global. */
const library = (manifest = {}, files = {}) =>
  packageFolder(
    {
      name: "shelf",
      version: "1.0.0",
      type: "module",
      exports: { ".": { types: "./index.d.ts", default: "./index.js" } },
      peerDependencies: { convex: ">=1.40.0 <=1.42.0" },
      devDependencies: { convex: "1.40.0" },
      ...manifest,
    },
    {
      "index.js": "export class Shelf {}",
      "src/global.ts": "export {};\ndeclare global { const shelved: 1 }",
      "index.d.ts": `import type { GenericDataModel, GenericMutationCtx } from "convex/server";
        declare global { const shelved: 1 }
        export declare class Shelf<Item> {
          put(ctx: Pick<GenericMutationCtx<GenericDataModel>, "runMutation">, item: Item): Promise<void>;
          private hide(ctx: Pick<GenericMutationCtx<GenericDataModel>, "runMutation">): void;
        }`,
      ...files,
    },
  );

test("a published component that stops taking an action's ctx is named with its method and cause", async () => {
  const outcome = await diff("1.40.0", "1.41.0", "@convex-dev/action-cache@0.3.0", `shelf@file:${library()}`);
  assertExit(outcome, 1);
  assert.match(outcome.stdout, /convex 1\.41\.0 breaks 2 packages in one way/);
  assert.match(outcome.stdout, /an action's ctx is refused by .*ActionCache\.remove,.*refused by Shelf\.put$/ms);
  assert.doesNotMatch(outcome.stdout, /(query|mutation)'s ctx is refused|Shelf\.hide/);
});

test("a package with no source, tests or ctx is seen as its callers see it", async () => {
  const declarations = `import type { CommitTsPlaceholder } from "convex/values";
    import type { FunctionReference } from "convex/server";
    import type { ConvexClient } from "convex/browser";
    export declare function stamp(): CommitTsPlaceholder;
    export declare function untyped(): any;
    export declare function useThing(query: FunctionReference<"query">): string;
    export declare class Shelf { constructor(client: ConvexClient) }`;
  const shelf = library({ peerDependencies: { convex: "*" } }, { "index.d.ts": declarations });
  const outcome = await diff(latestConvex, "1.40.0", `shelf@file:${shelf}`);
  assertExit(outcome, 1);
  assert.match(outcome.stdout, /a type turns into any in stamp$/m);
  const calls = outcome.report.cells.find(({ fixture }) => fixture.endsWith("-calls")).tests;
  assert.deepEqual(calls.flatMap(({ id }) => /(\S+) of shelf (accepts .*)/.exec(id)?.slice(1).join(" ") ?? []).sort(), [
    "Shelf accepts a ConvexClient",
    "useThing accepts a query",
  ]);
});

describe("what a candidate is not to blame for", () => {
  test("a failure on the base too, one that does not happen twice, or a name that varies", async () => {
    const files = {
      "src/a.test.ts": `import { existsSync, writeFileSync } from "node:fs";
        import { version } from "convex";
        test("broken", () => expect(1).toBe(2));
        test("seeded (with seed=" + Date.now() + ")", () => expect(1).toBe(2));
        test("at " + Date.now(), () => expect(1).toBe(1));
        test("broken at " + Date.now(), () => expect(1).toBe(2));
        test("flaky", () => {
          const mark = import.meta.dirname + "/tried";
          const isFirst = !existsSync(mark);
          writeFileSync(mark, "");
          expect(isFirst && version === "1.40.0").toBe(false);
        });`,
    };
    const outcome = await diff(
      "1.41.0",
      "1.40.0",
      `shelf@file:${library({}, files)}`,
      "@convex-dev/action-cache@99.0.0",
    );
    assertExit(outcome, 3);
    assert.match(outcome.stdout, /not everything could be judged \(already fails: 1, not judged: 1\)/);
    assert.deepEqual(
      outcome.report.findings.filter(({ level }) => level !== "note"),
      [],
    );
  });

  test("source and tests that lean on a configuration which the package does not publish", async () => {
    const files = {
      "src/plain.ts": "export const size: number = process.notInOurTypes ?? 1;",
      "src/parts/shape.ts": `import { v } from "convex/values";
        import { size } from "@/plain";
        export const shape = v.literal(size);
        export const modules = import.meta.glob("./**/!(*.*.*)*.*s");`,
      "src/parts/other.ts": "export {};",
      "src/parts/shape.test.ts": `import { modules } from "./shape";
        test("finds its modules", () => expect(Object.keys(modules)).toEqual(["./other.ts"]));`,
    };
    const outcome = await diff("1.41.0", "1.40.0", `shelf@file:${library({}, files)}`);
    assertExit(outcome, 0);
    assert.match(outcome.stdout, /No package breaks \(works: 1\)/);
  });

  test("a release outside the peer range, which leaves nothing to judge", async () => {
    const outcome = await diff("1.40.0", latestConvex, `shelf@file:${library()}`);
    assertExit(outcome, 3);
    assert.match(outcome.stdout, /Nothing could be judged \(outside its peer range: 1\)/);
  });
});

test("a package that hangs only on the candidate is no pass", async () => {
  const hanging =
    'import { version } from "convex";\ntest("t", () => version === "1.40.0" && new Promise(() => {}), 3000);';
  const dependents = [
    `shelf@file:${library({}, { "src/a.test.ts": hanging })}`,
    `other@file:${library({ name: "other" })}`,
  ];
  const args = ["diff", "--base=convex@1.41.0", "--head=convex@1.40.0", "--lane=runtime", "--lane=package"];
  const outcome = await cli(cwd, [...args, ...dependents.map((each) => `--dependent=${each}`)]);
  assertExit(outcome, 3);
  assert.match(outcome.stdout, /Incomplete: shelf@.* ran on the base, and could not be checked on this convex/);
});

test("--peer-range does not hold where the compiler checked nothing", async () => {
  const files = { "tsconfig.json": json({ compilerOptions: { noCheck: true, module: "NodeNext" } }) };
  const project = library(
    { peerDependencies: { convex: ">=1.40.0 <=1.41.0" } },
    { ...files, "index.d.ts": "export {};" },
  );
  const outcome = await cli(project, ["check", ".", "--peer-range"]);
  assertExit(outcome, 3);
});

test("--peer-range checks a component that has only its definition, and names a missing example", async () => {
  const project = library(
    { peerDependencies: { convex: "1.40.0" }, exports: { "./convex.config": "./component/convex.config.ts" } },
    {
      "convex.json": json({ functions: "example/convex" }),
      "component/convex.config.ts":
        'import { defineComponent } from "convex/server";\nexport default defineComponent("tiny");',
    },
  );
  const outcome = await cli(project, ["check", ".", "--peer-range"]);
  assertExit(outcome, 0);
  assert.match(outcome.stdout, /Not checked: The example app/);
});

test("a run gives the table of packages by release", async () => {
  const releases = ["1.40.0", "1.41.0", latestConvex].map((version) => `--with=convex@${version}`);
  const outcome = await cli(cwd, ["run", `--dependent=shelf@file:${library()}`, ...releases, "--report=markdown"]);
  assertExit(outcome, 1);
  assert.match(outcome.stdout, /\| works \| \*\*broken\*\*: TS2345.* \| outside its peer range \|/);
});

test("with one release, a run tells what that release breaks from what fails on the package's own convex too", async () => {
  const files = {
    "src/a.ts": "export const a: number = '';",
    "src/a.test.ts": 'test("broken at " + Date.now(), () => expect(1).toBe(2));',
    "src/b.test.ts": 'test("typed", () => expectTypeOf(1).toBeNumber());',
  };
  const run = (version) =>
    cli(cwd, ["run", `--dependent=shelf@file:${library({}, files)}`, `--with=convex@${version}`]);
  const [home, later] = [await run("1.40.0"), await run("1.41.0")];
  assertExit(home, 0);
  assert.match(home.stdout, /already fails: 1/);
  assert.doesNotMatch(home.stdout + home.stderr, /Move this to/, "advice on code that is not the user's");
  assertExit(later, 1);
  assert.match(later.stdout, /refused by Shelf\.put/);
  assert.doesNotMatch(later.stdout, /src\/a\.ts|broken at/);
});

test("a peer at a release that does not exist is refused if named, and replaced if the package asks for it", async () => {
  const peers = { convex: "^1.40.0", "convex-helpers": "^0.1.0" };
  const shelf = library(
    { peerDependencies: peers, devDependencies: { convex: "1.40.0", "convex-helpers": "0.1.100-gone", ms: "^999" } },
    { "src/a.ts": 'export { pick } from "convex-helpers";', "src/b.ts": 'import "ms";' },
  );
  const run = (...more) =>
    cli(cwd, ["run", `--dependent=shelf@file:${shelf}`, "--with=convex@1.40.0", "--lane=types", ...more]);
  assertExit(await run(), 0);
  const named = await run("--with=convex-helpers@0.1.9999");
  assertExit(named, 3);
  assert.match(named.stdout, /The registry has no convex-helpers@0\.1\.9999/);
});

describe("a published package, from its name and version", () => {
  test("register is probed with the convex-test of its time", async () => {
    const outcome = await cli(cwd, ["check", "npm:@convex-dev/workpool@0.4.3", "--lane=types"]);
    assertExit(outcome, 1);
    assert.match(outcome.stdout, /with convex-test 0\.0\.4\d breaks 1 package.*instance is refused by register/s);
  });

  test("an entry point that cannot load is the package's fault, unless it needs a bundler or Convex", async () => {
    const exports = { ".": "./index.js", "./broken": "./broken.js", "./next": "./next.js" };
    const files = { "broken.js": 'import "./index";', "next.js": 'import "next/server";', "index.js": "Convex;" };
    const outcome = await cliWithReport(cwd, [
      "check",
      `npm:shelf@file:${library({ exports }, files)}`,
      "--with=convex@1.40.0",
    ]);
    assertExit(outcome, 1);
    assert.match(outcome.stdout, /The package's own fault: .*Cannot find module/);
    const loads = outcome.report.cells.find(({ lane }) => lane === "package").tests;
    assert.deepEqual(
      loads.map(({ status }) => status),
      ["pass", "fail", "skip"],
    );
  });
});

test("a library's own check has the calls, and --peer-range finds where its range stops holding", async () => {
  const tsconfig = json({ compilerOptions: { strict: true, skipLibCheck: true, module: "NodeNext" } });
  const project = library({ peerDependencies: { convex: ">=1.40.0 <=1.41.0" } }, { "tsconfig.json": tsconfig });
  const upgrade = await cli(project, ["check", ".", "--with=convex@1.41.0"]);
  assertExit(upgrade, 1);
  assert.match(upgrade.stdout, /Shelf\.put of shelf accepts an action's ctx/);
  assert.doesNotMatch(upgrade.stdout, /a query's ctx/);
  const range = await cli(project, ["check", ".", "--peer-range"]);
  assertExit(range, 1);
  assert.match(range.stdout, /1\.41\.0 +breaks.*is too wide\. Seen to hold: >=1\.40\.0 <=1\.40\.0/s);
});

test("--peer-range does not blame a library for the range of its convex-test", async () => {
  const manifest = {
    peerDependencies: { convex: `1.41.0 || ${latestConvex}` },
    devDependencies: { convex: latestConvex, "convex-test": "0.0.73" },
  };
  const loads =
    'import { convexTest } from "convex-test";\nimport { test } from "vitest";\ntest("t", () => void convexTest);';
  const outcome = await cli(library(manifest, { "a.test.ts": loads }), [
    "check",
    ".",
    "--peer-range",
    "--lane=runtime",
  ]);
  assertExit(outcome, 0);
  assert.match(outcome.stdout, /1\.41\.0 +holds/);
});

test("--peer-range does not hold on a release that no convex-test suits", async () => {
  const manifest = {
    peerDependencies: { convex: `1.3.1 || ${latestConvex}` },
    devDependencies: { convex: latestConvex, "convex-test": "0.0.73" },
  };
  const project = library(manifest, { "a.test.ts": 'import { test } from "vitest";\ntest("t", () => {});' });
  const outcome = await cli(project, ["check", ".", "--peer-range", "--lane=runtime"]);
  assertExit(outcome, 3);
  assert.match(outcome.stdout, /convex 1\.3\.1: its runtime lane did not run: no convex-test suits it/);
});
