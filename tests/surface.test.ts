// The comparison of declarations through the command line.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { describe, test } from "node:test";
import { drawTrials, isWrong, judgeTrials } from "../scripts/surface/trials.ts";
import { defaultExecution } from "../src/commands/shared/options.ts";
import { withSession } from "../src/commands/shared/session.ts";
import {
  assertExit,
  assertRefused,
  cli,
  cliWithReport,
  folderWith,
  shipped,
  suiteWith,
  typeFixture,
} from "./support/cli.ts";
import { packageFolder, startRegistry } from "./support/registry.ts";

const spec = (files, manifest = {}) =>
  `library@file:${packageFolder({ name: "library", version: "1.0.0", ...manifest }, typeof files === "string" ? { "index.d.ts": files } : files)}`;
const alone = (base, head, ...more) =>
  cliWithReport(folderWith(), ["diff", "--base", base, "--head", head, "--lane=api", ...more]);
const changesOf = ({ report }) => report.comparison.candidate.surfaces.flatMap(({ changes }) => changes);

describe("a package alone", () => {
  const base = spec(
    "export declare function find(id: string): string;\ndeclare class Secret { private key }\nexport {};\nexport type Rare<T> = 0 extends 1 & T ? 0 : T extends Secret ? 1 : 0;",
  );
  const head = spec(
    'export declare function find(id: string): string | "<b>@you</b>" | null;\ndeclare class Secret { private key }\nexport {};\nexport type Rare<T> = 0 extends 1 & T ? 0 : T extends Secret ? 2 : 0;\nexport declare const added: 1;',
  );

  test("fails on a break, in every format, and says who is hit", async () => {
    const out = folderWith();
    const formats = ["markdown", "github", "junit", "html"];
    const outcome = await alone(base, head, ...formats.map((format) => `--report=${format}=${path.join(out, format)}`));
    assertExit(outcome, 1);
    assert.match(outcome.stdout, /Failed: the candidate has 1 breaking change, and 1 change is unproven\./);
    assert.match(
      outcome.stdout,
      /BREAKING library: find\n.*It breaks code that reads it.*import \{ find \} from "library";.*TS1360/s,
    );
    assert.match(
      outcome.stdout,
      /UNPROVEN library: Rare\n.*- type Rare.* \? 1 : 0.*\+ type Rare.* \? 2 : 0.*added \(library\): a new export/s,
    );
    const [markdown, github, junit, html] = formats.map((format) => readFileSync(path.join(out, format), "utf8"));
    assert.match(
      markdown,
      /<details><summary><b>breaking<\/b> library: find<.*```ts\nimport.*<b>unproven<\/b>.*<summary>Added/s,
    );
    assert.match(
      github,
      /^::error title=breaking%3A library%3A find::.*\n::warning title=unproven%3A library%3A Rare::/m,
    );
    assert.match(junit, /name="library: find"[^>]*><failure/);
    assert.match(html, /"label":"breaking","title":"library: find"/);
    assert.doesNotMatch(html, /<b>@you/);
  });

  test("an accepted break passes by its name, and what is unproven then fails on request", async () => {
    const file = path.join(
      folderWith({ "a.json": '{ "accepted": [{ "reason": "Meant", "changes": ["library: find"] }] }' }),
      "a.json",
    );
    const accepted = await alone(base, head, "--accept", file);
    assertExit(accepted, 0);
    assert.match(accepted.stdout, /No breaking changes beyond the accepted changes, but 1 change is unproven\./);
    const strict = await alone(base, head, "--accept", file, "--fail-on-change");
    assertExit(strict, 1);
    assert.deepEqual(strict.report.comparison.candidate.acceptable[0].changes, [
      "library gains added",
      "library: Rare",
    ]);
  });

  test("that no fixture uses needs no --lane, and its witness is confirmed by the compiler that was asked for", async () => {
    const outcome = await cliWithReport(folderWith(), [
      "diff",
      "--base",
      base,
      "--head",
      head,
      "--with=typescript@5.0.3",
    ]);
    assertExit(outcome, 1);
    assert.equal(changesOf(outcome).find(({ witness }) => witness).witness.typescript, "5.0.3");
    assert.match(outcome.stdout, /Not checked: How library behaves, since no fixture uses it/);
  });

  for (const [what, broken, message] of [
    ["no declarations", spec({ "index.js": "" }), /On the head: library has no declarations/],
    [
      "an entry point that does not resolve",
      spec("export {};", { exports: { ".": "./dist/index.js" } }),
      /entry point library does not resolve/,
    ],
    [
      "declarations that lead nowhere",
      spec('export * from "./gone.js";'),
      /imports \.\/gone\.js, which does not resolve/,
    ],
  ]) {
    test(`with ${what} is not checked, even against itself`, async () => {
      const outcome = await alone(broken, broken);
      assertExit(outcome, 3);
      assert.match(outcome.stdout, message);
    });
  }

  test("is for diff only", async () => {
    assertRefused(await cli(folderWith(), ["run", "--lane=api"]), /Use it with `diff`/);
  });
});

describe("beside a suite", () => {
  const code = `import type { Rare, Uses } from "library";
    test("names it", () => expectExact<Rare<0>>().toBe<0>());
    test("leads to it", () => expectExact<Uses>().toBe<0>());
    test("unrelated", () => expectExact<1>().toBe<1>());`;
  const suite = suiteWith(typeFixture("a", code, { packages: { library: "*" } }));
  const library = (n) =>
    spec(
      `declare class Secret { private key }\nexport {};\nexport type Rare<T> = 0 extends 1 & T ? 0 : T extends Secret ? ${n} : 0; export type Uses = Rare<1>; export type Alone<T> = 0 extends 1 & T ? 0 : T extends Secret ? ${n} : 0;`,
    );
  const sides = ["diff", "--base", library(1), "--head", library(2)];

  test("it answers first, and an unproven change has the tests that reach it", async () => {
    const outcome = await cliWithReport(suite, [...sides, "--verbose", "--no-cache"]);
    assertExit(outcome, 0);
    assert.match(outcome.stdout, /^\s*No regressions, but 2 changes are unproven\./);
    assert.match(outcome.stderr, /Declarations of library .*2 unproven.*\[1\/1\]/s);
    const names = changesOf(outcome).map(({ path, tests }) => [path, tests.map((id) => id.replace(/.* > /, ""))]);
    assert.deepEqual(names, [
      ["Rare", ["names it", "leads to it"]],
      ["Alone", []],
    ]);
    assert.match(outcome.stdout, /No test reaches this/);
  });

  test("another lane alone says that it left the declarations out", async () => {
    const outcome = await cli(suite, [...sides, "--lane=types"]);
    assertExit(outcome, 0);
    assert.match(outcome.stdout, /Not checked: The declarations of library\. Add --lane api\./);
  });
});

test("convex 1.41.0 breaks code that passes an action's ctx, and the witness can be bisected and exported", async () => {
  const cwd = folderWith();
  const outcome = await cliWithReport(cwd, [
    "diff",
    "--base=convex@1.40.0",
    "--head=convex@1.41.0",
    "--lane=api",
    "--witnesses=found",
  ]);
  assertExit(outcome, 1);
  const states = changesOf(outcome).map(({ path, state, hits }) => `${path} ${state} ${hits ?? ""}`.trim());
  assert.deepEqual(states.sort(), [
    "GenericMutationCtx.runMutation breaking assigns",
    "GenericMutationCtx.runQuery breaking assigns",
    "GenericQueryCtx.runQuery breaking assigns",
    "TransactionLimits compatible",
  ]);
  const [file] = readdirSync(path.join(cwd, "found"));
  const commands = readFileSync(path.join(cwd, "found", file), "utf8").matchAll(
    /^\/\/ {3}.*convex-compat\.js'? (.*)/gm,
  );
  const [exporting, bisecting] = [...commands].map(([, args]) => args.split(" "));
  const bisected = await cliWithReport(cwd, bisecting);
  assert.deepEqual([bisected.report.good, bisected.report.bad], ["1.40.0", "1.41.0"]);
  assertExit(await cli(cwd, [...exporting, "--out=repro"]), 0);
  assert.match(readFileSync(path.join(cwd, "repro", "ISSUE.md"), "utf8"), /GenericActionCtx.*TS1360/s);
});

test("a run lists what each release changed", async () => {
  const registry = await startRegistry();
  for (const [version, text] of Object.entries({ "1.0.0": "a: 1", "1.1.0": "a: 1, b: 1", "2.0.0": "b: 1" }))
    registry.publish({ name: "@own/library", version }, { "index.d.ts": `export declare const ${text};` });
  const suite = suiteWith({ ...typeFixture("a"), ".npmrc": `@own:registry=${registry.url}` });
  const outcome = await cliWithReport(suite, ["run", "--releases=@own/library@*"]);
  assertExit(outcome, 0);
  const releases = outcome.report.releases.map(({ head, changes }) => [head, ...changes.map(({ name }) => name)]);
  assert.deepEqual(releases, [
    ["2.0.0", "@own/library loses a"],
    ["1.1.0", "@own/library gains b"],
  ]);
});

test("seeded edits to the real declarations of convex and convex-test are judged rightly", async () => {
  await withSession({ ...defaultExecution, jobs: 1 }, async (session) => {
    const drawn = await drawTrials(["convex-test", "convex"], 1, 2, shipped, session);
    const outcomes = await judgeTrials(
      // Those of computed types take minutes, and `surface-edits` measures them.
      drawn.filter(({ kind }) => !kind.startsWith("computed")).filter((_, index) => index % 7 === 0),
      shipped,
      session,
    );
    assert.deepEqual(
      outcomes.filter(isWrong).map(({ trial, state }) => `${trial.kind}: ${state}`),
      [],
    );
    const breaking = outcomes.filter(({ trial }) => trial.isBreaking);
    assert.ok(
      breaking.length > 5 && breaking.filter(({ state }) => state === "error").length >= breaking.length - 1,
      breaking.map(({ trial, state }) => `${trial.kind}: ${state}`).join("\n"),
    );
  });
});

test("a failed assertion on a large union shows the part that differs, and its pin still matches the whole", async () => {
  const branches = Array.from({ length: 12 }, (_, index) => `{ kind: "k${index}"; value: string }`).join(" | ");
  const code = `type Common = ${branches};
    test("t", () => expectExact<{ a: Common | { kind: "x"; n: string } | 7 }>().toBe<{ a: Common | { kind: "x"; n: number } }>());`;
  const outcome = await cli(suiteWith(typeFixture("a", code)));
  assertExit(outcome, 1);
  assert.match(outcome.stdout, /at \.a\{kind: "x"\}\.n: expected number, got string\n\s*at \.a: the union also has 7/);
  assert.doesNotMatch(outcome.stdout, /k11/);
  const failures = [
    { tests: ["type-tests/a/main.test-d.ts > t"], errors: ['at .a: expected { kind: "k0"*, got 7 | *'] },
  ];
  const issue = { "known-issues/a.json": JSON.stringify({ title: "A", package: "convex", failures }) };
  assertExit(await cli(suiteWith({ ...typeFixture("a", code), ...issue })), 0);
});
