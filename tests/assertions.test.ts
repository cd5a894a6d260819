// Each of our assertions passes and fails when it should, on every compiler.
import assert from "node:assert/strict";
import { before, describe, test } from "node:test";
import type { Report } from "../src/model/report.ts";
import { cliWithReport, compilers, oneWorker, suiteWith, testOf, typeFixture } from "./support/cli.ts";

const declarations = `
import type { Expression, RegisteredQuery, TableDefinition } from "convex/server";
import type { GenericId, VAny } from "convex/values";
import type { Broken } from "./broken.js";
enum Level { Low, High }
type Overloads = { (a: 2): 2; (a: 3): 3; (a: 4): 4; (a: 5): 5 };
declare class Phantom<T> { private kind: 1 }
type Tagged<T> = { kind: 1 };
type Id<T> = string & { __tableName: T };
type Copy<T> = { [K in keyof T]: T[K] };
type Wrap<T> = Copy<{ next: T }>;
type Deep<T> = Wrap<Wrap<Wrap<Wrap<Wrap<Wrap<Wrap<Wrap<Wrap<Wrap<T>>>>>>>>>>;
interface Grows<T> { value: T; wrap(): Grows<[T]>; list(): Grows<T[]> }
type Tree = { children: Tree[]; label?: string };
type SameTree = { children: SameTree[]; label?: string };
type LooseTree = { children: LooseTree[]; label?: string | undefined };
`;

const nested = (leaf: string) => `${"{ next: ".repeat(40)}${leaf}${" }".repeat(40)}`;

const equal = [
  [nested("1"), nested("1")],
  ["any", "any"],
  ['Record<GenericId<"a">, 1>', '{ [id: GenericId<"a">]: 1 }'],
  ["Expression<{ a: 1 } & { b: 2 }>", "Expression<{ a: 1; b: 2 }>"],
  ["Phantom<{ a: 1 } & { b: 2 }>", "Phantom<{ a: 1; b: 2 }>"],
  ["(x: { a: 1 } & { b: 2 }) => void", "(x: { a: 1; b: 2 }) => void"],
  ["<T>(x: T) => { a: T }", "<U>(y: U) => { a: U }"],
  ["new (x: { a: 1 }) => { b: 2 }", "new (y: { a: 1 }) => { b: 2 }"],
  ["[{ a: 1 }, ...{ b: 1 }[], { c: 1 }]", "[{ a: 1 }, ...{ b: 1 }[], { c: 1 }]"],
  ["never", "never"],
  ["unknown", "unknown"],
  ["{ a: 1 } & { b?: 2 }", "{ b?: 2; a: 1 }"],
  ["{ a: any; b: never; c: unknown }", "Copy<{ a: any; b: never; c: unknown }>"],
  ["Deep<{ a?: 1 }>", "Deep<{ a?: 1 }>"],
  ["Tree", "SameTree"],
  ["Grows<{ a: 1 } & { b: 2 }>", "Grows<{ a: 1; b: 2 }>"],
  ["Record<string, { a: 1 }>", "{ [key: string]: { a: 1 } }"],
  ['Id<"a"> | null', 'null | (string & { __tableName: "a" })'],
  ["Promise<{ a: 1 }[]>", "Promise<Array<{ a: 1 }>>"],
  ["[{ a: 1 }, 2?, ...3[]]", "[{ a: 1 }, 2?, ...3[]]"],
  ["(x: { a?: 1 }) => { b: 2 }", "(y: { a?: 1 }) => { b: 2 }"],
  ['{ k: "a"; x?: 1 } | { k: "b" }', '{ k: "b" } | { k: "a"; x?: 1 }'],
];

/** The actual type, the expected type, and the message. */
const different = [
  ["any", "unknown", "expected unknown, got any"],
  ["unknown", "any", "expected any, got unknown"],
  ["never", "any", "expected any, got never"],
  ["any", "never", "expected never, got any"],
  ["never", "unknown", "expected unknown, got never"],
  ["any", "string", "expected string, got any"],
  ["never", "string", "expected string, got never"],
  ["unknown", "{}", "expected {}, got unknown"],
  ["Broken", "string"],
  ["{ a: Broken }", "{ a: string }"],
  ["Broken[]", "{ a: string }[]"],
  ['"a"', "string", 'expected string, got "a"'],
  ["true", "boolean", "expected boolean, got true"],
  ["{ a: any }", "{ a: unknown }", "at .a: expected unknown, got any"],
  ["{ a: { b: never }[] }", "{ a: { b: any }[] }", "at .a[].b: expected any, got never"],
  ["Deep<any>", "Deep<1>", `at ${".next".repeat(10)}: expected 1, got any`],
  ["Promise<any>", "Promise<string>", "at <Promise>: expected string, got any"],
  ["{ a: 1; b?: 2 }", "{ a: 1 }", "at .b: expected (absent), got b?: 2"],
  ["{ a?: 1 }", "{ a: 1 }", "at .a: expected a: 1, got a?: 1"],
  ["{ readonly a: 1 }", "{ a: 1 }", "at .a: expected a: 1, got readonly a: 1"],
  ["Readonly<{ a: 1 }>", "{ a: 1 }", "at .a: expected a: 1, got readonly a: 1"],
  ["readonly 1[]", "1[]", "expected 1[], got readonly 1[]"],
  ["[1, any]", "[1, 2]", "at [1]: expected 2, got any"],
  ["[any, 1]", "[1, any]"],
  ["[1, ...1[]]", "1[]", "expected 1[], got [1, ...1[]]"],
  ['Id<"a">', 'Id<"b">', 'expected Id<"b">, got Id<"a">'],
  ["Id<any>", 'Id<"b">', 'expected Id<"b">, got Id<any>'],
  ['Id<"a">', "string", 'expected string, got Id<"a">'],
  ["Record<string, any>", "Record<string, 1>", "at [key: string]: expected 1, got any"],
  ["{ [key: string]: unknown; a?: 1 }", "{ [key: string]: unknown }"],
  ["Record<string, unknown>", "{}"],
  ["{ a: 1 } | { a: 1; b: 2 }", "{ a: 1 }"],
  ["(x: any) => 1", "(x: 1) => 1"],
  ["() => any", "() => 1"],
  ["() => () => { a: any }", "() => () => { a: 1 }"],
  ["Grows<{ a: any }>", "Grows<{ a: 1 }>", "at <Grows>.a: expected 1, got any"],
  ['Record<GenericId<"a">, any>', '{ [id: GenericId<"a">]: 1 }'],
  ["Expression<number>", "Expression<string>", "at <Expression>: expected string, got number"],
  ["{ f: () => Expression<any> }", "{ f: () => Expression<string> }"],
  ['RegisteredQuery<"public", { a: 1 }, 1>', 'RegisteredQuery<"public", { b: 1 }, 1>'],
  [
    'RegisteredQuery<"public", {}, any>',
    'RegisteredQuery<"public", {}, 1>',
    "at <RegisteredQuery 3>: expected 1, got any",
  ],
  ['TableDefinition<VAny, { i: ["a"] }>', "TableDefinition<VAny>"],
  ["{ a: Phantom<1>[] }", "{ a: Phantom<2>[] }", "at .a[]<Phantom>: expected 2, got 1"],
  ["Tagged<1>", "Tagged<2>", "at <Tagged>: expected 2, got 1"],
  ["new (a: any) => { a: 1 }", "new (a: string) => { a: 1 }"],
  ["new () => any", "new () => { a: 1 }"],
  ["(a: unknown) => a is any", "(a: unknown) => a is string"],
  ["(a: unknown) => void", "(a: unknown) => asserts a is string"],
  ["() => void", "(this: { a: 1 }) => void"],
  ["<T = number>() => T", "<T = string>() => T"],
  ["{ (a: 1): any } & Overloads", "{ (a: 1): 1 } & Overloads"],
  ["[any, ...any[]]", "[any, ...number[]]"],
  ["[...any[], any]", "[...any[], 1]"],
  ["any[] & { a: any }", "any[] & { a: 1 }"],
  ["{ a: number }", "{ a: Level }"],
  ["{ [key: string]: unknown; a: any }", "{ [key: string]: unknown; a: 1 }"],
  ["{ valueOf: any }", "{ valueOf: 1 }"],
  ["Map<string, any>", "Map<string, 1>", "at <Map 2>: expected 1, got any"],
];

const differentWithStrict = [
  ["string | null", "string", "expected string, got string | null"],
  ["{ a: string | undefined }", "{ a?: string }"],
  ["undefined", "void", "expected void, got undefined"],
];

const undefinedAdded = ": expected 1, got 1 | undefined";
const differentWithFlag = [
  [nested("{ a?: 1 | undefined }"), nested("{ a?: 1 }"), `at ${".next".repeat(40)}.a${undefinedAdded}`],
  ["{ a?: 1 | undefined }", "{ a?: 1 }", `at .a${undefinedAdded}`],
  ["{ a?: 1 }", "{ a?: 1 | undefined }", "at .a: expected 1 | undefined, got 1"],
  ["{ x: { a?: 1 | undefined }[] }", "{ x: { a?: 1 }[] }", `at .x[].a${undefinedAdded}`],
  ["Deep<{ a?: 1 | undefined }>", "Deep<{ a?: 1 }>", `at ${".next".repeat(10)}.a${undefinedAdded}`],
  ["Record<string, { a?: 1 | undefined }>", "Record<string, { a?: 1 }>", `at [key: string].a${undefinedAdded}`],
  ["Promise<[{ a?: 1 | undefined }]>", "Promise<[{ a?: 1 }]>", `at <Promise>[0].a${undefinedAdded}`],
  ["LooseTree", "Tree"],
  // Assignability in both directions misses these two.
  ["{ k: 1 } | { k: 1; a?: 1 | undefined }", "{ k: 1 } | { k: 1; a?: 1 }", `at {k: 1}.a${undefinedAdded}`],
  ["{ m(x: { a?: 1 | undefined }): void }", "{ m(x: { a?: 1 }): void }"],
];

const nameOf = ([actual, expected]: string[]) => `${actual} against ${expected}`;
const exactTests = [...equal, ...different, ...differentWithStrict, ...differentWithFlag].map(
  (pair) => `test(${JSON.stringify(nameOf(pair))}, () => { expectExact<${pair[0]}>().toBe<${pair[1]}>(); });`,
);

/** The directive, the line, and the codes that the test must report. */
const expectedErrors: [string, string, string[]][] = [
  ["TS2345", "take(1);", []],
  ['"is not assignable to parameter"', "take(1);", []],
  ["TS2322 | TS2345 `type 'number'` because it is no string", "take(1);", []],
  ["TS-mismatch", "take(1);", []],
  ["TS-arity", "take();", []],
  ["TS-mismatch", "take();", ["expected-error", "TS2554"]],
  ["TS-mismatch", "take(typo);", ["expected-error", "TS2304"]],
  ["TS2345", 'take("fine");', ["expected-error"]],
  ["TS2345", "tkae(1);", ["expected-error", "TS2304"]],
  ["TS2345", "take(1); typo;", ["TS2304"]],
  ['TS2345 "another text"', "take(1);", ["expected-error", "TS2345"]],
  ['TS2322 "is not assignable"', "take(1);", ["expected-error", "TS2345"]],
];
const errorTests = expectedErrors.map(
  ([directive, line], index) =>
    `test("error ${index}", () => {\n// @ts-expect-error ${directive}\n// skipped\n\n${line}\n});`,
);

const expectTypeFailures = [
  ["expectTypeOf<{ a: { b: 1 } }>().toEqualTypeOf<{ a: { b: 2 } }>()", "at .a.b: expected 2, got 1"],
  ["expectTypeOf<{ a: any }>().toEqualTypeOf<{ a: 1 }>()", "at .a: expected 1, got any"],
  ["expectTypeOf({ a: 1 }).toEqualTypeOf({ a: 'x' })", "at .a: expected string, got number"],
  ["expectTypeOf<{ a: 1; b: 2 }>().toMatchObjectType<{ a: 3 }>()", "at .a: expected 3, got 1"],
  ["expectTypeOf<Promise<1>>().resolves.toBeString()", "expected string, got 1"],
  ["expectTypeOf<() => any>().returns.not.toBeAny()", "expected anything but any, got any"],
  [
    "expectTypeOf<1>().not.toBeAny(); expectTypeOf<1>().toExtend<string>()",
    "expected a type that extends string, got 1",
  ],
  ["/* é😀 */ expectExact(Math.PI).toBe<string>()", "expected string, got number"],
];
const expectTypeTests = expectTypeFailures.map(([code], index) => `test("matcher ${index}", () => { ${code}; });`);

let report: Report;

before(async () => {
  const code = [
    declarations,
    "declare function take(text: string): void;",
    ...exactTests,
    ...errorTests,
    ...expectTypeTests,
  ];
  const files = {
    ...typeFixture("cases", code.join("\n")),
    // skipLibCheck hides the error, and leaves a type that most conditional types swallow.
    "type-tests/cases/broken.d.ts": 'export type Broken = import("absent-package").Thing;',
  };
  ({ report } = await cliWithReport(
    suiteWith(files, { typescript: [...compilers, "7.0.2"], flags: ["exact", "default", "loose"] }),
    ["run", oneWorker],
  ));
});

for (const compiler of [...compilers, "7.0.2"]) {
  describe(`on TypeScript ${compiler}`, () => {
    const result = (flags: string, name: string) => {
      const cell = report.cells.find((each) => each.typescript === compiler && each.flags === flags);
      assert.ok(cell);
      return testOf(cell, name);
    };
    const assertStatus = (flags: string, pairs: string[][], status: string) => {
      const wrong = pairs.map((pair) => result(flags, nameOf(pair))).filter((found) => found.status !== status);
      assert.deepEqual(wrong, [], `under ${flags}`);
    };

    test("expectExact accepts equal types", () => {
      for (const flags of ["exact", "default", "loose"]) assertStatus(flags, equal, "pass");
      assertStatus("default", differentWithFlag, "pass");
    });

    test("expectExact refuses different types", () => {
      assertStatus("exact", [...different, ...differentWithStrict, ...differentWithFlag], "fail");
      assertStatus("default", [...different, ...differentWithStrict], "fail");
      assertStatus("loose", different, "fail");
    });

    test("a failure names the path and both types", () => {
      const cases = [...different, ...differentWithStrict, ...differentWithFlag].filter(([, , message]) => message);
      const messagesOf = (name: string) => result("exact", name).diagnostics.map(({ message }) => message);
      assert.deepEqual(
        cases.map((pair) => messagesOf(nameOf(pair))),
        cases.map(([, , message]) => [message]),
      );
      assert.deepEqual(
        expectTypeFailures.map((_, index) => messagesOf(`matcher ${index}`)),
        expectTypeFailures.map(([, message]) => [message]),
      );
    });

    test("an expected error is met only by the error that it names", () => {
      const normalise = (code: string) => code.replace("TS2552", "TS2304");
      const found = expectedErrors.map((_, index) =>
        result("exact", `error ${index}`)
          .diagnostics.map(({ code }) => normalise(code))
          .sort(),
      );
      assert.deepEqual(
        found,
        expectedErrors.map(([, , codes]) => codes.toSorted()),
      );
    });
  });
}
