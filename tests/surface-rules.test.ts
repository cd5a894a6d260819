// One small package for each kind of change. The compiler's own command confirms every witness.
import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { writeTree } from "../src/support/files.ts";
import { nativeTypeScript } from "./support/cli.ts";
import { stockTsc } from "./support/stock-tsc.ts";
import { compared, flagSets } from "./support/surface.ts";

/** `[[before|||after]]` marks the edit. */
const sidesOf = (text: string) =>
  [1, 2].map((side) => text.replace(/\[\[(.*?)\|\|\|(.*?)\]\](?!\])/g, `$${side}`)) as [string, string];

const breaking = {
  "a removed export": ["imports", "export declare const kept: 1; [[export declare function gone(): void;|||]]"],
  "a value that is now only a type": ["imports", "declare class A {} export [[|||type]] { A };"],
  "a removed member of a namespace": ["imports", "export declare namespace N { const a: 1; [[const b: 2;|||]] }"],
  "a new required argument": ["calls", "export declare function f(a: string[[|||, b: number]]): void;"],
  "a new required option": ["calls", "interface O { a: 1; [[|||b: 2]] } export declare function f(options: O): void;"],
  "a tighter constraint": ["calls", "export declare function f<T extends [[string | number|||string]]>(a: T): T;"],
  "a result that may be null": ["reads", "export declare function f(): Promise<{ a: string[[||| | null]] }>;"],
  "a hidden type, two steps from an export": [
    "reads",
    "type In = { a: [[string|||number]] }; interface Out { in: In[] } export declare const out: () => Out;",
  ],
  "what a callback is given": [
    "calls",
    "export declare function on(listener: (event: { a: 1; [[b: 2|||]] }) => void): void;",
  ],
  "one branch of a union": [
    "reads",
    "type R = { ok: true; value: [[string|||unknown]] } | { ok: false }; export declare function f(): R;",
  ],
  "another overload wins": [
    "reads",
    "[[|||export declare function f(a: unknown): unknown;]] export declare function f(a: string): string;",
  ],
  "what is inferred": ["reads", "export declare function f<[[const |||]]T>(a: T): { value: T };"],
  "a computed type": ["reads", "export type Un<T> = T extends string ? [[T[]|||T | null]] : never;"],
  "a type that turns into any": ["infers", "export declare function f(): [[string|||any]];"],
  "a new required member": ["implements", "export interface Ctx { run(): void; [[|||stop(): void]] }"],
  "a new member of a callable type": ["implements", "export type F = { (): void; a(): void; [[|||b(): void]] };"],
  "a change of variance": [
    "implements",
    "export interface Sink { [[put(item: string): void|||put: (item: string) => void]] }",
  ],
  "a property that is now readonly": ["writes", "export declare class A { [[|||readonly]] a: string }"],
  "a new abstract member": [
    "extends",
    "export declare abstract class A { abstract a(): void; [[|||abstract b(): void]] }",
  ],
  "a removed protected member": ["extends", "export declare class A { a: 1; protected c: 1; [[protected b: 2|||]] }"],
  "a type parameter that loses its default": ["names", "export type Box<T[[ = string|||]]> = T[];"],
  "an alias that is now an interface": ["passes", "export [[type A =|||interface A]] { a: string }"],
  "a member of a class with private members": [
    "reads",
    "export declare class A { private secret; get(): [[string|||number]] }",
  ],
  "a branch that only its own pattern takes": ["reads", "export type T<A> = A extends { rare: true } ? [[1|||2]] : 0;"],
  "an inlined alias that would have distributed": [
    "reads",
    "type Wrap<T> = T extends { rare: 1 } ? 1 : 0; export type W<A, B> = [[Wrap<A | B>|||(A | B) extends { rare: 1 } ? 1 : 0]];",
  ],
  "a hidden branch, behind a call": [
    "reads",
    'type Of<T> = T extends { kind: "x"; of: infer U } ? [[U|||U | null]] : never; export declare function parse<T>(schema: T): { value: Of<T> };',
  ],
  "a template's separator": [
    "reads",
    "export type First<S> = S extends `\u0024{infer A}[[::|||--]]\u0024{string}` ? A : S;",
  ],
  "a mapped type that keeps readonly": ["writes", "export type Open<T> = { [[-readonly |||]][K in keyof T]: T[K] };"],
  "a type predicate": ["calls", "export declare function is(x: unknown): [[x is string|||boolean]];"],
  "a predicate about this": ["calls", "export interface Box { isFull(): [[this is { item: string }|||boolean]] }"],
  "an assertion": ["calls", "export declare function check(x: unknown): [[asserts x|||void]];"],
  "a class that is now abstract": ["calls", "export declare [[|||abstract ]]class A { a: 1 }"],
  "a first constructor that is protected": ["calls", "export declare class A { [[|||protected constructor();]] a: 1 }"],
  "what a protected constructor takes": [
    "extends",
    "export declare class A { protected constructor(a: [[string|||number]]); }",
  ],
  "a new member of an enum": ["reads", "export declare enum E { A, B[[|||, C]] }"],
  "a protected method that is now public": ["extends", "export declare class A { [[protected |||]]hook(): void }"],
  "a result that was this": ["extends", "export declare class A { add(a: string): [[this|||A]] }"],
  "an enum that is now const": ["reads", 'export declare [[|||const ]]enum E { A = "a" }'],
  "a namespace's variable that is now const": [
    "writes",
    "export declare namespace N { [[let|||const]] debug: boolean }",
  ],
  "a global of another type": ["reads", "declare global { var flag: [[1|||2]] }"],
  "a member that a global interface loses": ["reads", "declare global { interface String { a(): 1; [[b(): 1|||]] } }"],
  "a name that is not ASCII": ["calls", "export declare function 日本é(a: [[string|||number]]): void;"],
  "a member thirty levels down": [
    "reads",
    `export type D = ${"{ a: ".repeat(30)}[[string|||number]]${" }".repeat(30)};`,
  ],
  "a relative that no longer fits": [
    "assigns",
    `type Args<T> = [[[arg: T]|||[arg: T, options?: { a: 1 }]]]; type Same<T> = [arg: T];
    export interface QueryCtx { id: string; run: (...args: Args<1>) => void } export interface ActionCtx { id: string; run: (arg: 1, more?: string) => void }`,
  ],
};

describe("is breaking, with a witness that stock tsc confirms:", async () => {
  const cases = Object.entries(breaking).map(([kind, [hits, text]]) => ({ kind, hits, sides: sidesOf(text) }));
  cases.push({
    kind: "an optional property that may hold undefined",
    hits: "reads",
    sides: sidesOf("export declare function f(): { a?: string[[||| | undefined]] };"),
  });
  for (const { kind, hits, sides } of cases) {
    test(kind, async () => {
      const { changes, dirs } = compared(...sides);
      const { witness, hits: found } =
        changes.find(({ state }) => state === "breaking") ?? assert.fail(JSON.stringify(changes));
      assert.ok(found?.includes(hits), `${found}\n${witness.code}`);
      assert.equal(witness.flags, kind.includes("undefined") ? "exact" : "default");
      const project = {
        "a.ts": witness.code,
        "tsconfig.json": JSON.stringify({ compilerOptions: flagSets[witness.flags], files: ["a.ts"] }),
      };
      for (const dir of Object.values(dirs)) writeTree(dir, project);
      assert.deepEqual(await stockTsc(nativeTypeScript, dirs.base), []);
      assert.notDeepEqual(await stockTsc(nativeTypeScript, dirs.head), []);
    });
  }
});

const uses = {
  "a context that users are handed": [
    "mock",
    "export interface Ctx { run(): void; [[|||stop(): void]] } export declare function on(handler: (ctx: Ctx) => void): void;",
  ],
  "an adapter that users give": [
    undefined,
    "export interface Ctx { run(): void; [[|||stop(): void]] } export declare function use(adapter: Ctx): void;",
  ],
  "a member that a call notices as well as a mock": [
    undefined,
    "export interface Ctx { run(a: string[[|||, b: 1]]): void } export declare function on(handler: (ctx: Ctx) => void): void;",
  ],
  "a class that is not abstract": [
    "subclass",
    "export declare class A { a: 1; protected c: 1; [[protected b: 2|||]] }",
  ],
  "a third value of a field": ["list of cases", 'export declare function f(): { size: "s" | "m"[[||| | "l"]] };'],
  "a fourth kind of object": [
    "list of cases",
    'type Of<K> = { kind: K; id: string }; export type Shape = Of<"a"> | Of<"b"> | Of<"c">[[||| | Of<"d">]];',
  ],
  "a fourth kind of object, without what the others share": [
    undefined,
    'type Of<K> = { kind: K; id: string }; export type Shape = Of<"a"> | Of<"b"> | Of<"c">[[||| | { kind: "d" }]];',
  ],
  "a third kind of object, which `else` meets": [
    undefined,
    'export declare function f(): { is: "ok"; a: 1 } | { is: "bad"; b: 1 }[[||| | { is: "late" }]];',
  ],
  "a value that is renamed": [undefined, 'export declare function f(): "s" | "m" | [["l"|||"xl"]];'],
  "null among the values": [undefined, 'export declare function f(): "s" | "m"[[||| | null]];'],
  "a computed type that got narrower": [
    "typeof",
    "type Out<T> = T extends { rare: 1 } ? { list: [[string[] | null|||string[] ]] } : 0; export declare function make<T>(shape: T): Out<T>;",
  ],
  "a type parameter that calls infer": [
    "type argument",
    "export declare function f<T[[|||, U]]>(a: T, b: [[unknown|||U]]): T;",
  ],
};

for (const [kind, [unusual, text]] of Object.entries(uses)) {
  test(`breaks ${unusual ? `only a ${unusual}` : "ordinary code"}: ${kind}`, () => {
    const { witness } = compared(...sidesOf(text)).changes.find((each) => each.witness);
    assert.equal(witness.unusual, unusual, witness.code);
  });
}

const compatible = {
  "a new export": "export declare const a: 1; [[|||export declare const b: 2;]]",
  "a new optional argument `b`": "export interface I { f(a: string[[|||, b?: number]]): void }",
  "a new optional member": "export interface I { a: 1; [[|||b?: 2]] }",
  "a new member": "interface Hidden { a: 1; [[|||b: 2]] } export declare function f(): Hidden;",
  "a new abstract member, which each class that users can extend has":
    "declare abstract class Base { a: 1; [[|||abstract b(): void]] } export declare class Own extends Base { b(): void } export declare function all(): Base[];",
  "a new declaration": "declare global { interface String { a(): 1; [[|||b(): 1]] } }",
  "a new overload": "export declare function f(a: string): 1; [[|||export declare function f(a: number): 2;]]",
  "`a`: accepts more": "export declare function f(a: string[[||| | number]]): void;",
  "a looser constraint on `T`":
    "type More = string | number; export declare function f<T extends [[string|||More]]>(a: T): void;",
  "moved to a parent type, P":
    "[[|||interface P<U> { a: U }]] export interface I<T> [[|||extends P<T[]>]] { [[a: T[];|||]] b: 2 }",
  "only renamed inside":
    "interface [[A|||B]] { next: [[A|||B]] } export declare function f<[[T|||U]]>(a: [[T|||U]]): [[A|||B]];",
  "the same type, written another way": "type Pair<T> = [T, T]; export declare function f(): [[Pair<1>|||[1, 1] ]];",
};

const computedAlike = {
  "an overload ahead that gives the same":
    "[[|||export declare function f(a: 1): string;]] export declare function f(a: number): string;",
  "a default that is spelled out":
    "export interface Box<T = string> { item: T } export declare function f(): [[Box|||Box<string>]];",
  "a member that an intersection had twice":
    "type A = { a: 1 }; type B = { a: 1; more?: 2 }; export declare function f(options: [[B|||A]] & { more?: 2 }): void;",
  "a utility type that is written out": 'export declare const a: [[Pick<{ a: 1; b: 2 }, "a">|||{ a: 1 }]];',
};

for (const [kind, text] of Object.entries(computedAlike)) {
  test(`is compatible once it is computed: ${kind}`, () => {
    const [change] = compared(...sidesOf(text)).changes;
    assert.deepEqual([change.state, /compiler computes/.test(change.summary)], ["compatible", true]);
  });
}

for (const [reason, text] of Object.entries(compatible)) {
  test(`is compatible: ${reason}`, () => {
    assert.deepEqual(
      compared(...sidesOf(text)).changes.map(({ state, summary }) => [state, summary]),
      [["compatible", reason]],
    );
  });
}

test("is no change: comments, order, names of arguments, private members, and the version", () => {
  const text = `[[/** One. */|||// Two.]]
    export interface I { [[a: 1 | 2; b(x: 1[]): void|||b(y: Array<1>): void; a: 2 | 1]] }
    export declare class C { private [[a|||b]] }
    export declare const version = [["1.0.0"|||"1.1.0"]];
    type Unused = [[1|||2]];`;
  assert.deepEqual(compared(...sidesOf(text)).changes, []);
});

const unproven = {
  "a branch that no argument can be written for":
    "declare class Secret { private key } export type T<A> = 0 extends 1 & A ? 0 : A extends Secret ? [[1|||2]] : 0;",
};

for (const [kind, text] of Object.entries(unproven)) {
  test(`is unproven, and never compatible: ${kind}`, () => {
    assert.deepEqual(
      compared(...sidesOf(text)).changes.map(({ state }) => state),
      ["unproven"],
    );
  });
}

test("a conditional type is tried with no arguments at all", () => {
  const text = `export type Builder = { (handler: () => void): 1; (options: { handler(): void }): 1 };
    type Strict = (options: { handler(): void }) => 1;
    type Custom<Args> = [[Args extends Record<string, never> ? Builder : Strict|||Strict]];
    export declare function custom<Args extends Record<string, number>>(builder: Builder, args: Args): Custom<Args>;`;
  const [{ witness }] = compared(...sidesOf(text)).changes;
  assert.equal(witness.unusual, undefined);
  assert.match(witness.code, /^custom\(builder, \{\}\)/m);
});

test("a harmless change is not blamed for a break beside it", () => {
  const text =
    "export type Value = string[[||| | number]]; export interface O { a: Value; [[|||b?: 1]] } export declare function get(o: O[[|||, more?: 1]]): Value;";
  const states = compared(...sidesOf(text)).changes.map(({ path, state }) => `${path} ${state}`);
  assert.deepEqual(states.sort(), ["O.b compatible", "Value breaking", "get compatible"]);
});

test("a change to only the CommonJS declarations is seen", () => {
  const exports = { ".": { import: { types: "./a.d.mts" }, require: { types: "./a.d.cts" } } };
  const files = (type: string) => ({
    "package.json": JSON.stringify({ name: "library", version: "1.0.0", exports }),
    "a.d.mts": "export declare const a: string;",
    "a.d.cts": `export declare const a: ${type};`,
  });
  const { changes } = compared(files("string"), files("number"));
  assert.deepEqual(
    changes.map(({ name, state, witness }) => [name, state, witness?.file]),
    [["library: a (require)", "breaking", "a.cts"]],
  );
});

test("entry points behind a wildcard, and `export =`, are read", () => {
  const files = (type: string) => ({
    "package.json": JSON.stringify({
      name: "library",
      version: "1.0.0",
      exports: { "./*": { types: "./dist/*.d.ts" } },
    }),
    "dist/deep/er.d.ts": `declare function main(): ${type};\nexport = main;`,
  });
  assert.deepEqual(
    compared(files("string"), files("number")).changes.map(({ name, state }) => [name, state]),
    [["library/deep/er: main", "breaking"]],
  );
});

test("a type that users cannot import is reported when the head introduces it", () => {
  const text = "interface Old { a: 1 } interface New { b: 1 } export declare function f(a: Old[[|||, b?: New]]): void;";
  assert.deepEqual(compared(...sidesOf(text)).unnameable, [{ path: "library: f", type: "New" }]);
});

test("a search that runs out of time says so, and still lists the change", async () => {
  const { compareSurfaces } = await import("../src/checks/declarations/compare.ts");
  const { dirs } = compared(...sidesOf("export declare const a: [[1|||2]];"));
  const { wasCut, changes } = compareSurfaces({ name: "library", dirs, flagSets, seconds: 0 });
  assert.deepEqual([wasCut, changes[0]?.state], [true, "unproven"]);
});

test("a lost setter is called one", () => {
  const [change] = compared(...sidesOf("export declare class A { get a(): 1; [[set a(to: 1);|||]] }")).changes;
  assert.deepEqual([change.state, change.summary], ["breaking", "the setter is removed"]);
});

test("where a package ships its source, a type that is only inferred is compared", () => {
  const files = (member: string) => ({
    "package.json": JSON.stringify({ name: "library", version: "1.0.0", exports: "./index.ts" }),
    "index.ts": `interface Client { ${member}: 1 } const make = (): Client => ({ ${member}: 1 });
      export const clients = () => [{ first: make() }];`,
  });
  const { witness } = compared(files("query"), files("run")).changes.find(({ path }) => path === "Client.query");
  assert.match(witness.code, /^clients\(\)\[0\]\.first\.query;$/m);
});

for (const [source, file, text] of [
  [
    "README",
    "README.md",
    'Use it:\n\n```ts\nconst other = 1;\nconst user = route("users/:id/x");\nconsole.log(other, unknownName);\nuser.id.length;\n```\n',
  ],
  [
    "type test",
    "a.test-d.ts",
    'import { route } from "./index";\ntest("a", () => {\n  expectTypeOf(route("users/:id/x").id).toEqualTypeOf<string>();\n});',
  ],
]) {
  test(`the package's own ${source} seeds a witness, without what the error does not need`, () => {
    const sides = sidesOf(`declare const paths: { "users/:id/x": "id" };
      export declare function route<P extends string>(path: P): string extends P ? {} : { [K in (typeof paths)[P & keyof typeof paths]]: [[string|||number]] };`);
    const [base, head] = sides.map((each) => ({ "index.d.ts": `${each}\nexport {};`, [file]: text }));
    const [{ witness }] = compared(base, head).changes;
    assert.match(witness.code, /route\("users\/:id\/x"\)/);
    assert.doesNotMatch(witness.code, /other|unknownName|test\(/);
  });
}

test("of two hidden types that read alike, the one that users give is not excused by the other", () => {
  const files = (more: string) => ({
    "index.d.ts": 'export * from "./a.js"; export * from "./b.js";',
    "a.d.ts": `interface O { a: 1; ${more} } export declare function get(): O; export {};`,
    "b.d.ts": `interface O { a: 1; ${more} } export declare function put(options: O): void; export {};`,
  });
  assert.deepEqual(
    compared(files(""), files("b: 1"))
      .changes.map(({ state }) => state)
      .sort(),
    ["breaking", "compatible"],
  );
});

test("a type argument that only `infer` can read is not called compatible when it changes", () => {
  const { changes } = compared(
    ...sidesOf(`export type Registered<Kind, Result> = { kind: Kind };
      export declare function make<S>(schema: S): { get: Registered<1, { [K in keyof S][[|||?]]: 1 }> };`),
  );
  assert.deepEqual(
    changes.map(({ state }) => state === "compatible"),
    [false],
  );
});
