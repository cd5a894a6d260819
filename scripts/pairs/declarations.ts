// Kinds of declaration, each with slots to fill, its JavaScript, and what consumers write with it.
import fc from "fast-check";

const samples: Record<string, string> = {
  string: '"a"',
  number: "1",
  boolean: "true",
  '"a"': '"a"',
  '"a" | "b"': '"b"',
  '"a" | "b" | "c"': '"c"',
  "string | number": "1",
  "string | null": "null",
  "string | undefined": "undefined",
  "string[]": '["a"]',
  "readonly string[]": '["a"] as readonly string[]',
  "[string, number]": '["a", 1]',
  "{ id: string }": '{ id: "a" }',
  "{ id: string; size?: number }": '{ id: "a", size: 1 }',
  "{ id: string; size: number }": '{ id: "a", size: 1 }',
  "Record<string, number>": "{ a: 1 }",
  "Promise<string>": 'Promise.resolve("a")',
  "() => void": "() => {}",
  unknown: "1 as unknown",
  any: "1",
};

export const anyType = fc.constantFrom(...Object.keys(samples));

/** An edit changes one of these. */
export interface Slots {
  a: string;
  b: string;
  x: boolean;
  y: boolean;
}

export interface Declared {
  /** Exports `it`. */
  types: string;
  /** Its value at run time, unless it is only a type. */
  value?: string;
  /** Each compiles by itself, or not, with `it` imported. */
  uses: string[];
}

const on = (flag: boolean, text: string, otherwise = ""): string => (flag ? text : otherwise);
const read = (type: string, expression: string): string => `const got: ${type} = ${expression};`;
const given = (type: string): string => `declare const given: ${type};`;
const sample = (type: string): string => samples[type] ?? "";
const [aFunction, aClass] = ["function () {}", "class {}"];

/** `id` keeps apart the globals of packages that are compiled together. */
export const declarations: Record<string, (slots: Slots, id: string) => Declared> = {
  function: ({ a, b, x, y }) => ({
    types: `export declare function it(input${on(x, "?")}: ${a}${on(y, ", more?: number")}): ${b};`,
    value: aFunction,
    uses: [`it(${sample(a)});`, "it();", `it(${sample(a)}, 1);`, `${given(a)} ${read(b, "it(given)")}`],
  }),
  overloads: ({ a, b, x, y }) => ({
    types: [
      on(x, "export declare function it(input: symbol): 1;"),
      `export declare function it(input: ${a}): ${b};`,
      on(y, "export declare function it(input: bigint): 2;"),
    ].join("\n"),
    value: aFunction,
    uses: [read("1", "it(Symbol())"), read("2", "it(1n)"), `${given(a)} ${read(b, "it(given)")}`],
  }),
  "generic function": ({ a, b, x, y }) => ({
    types: `export declare function it<${on(y, "const ")}T${on(x, ` extends ${a}`)}>(input: T): { input: T; other: ${b} };`,
    value: aFunction,
    uses: [
      "it(Symbol());",
      `${given(a)} ${read(a, "it(given).input")}`,
      `${given(a)} ${read(b, "it(given).other")}`,
      'it({ list: ["a"] }).input.list.push("b");',
    ],
  }),
  callback: ({ a, b, x }) => ({
    types: `export declare function it(listener: (event: ${a}${on(x, ", index: number")}) => ${b}): void;`,
    value: aFunction,
    uses: [
      `it((event) => { ${read(a, "event")} return ${sample(b)}; });`,
      `it((_event, index) => { index.toFixed(); return ${sample(b)}; });`,
      `${given(b)} it(() => given);`,
    ],
  }),
  options: ({ a, b, x, y }) => ({
    types: `interface Options { first${on(x, "?")}: ${a}; ${on(y, `second?: ${b}`)} }\nexport declare function it(options: Options): void;`,
    value: aFunction,
    uses: ["it({});", `${given(a)} it({ first: given });`, `it({ first: ${sample(a)}, second: ${sample(b)} });`],
  }),
  constant: ({ a, b, x, y }) => ({
    types: `export declare const it: { ${on(x, "readonly ")}first: ${a}; second${on(y, "?")}: ${b} };`,
    value: "{}",
    uses: [read(a, "it.first"), read(b, "it.second"), `it.first = ${sample(a)};`],
  }),
  interface: ({ a, b, x, y }) => ({
    types: `export interface it { first${on(x, "?")}: ${a}; ${on(y, `second: ${b}`)} }`,
    uses: [
      `${given("it")} ${read(a, "given.first")}`,
      `${given("it")} ${read(b, "given.second")}`,
      read("it", "{}"),
      `${given(a)} ${read("it", `{ first: given${on(y, `, second: ${sample(b)}`)} }`)}`,
    ],
  }),
  union: ({ a, b, x, y }) => ({
    types: `export type it = { is: "a"; value: ${a} } | { is: "b"; value: ${b} }${on(x, ' | { is: "c" }')}${on(y, " | null")};`,
    uses: [
      read("it", '{ is: "c" }'),
      read("it", "null"),
      `${given("it")} given.is;`,
      `${given("it")} if (given?.is === "a") { ${read(a, "given.value")} }`,
      `${given(b)} ${read("it", '{ is: "b", value: given }')}`,
    ],
  }),
  class: ({ a, b, x, y }) => ({
    types: `export declare ${on(x, "abstract ")}class it { ${on(y, "protected ")}constructor(input: ${a}); run(): ${b}; }`,
    value: aClass,
    uses: [
      `${given(a)} new it(given);`,
      `${given("it")} ${read(b, "given.run()")}`,
      `class Mine extends it { constructor() { super(${sample(a)}); } }`,
    ],
  }),
  members: ({ a, b, x, y }) => ({
    types: `export declare class it { ${on(x, "protected ")}hook(): ${a}; get size(): ${b}; ${on(y, `set size(to: ${b});`)} }`,
    value: aClass,
    uses: [
      read(a, "new it().hook()"),
      read(b, "new it().size"),
      `new it().size = ${sample(b)};`,
      `class Mine extends it { protected hook(): ${a} { return ${sample(a)}; } }`,
    ],
  }),
  statics: ({ a, b, x, y }) => ({
    types: `export declare class it { ${on(x, "static ")}make(input: ${a}): ${b}; add(): ${on(y, "this", "it")}; }`,
    value: aClass,
    uses: [
      `${given(a)} ${read(b, "it.make(given)")}`,
      `${given(a)} ${read(b, "new it().make(given)")}`,
      "class Mine extends it { own() {} } new Mine().add().own();",
    ],
  }),
  guard: ({ a, x, y }) => ({
    types: `export declare function it(input: unknown): ${on(x, `${on(y, "asserts ")}input is ${a}`, on(y, "void", "boolean"))};`,
    value: aFunction,
    uses: [
      `${given("unknown")} if (it(given)) { ${read(a, "given")} }`,
      `${given("unknown")} it(given); ${read(a, "given")}`,
      read("boolean", "it(1)"),
    ],
  }),
  enum: ({ x, y }) => ({
    types: `export declare ${on(x, "const ")}enum it { A = "a"${on(y, ', B = "b"')} }`,
    value: '{ A: "a" }',
    uses: ["Object.keys(it);", "it.B;", `${given("it")} ${read("it.A", "given")}`],
  }),
  namespace: ({ a, b, x, y }) => ({
    types: `export declare namespace it { ${on(x, "let", "const")} setting: ${a}; ${on(y, `type Of = ${b};`)} }`,
    value: "{}",
    uses: [read(a, "it.setting"), `it.setting = ${sample(a)};`, read("it.Of", sample(b))],
  }),
  global: ({ a, b, x, y }, id) => ({
    types: `export declare const it: 1;\ndeclare global { ${on(x, `var flag${id}: ${a};`)} interface Own${id} { ${on(y, `more: ${b}`)} } }`,
    value: "1",
    uses: [read(a, `flag${id}`), `${given(`Own${id}`)} ${read(b, "given.more")}`],
  }),
  conditional: ({ a, b, x, y }) => ({
    types: `export type it<T> = ${on(x, `[T] extends [${grouped(a)}]`, `T extends ${grouped(a)}`)} ? ${grouped(b)} : ${on(y, "never", "0")};`,
    uses: [
      `${given(`it<${a}>`)} ${read(b, "given")}`,
      `${given(b)} ${read(`it<${a}>`, "given")}`,
      read("it<symbol>", "0"),
      `${given(b)} ${read(`it<${grouped(a)} | symbol>`, "given")}`,
    ],
  }),
  "hidden conditional": ({ a, b, x }) => ({
    types: `type Out<T> = T extends { kind: ${a}; of: infer U } ? ${on(x, "U[]", "U")} : ${grouped(b)};\nexport declare function it<T>(input: T): Out<T>;`,
    value: aFunction,
    uses: [`${given(`{ kind: ${a}; of: 1 }`)} ${read(on(x, "1[]", "1"), "it(given)")}`, read(b, "it(1)")],
  }),
  mapped: ({ a, x, y }) => ({
    types: `export type it<T> = { ${on(x, "readonly ")}[K in keyof T]${on(y, "?")}: T[K] | ${grouped(a)} };`,
    uses: [
      read("it<{ n: 1 }>", "{}"),
      `${given("it<{ n: 1 }>")} given.n = 1;`,
      `${given("it<{ n: 1 }>")} ${read(`1 | ${grouped(a)}`, "given.n")}`,
      `${given(a)} ${read("it<{ n: 1 }>", "{ n: given }")}`,
    ],
  }),
  template: ({ a, x, y }) => ({
    types: `export type it<S> = S extends \`\${infer A}${on(x, "/", ":")}\${infer B}\` ? ${on(y, "A | it<B>", "A")} : ${grouped(a)};`,
    uses: ['it<"a/b">', 'it<"a:b">', 'it<"a/b/c">', 'it<"a:b:c">'].flatMap((type) => [
      read(type, '"a"'),
      read(type, '"b"'),
      `${given(type)} ${read('"a"', "given")}`,
      read(type, sample(a)),
    ]),
  }),
  recursive: ({ a, b, x }) => ({
    types: `export type it<T = ${a}> = { value: T; note: ${b}; children${on(x, "?")}: it<T>[] };`,
    uses: [
      `${given("it")} ${read(a, "given.children![0]!.value")}`,
      `${given("it")} given.children.length;`,
      `${given(b)} ${read("it", `{ value: ${sample(a)}, note: given${on(!x, ", children: []")} }`)}`,
    ],
  }),
};

function grouped(type: string): string {
  return `(${type})`;
}
