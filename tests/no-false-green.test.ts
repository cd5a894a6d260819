import assert from "node:assert/strict";
import { before, describe, test } from "node:test";
import type { Report } from "../src/model/report.ts";
import {
  assertExit,
  assertRefused,
  cellOf,
  cli,
  cliWithReport,
  folderWith,
  imports,
  passing,
  runtimeFixture,
  suiteWith,
  testOf,
  typeFixture,
} from "./support/cli.ts";

const good = typeFixture("good");

test("the suite that the other cases spoil passes", async () => {
  assertExit(await cli(suiteWith(good)), 0);
});

describe("a file that no cell includes is refused", () => {
  for (const file of [
    "type-tests/loose.test-d.ts",
    "type-tests/goood/main.test-d.ts",
    "type-tests/good/runs-nowhere.test.ts",
    "type-tests/good/misnamed.test-ds.ts",
    "runtime-tests/good/compiles-nowhere.test-d.ts",
    "runtime-tests/good/other.spec.ts",
    "fixtures/good/inside.test-d.ts",
    "type-test/good/misspelt-folder.test-d.ts",
    "runtime_tests/good/misspelt-folder.test.ts",
    "shared/elsewhere.test-d.ts",
    "beside-matrix.test-d.ts",
  ]) {
    test(file, async () => {
      assertRefused(
        await cli(suiteWith({ ...good, [file]: imports + passing })),
        new RegExp(`${file} .*would never run`),
      );
    });
  }
});

test("a fixture without tests is refused", async () => {
  assertRefused(await cli(suiteWith({ ...good, "fixtures/idle/convex/a.ts": "export {};" })), /"idle" has no tests/);
});

describe("a type test that could pass unchecked is refused", () => {
  const inTest = (code: string) => `test("t", () => {\n${code}\n});`;
  const cases: [string, string, RegExp][] = [
    ["a file without tests", "export {};", /:1:1: This file has no tests/],
    ["a test without assertions", inTest("const a = 1;"), /:2:1: This test asserts nothing/],
    ["a matcher without parentheses", inTest("expectTypeOf<1>().toBeString;"), /:3:1: This asserts nothing/],
    ["a generic matcher without parentheses", inTest("expectExact<1>().toBe<2>;"), /:3:1: This asserts nothing/],
    ["a subject without a matcher", inTest("expectTypeOf<() => 1>().parameter(0);"), /:3:1: This asserts nothing/],
    ["toExtend, which any satisfies", inTest("expectTypeOf<any>().toExtend<1>();"), /:3:1: `any` satisfies toExtend/],
    [
      "toHaveProperty, which any satisfies",
      inTest('expectTypeOf<any>().toHaveProperty("a");'),
      /satisfies toHaveProperty/,
    ],
    [
      "toBeCallableWith, which any satisfies",
      inTest("expectTypeOf<any>().toBeCallableWith(1);"),
      /satisfies toBeCallableWith/,
    ],
    [
      "a promise that may hold any",
      inTest("expectTypeOf<Promise<any>>().not.toBeAny(); expectTypeOf<Promise<any>>().toExtend<Promise<1>>();"),
      /Add \.resolves\.not\.toBeAny\(\)/,
    ],
    [
      "a const type parameter",
      inTest("expectExact<<T>(a: T) => T>().toBe<<const T>(a: T) => T>();"),
      /can see `const`/,
    ],
    ["a bare @ts-expect-error", inTest("// @ts-expect-error no reason\ntypo;"), /:3:4: A typo would satisfy this/],
    ["@ts-ignore", inTest("// @ts-ignore\nexpectExact<1>().toBe<2>();"), /@ts-ignore hides any error/],
    ["two tests of one name", passing + passing, /:3:1: Another test has the same name/],
    ["a computed name", "test(String(1), () => expectExact<1>().toBe<1>());", /plain string/],
    [
      "a misspelt package in needs",
      'test("t", { convx: "1" }, () => expectExact<1>().toBe<2>());',
      /Did you mean "convex"/,
    ],
    [
      "a misspelt option in needs",
      'test("t", { strikt: true }, () => expectExact<1>().toBe<2>());',
      /Did you mean "strict"/,
    ],
  ];
  for (const [name, code, message] of cases) {
    test(name, async () => assertRefused(await cli(suiteWith(typeFixture("bad", code))), message));
  }

  test("@ts-nocheck in a helper", async () => {
    const files = { ...good, "type-tests/good/a.ts": "// @ts-nocheck\nexport const a: 1 = 2;" };
    assertRefused(await cli(suiteWith(files)), /a\.ts:1:1: @ts-nocheck/);
  });

  test("expectTypeOf in a file that is only executed", async () => {
    const files = runtimeFixture("bad", 'test("t", () => { expectTypeOf(1).toBeString(); });');
    assertRefused(await cli(suiteWith(files)), /Runtime tests are not type-checked/);
  });
});

describe("a selection of nothing is refused", () => {
  const suite = suiteWith({ ...good, ...runtimeFixture("run", 'test("adds", () => expect(1 + 1).toBe(2));') });
  const cases: [string[], RegExp][] = [
    [["run", "--lane", "types", "absent"], /No selected test matches "absent"/],
    [["run", "--lane", "runtime", "absent"], /No selected test matches "absent"/],
    [["run", "passes", "absent"], /No selected test matches "absent"/],
    [["run", "--lane", "tsd"], /No selected fixture has tests/],
    [["run", "--lane", "types", "--with", "vitest@5"], /no selected cell uses it/],
  ];
  for (const [args, message] of cases) {
    test(args.join(" "), async () => assertRefused(await cli(suite, args), message));
  }
});

describe("a run in which everything was skipped exits 3", () => {
  const never = '{ convex: ">=99" }';
  const suites = {
    "by a test's needs": suiteWith(typeFixture("a", `test("t", ${never}, () => expectExact<1>().toBe<1>());`)),
    "by a file's needs": suiteWith(typeFixture("a", `fileNeeds(${never});\n${passing}`)),
    "by the fixture's range": suiteWith(typeFixture("a", passing, { packages: { convex: ">=99" } })),
    "by an exclusion": suiteWith(good, {}, { exclude: [{ when: { flags: ["default"] }, reason: "needs a rest" }] }),
    "by vitest": suiteWith(runtimeFixture("a", 'test.skip("t", () => expect(1).toBe(1));\ntest.todo("u");')),
  };
  for (const [name, suite] of Object.entries(suites)) {
    test(name, async () => {
      const run = await cliWithReport(suite);
      assertExit(run, 3);
      assert.match(run.report.cells[0]?.reason ?? "", /^needs |^marked skip/);
      assert.match(run.stdout, /Nothing was checked/);
    });
  }
});

describe("a compiler that does not check is an error", () => {
  const suite = suiteWith(good, { typescript: ["5.9", "7"] });
  for (const [option, reason] of [
    ["noCheck=true", /did not check types/],
    ["noSuchOption=true", /refused its options/],
  ] as const) {
    test(option, async () => {
      const run = await cliWithReport(suite, ["run", "--set", option]);
      assertExit(run, 3);
      assert.equal(run.report.cells.length, 2);
      for (const cell of run.report.cells) assert.match(cell.reason ?? "", reason);
    });
  }

  const fakes: [string, string, string, RegExp][] = [
    ["crashes", "5.9.3", "process.abort();", /crashed/],
    ["exits with 0 on loading", "5.9.3", "process.exit(0);", /crashed \(exit code 0\)/],
    ["is native and panics", "7.9.0", 'console.error("panic: nil"); process.exit(2);', /crashed[\s\S]*panic: nil/],
    ["is native and prints nothing", "7.9.0", "", /did not check types/],
  ];
  for (const [name, version, code, reason] of fakes) {
    test(`a compiler that ${name}`, async () => {
      const manifest = JSON.stringify({ name: "typescript", version, bin: { tsc: "index.js" } });
      const fake = folderWith({ "package.json": manifest, "index.js": code });
      const run = await cliWithReport(suiteWith(good), ["run", "--with", `typescript@file:${fake}`]);
      assertExit(run, 3);
      assert.match(cellOf(run.report, "good").reason ?? "", reason);
    });
  }
});

test("a failed install is an error, the other cells still run, and a failure outranks it", async () => {
  const axes = { convex: ["1.27.999", "latest"] };
  const run = await cliWithReport(suiteWith(good, axes));
  assertExit(run, 3);
  assert.deepEqual(
    run.report.cells.map((cell) => cell.status),
    ["error", "pass"],
  );
  assert.match(run.report.cells[0]?.reason ?? "", /Could not install convex@1\.27\.999.*Check the name and version/);
  assertExit(await cli(suiteWith(typeFixture("bad", 'test("t", () => expectExact<1>().toBe<2>());'), axes)), 1);
});

describe("errors outside a named test count", () => {
  let report: Report;
  before(async () => {
    const files = {
      ...typeFixture("top", `import "./absent.js";\nconst a: 1 = 2;\n${passing}`),
      ...typeFixture(
        "syntax",
        `${passing}test("later", { convex: ">=99" }, () => { expectExact<1>().toBe<1>(); const = ; });`,
      ),
      ...typeFixture("source"),
      "fixtures/source/convex/unimported.ts": "export const a: 1 = 2;",
      ...typeFixture("helper"),
      "type-tests/helper/unimported.ts": "export const a: 1 = 2;",
      ...typeFixture("script", passing, { generate: "make.js" }),
      "fixtures/script/make.js": 'throw new Error("no luck");',
      "fixtures/tsd/fixture.json": "{}",
      "type-tests/tsd/main.tsd.ts": `${imports}import { expectDeprecated, expectType } from "tsd";
        test("wrong type", () => expectType<string>(1 as 1));
        test("not deprecated", () => expectDeprecated(Math.abs));
        test("right", () => expectType<number>(Math.PI));`,
      ...runtimeFixture("load", 'throw new Error("on import");'),
      ...runtimeFixture("empty", ""),
      ...runtimeFixture(
        "hook",
        'describe("d", () => { beforeAll(() => { throw new Error("in hook"); }); test("t", () => expect(1).toBe(1)); });',
      ),
      ...runtimeFixture("idle", 'test("t", () => {});'),
      ...runtimeFixture("only", 'test.only("t", () => expect(1).toBe(1));\ntest("u", () => expect(1).toBe(2));'),
      ...runtimeFixture(
        "late",
        'test("t", async () => { Promise.reject(new Error("unhandled")); await new Promise((done) => setTimeout(done, 20)); expect(1).toBe(1); });',
      ),
      ...runtimeFixture(
        "needs",
        'import { needs } from "convex-compat/needs";\ntest("t", needs({ convx: "1" }), () => expect(1).toBe(1));',
      ),
      ...runtimeFixture("wrong", 'test("t", () => {\n  expect({ a: 1 }).toEqual({ a: 2 });\n});'),
      ...runtimeFixture("edge", 'test("t", () => expect(typeof EdgeRuntime).toBe("string"));'),
    };
    ({ report } = await cliWithReport(suiteWith(files)));
  });

  const failures: [string, string, RegExp][] = [
    ["top", "main.test-d.ts", /TS2322/],
    ["source", "unimported.ts", /TS2322/],
    ["helper", "unimported.ts", /TS2322/],
    ["syntax", "later", /TS1134/],
    ["tsd", "wrong type", /not assignable/],
    ["tsd", "not deprecated", /to be marked as `@deprecated`/],
    ["load", "main.test.ts", /on import/],
    ["empty", "main.test.ts", /No test suite found/],
    ["hook", "main.test.ts", /in hook/],
    ["idle", "t", /expected any number of assertion/],
    ["only", "t", /\.only/],
    ["late", "main.test.ts", /unhandled/],
    ["needs", "t", /names "convx"/],
  ];
  for (const [fixture, id, message] of failures) {
    test(`${fixture}: ${id}`, () => {
      assert.equal(cellOf(report, fixture).status, "fail");
      const { diagnostics } = testOf(cellOf(report, fixture), id);
      assert.match(diagnostics.map(({ code, message }) => `${code} ${message}`).join("\n"), message);
    });
  }

  test("a test beside a syntax error is not called a pass", () => {
    assert.match(testOf(cellOf(report, "syntax"), "passes").reason ?? "", /not checked/);
  });

  test("a fixture's script that fails is an error", () => {
    assert.match(cellOf(report, "script").reason ?? "", /make\.js failed[\s\S]*no luck/);
  });

  test("a runtime failure has its line and both values, and its neighbours still pass", () => {
    const [diagnostic] = testOf(cellOf(report, "wrong"), "t").diagnostics;
    assert.equal(diagnostic?.source, "  expect({ a: 1 }).toEqual({ a: 2 });");
    assert.match(`${diagnostic?.expected} ${diagnostic?.actual}`, /"a": 2[\s\S]*"a": 1/);
    assert.equal(cellOf(report, "edge").status, "pass");
    assert.equal(testOf(cellOf(report, "tsd"), "right").status, "pass");
  });
});

test("a filter does not hide an error in the fixture", async () => {
  assertExit(await cli(suiteWith({ ...good, "fixtures/good/a.ts": "export const a: 1 = 2;" }), ["run", "passes"]), 1);
});
