import assert from "node:assert/strict";
import path from "node:path";
import { describe, test } from "node:test";
import {
  assertExit,
  assertRefused,
  cli,
  cliWithReport,
  folderWith,
  packageRoot,
  suiteWith,
  typeFixture,
} from "./support/cli.ts";
import { packageFolder } from "./support/registry.ts";

const narrow = ["--fixture=optional-fields", "--lane=types", "--flags=exact", "--with=typescript@7"];
const diff = (base: string, head: string, ...more: string[]) =>
  cliWithReport(packageRoot, ["diff", "--base", `convex@${base}`, "--head", `convex@${head}`, ...narrow, ...more]);

describe("the founding bug", () => {
  test("is a regression from 1.27.1 to 1.27.0, shown by path", async () => {
    const outcome = await diff("1.27.1", "1.27.0");
    assertExit(outcome, 1);
    assert.match(outcome.stdout, /Doc<"nested">\.inner\.note: string -> string \| undefined/);
    assert.deepEqual([...new Set(outcome.report.comparison?.changes.map(({ kind }) => kind))], ["regression"]);
    assert.match(outcome.stdout, /fixed\.\n {2}\d\d tests: a type gains `\| undefined`\n/);
    assert.match(outcome.stderr, /First regression, in types optional-fields .*\n.* > .*\n/);
    assert.match(outcome.stdout, /With the same cause\n.* > .*\n.*\n +line \d+: at /);
    assert.ok(outcome.report.comparison?.candidate?.costs.every(({ base, head }) => base > 0 && head > 0));
  });

  test("is a fix the other way round, and names the known issue", async () => {
    const outcome = await diff("1.27.0", "1.27.1");
    assertExit(outcome, 0);
    const changes = outcome.report.comparison?.changes.map(({ kind, knownIssue }) => `${kind} ${knownIssue}`);
    assert.deepEqual([...new Set(changes)], ["fix optional-fields-hold-undefined"]);
    assert.equal(outcome.stdout.match(/^FIXED \d+ tests: the known issue is gone: An optional field/gm)?.length, 1);

    outcome.report.cells[0].tests.push({
      id: "left",
      status: "known",
      knownIssue: "optional-fields-hold-undefined",
      diagnostics: [],
    });
    const partly = await cli(folderWith({ "r.json": JSON.stringify(outcome.report) }), ["report", "r.json"]);
    assert.match(partly.stdout, /tests: part of the known issue is gone/);
  });

  test("on both sides is no change", async () => {
    const outcome = await diff("1.27.0", "1.27.0", "--no-known-issues");
    assertExit(outcome, 0);
    const { changes, candidate } = outcome.report.comparison ?? {};
    assert.deepEqual([changes, candidate?.typeChanges, candidate?.exportChanges], [[], [], []]);
  });
});

describe("any package", () => {
  const code = `import type { Answer, Work } from "library";
    test("answer", () => expectExact<Answer>().toBe<42>());
    test("old", { library: "<2" }, () => expectExact<1>().toBe<1>());
    test("work", () => expectExact<Work>().toBe<0>());`;
  const suite = suiteWith(
    {
      ...typeFixture("a", code, { packages: { library: "*" } }),
      "fixtures/a/a.ts": 'import type { Work } from "library";\nexport const work: Work = 0;',
    },
    {},
    { profiles: { quick: {}, pr: {} } },
  );
  const library = (version: string, rest = "export type Work = Extract<0 | 1, 0>; export const kept: 1;") =>
    `library@file:${packageFolder({ name: "library", version }, { "index.d.ts": `export type Answer = 42; ${rest}` })}`;
  const against = (head: string, ...more: string[]) =>
    cliWithReport(suite, ["diff", "--base", library("1.0.0"), "--head", head, ...more]);

  test("a test that stops running is a regression", async () => {
    const outcome = await against(library("2.0.0"));
    assertExit(outcome, 1);
    const changed = outcome.report.comparison?.changes.map((change) => change.test);
    assert.deepEqual(changed, ["type-tests/a/main.test-d.ts > old"]);
  });

  test("a lost export is a break, and without the api lane fails the run on request", async () => {
    const head = library("1.0.0", "export type Work = Extract<0 | 1, 0>; export const added: 1;");
    const whole = await against(head);
    assertExit(whole, 1);
    assert.deepEqual(whole.report.comparison?.candidate?.exportChanges, [
      { entryPoint: "library", added: ["added"], removed: ["kept"] },
    ]);
    const outcome = await against(head, "--lane=types");
    assertExit(outcome, 0);
    assert.match(outcome.stdout, /library loses kept\n\s*library gains added/);
    assertExit(await against(head, "--lane=types", "--fail-on-change"), 1);
  });

  test("a cost over the budget fails the run", async () => {
    const count = "type Count<T extends 0[]> = T['length'] extends 400 ? 0 : Count<[...T, 0]>;";
    const head = library("1.0.0", `${count} export type Work = Count<[]>; export const kept: 1;`);
    const outcome = await against(head);
    assertExit(outcome, 1);
    assert.match(outcome.stdout, /a: \d+ -> \d+ .* OVER BUDGET/);
    assertExit(await against(head, "--budget", "100000000"), 0);
  });

  test("an error that the base has too is not given as the cause", async () => {
    const withErrors = (errors: string) =>
      `library@file:${packageFolder({ name: "library", version: "1.0.0" }, { "index.ts": `export type Answer = 42; export type Work = Extract<0 | 1, 0>; ${errors}` })}`;
    const sides = [`--base=${withErrors("old;")}`, `--head=${withErrors("old;\n1 satisfies never;")}`];
    const outcome = await cli(suite, ["diff", ...sides]);
    assertExit(outcome, 1);
    assert.match(outcome.stdout, /1 file: TS1360/);
    assert.doesNotMatch(outcome.stdout + outcome.stderr, /TS2304/);
  });

  test("a quiet diff is short", async () => {
    const { stdout, stderr } = await against(library("1.0.1"));
    assert.match(stdout, /^\s*No regressions\./);
    const said = stdout + stderr.replace(/^Installing .*\n/gm, "");
    assert.ok(said.split("\n").length <= 12, said);
  });

  test("an intended change is accepted by the entry that the run printed, and by no narrower one", async () => {
    const answering = (answer: number) =>
      `library@file:${packageFolder({ name: "library", version: "1.0.0" }, { "index.d.ts": `export type Answer = ${answer}; export type Work = Extract<0 | 1, 0>;` })}`;
    const failing = await against(answering(43), "--fail-on-change");
    const printed = /^ {2}\{$.*?^ {2}\}$/ms.exec(failing.stdout)?.[0] ?? "";
    const accept = (text: string) => [
      "--fail-on-change",
      "--accept",
      path.join(folderWith({ "a.json": text }), "a.json"),
    ];
    assertRefused(
      await cli(suite, ["diff", "--base", library("1.0.0"), "--head", answering(43), ...accept(printed)]),
      /say why/,
    );

    const entries = accept(printed.replaceAll('"reason": ""', '"reason": "A new answer"'));
    const accepted = await against(answering(43), ...entries);
    assertExit(accepted, 0);
    assert.match(accepted.stdout, /Accepted: A new answer\n.*> answer.*library loses kept/s);
    assertExit(await against(answering(44), ...entries), 1);
    const unneeded = await against(library("1.0.0"), ...entries);
    assertExit(unneeded, 0);
    assert.match(unneeded.stdout, /"A new answer" matches nothing/);
  });

  test("an accepted error does not hide a repeat of an old one", async () => {
    const withErrors = (errors: string) =>
      `library@file:${packageFolder({ name: "library", version: "1.0.0" }, { "index.ts": `export type Answer = 42; export type Work = Extract<0 | 1, 0>;\n${errors}` })}`;
    const entry = { reason: "Meant", tests: ["node_modules/library/index.ts"], errors: ["TS1360*"] };
    const accept = path.join(folderWith({ "a.json": JSON.stringify({ accepted: [entry] }) }), "a.json");
    const run = (errors) =>
      cli(suite, [
        "diff",
        `--base=${withErrors("old;")}`,
        `--head=${withErrors(errors)}`,
        "--lane=types",
        "--accept",
        accept,
      ]);
    assertExit(await run("old;\n1 satisfies never;"), 0);
    assertExit(await run("old;\n1 satisfies never;\nold;"), 1);
  });

  test("a report holds no absolute path", async () => {
    const { report } = await against(library("2.0.0"), "--config", path.join(suite, "matrix.json"));
    assert.doesNotMatch(JSON.stringify(report), /["@:=]\/(?!\/)/);
  });

  test("two packages are refused", async () => {
    assertRefused(await cli(suite, ["diff", "--base", "convex@1.27.0", "--head", "zod@4"]), /Name one package/);
  });
});

describe("codegen that fails, so that no test runs,", () => {
  const suite = suiteWith({
    ...typeFixture("a", undefined, { packages: { library: "*" } }),
    "fixtures/a/convex/a.ts": 'import "library";',
  });
  const library = (code) =>
    `library@file:${packageFolder({ name: "library", version: "1.0.0" }, { "index.js": code, "index.d.ts": "export {};" })}`;
  const [sound, broken] = [library(""), library("export const = ;")];

  test("on both sides is no pass, in a suite without a pr profile too", async () => {
    const outcome = await cli(suite, ["diff", "--base", broken, "--head", broken]);
    assertExit(outcome, 3);
    assert.match(outcome.stdout, /Codegen fails, so no test ran/);
  });

  test("is no pass when it is accepted", async () => {
    const { code, report } = await cliWithReport(suite, ["diff", "--base", sound, "--head", broken]);
    assert.equal(code, 1);
    const accepted = report.comparison.candidate.acceptable.map((entry) => ({ ...entry, reason: "Meant" }));
    const file = path.join(folderWith({ "a.json": JSON.stringify({ accepted }) }), "a.json");
    assertExit(await cli(suite, ["diff", "--base", sound, "--head", broken, "--accept", file]), 3);
  });
});
