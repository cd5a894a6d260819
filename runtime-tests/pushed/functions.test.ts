import { describe, expect, test } from "vitest";
import pushed from "../../fixtures/pushed/convex/_generated/pushed.json";

const field = (fieldType: object, optional = false) => ({ fieldType, optional });
const object = (value: object) => ({ type: "object", value });
const [string, number] = [{ type: "string" }, { type: "number" }];

const summary = (functions: Record<string, { kind: string; visibility: string }>, prefix: RegExp) =>
  Object.entries(functions)
    .flatMap(([name, { kind, visibility }]) => (prefix.test(name) ? `${name} ${visibility} ${kind}` : []))
    .sort();

describe("the generated builders", () => {
  test.each([
    ["publicQuery", "query", "public"],
    ["publicMutation", "mutation", "public"],
    ["publicAction", "action", "public"],
    ["hiddenQuery", "query", "internal"],
    ["hiddenMutation", "mutation", "internal"],
    ["hiddenAction", "action", "internal"],
  ] as const)("%s has its kind, visibility and validators", (name, kind, visibility) => {
    expect(pushed.functions[`builders:${name}`]).toEqual({
      kind,
      visibility,
      runtime: "isolate",
      args: object({ text: field(string) }),
      returns: number,
    });
  });

  test("of a component give each kind and visibility too", () => {
    expect(summary(pushed.components.ledger.functions, /^entries:/)).toEqual([
      "entries:add public mutation",
      "entries:peek internal query",
      "entries:settle public action",
      "entries:sync internal action",
      "entries:total public query",
      "entries:wipe internal mutation",
    ]);
  });
});

test("every module is pushed, and nothing that is no function", () => {
  const modules = new Set(Object.keys(pushed.functions).map((name) => name.split(":")[0]));
  expect([...modules]).toEqual(["books", "builders", "mail", "validators"]);
  expect(Object.keys(pushed.functions)).not.toContain("builders:notAFunction");
});

test('a module that says "use node" goes to the Node runtime', () => {
  expect(pushed.functions["mail:send"]).toMatchObject({ kind: "action", runtime: "node" });
});

test.each([
  ["bare", { type: "any" }],
  ["withoutArgs", { type: "any" }],
  ["anyArgs", { type: "any" }],
  ["emptyArgs", object({})],
  ["objectArgs", object({ text: field(string) })],
] as const)("%s has its args, and no returns", (name, wanted) => {
  const { args, returns } = pushed.functions[`builders:${name}`];
  expect([args, returns]).toEqual([wanted, null]);
});

describe.each(["args", "returns"] as const)("in %s", (place) => {
  test.each(
    Object.entries({
      string: field(string),
      number: field(number),
      float64: field(number),
      int64: field({ type: "bigint" }),
      bigint: field({ type: "bigint" }),
      boolean: field({ type: "boolean" }),
      null: field({ type: "null" }),
      bytes: field({ type: "bytes" }),
      any: field({ type: "any" }),
      id: field({ type: "id", tableName: "articles" }),
      systemId: field({ type: "id", tableName: "_storage" }),
      stringLiteral: field({ type: "literal", value: "a" }),
      numberLiteral: field({ type: "literal", value: 1.5 }),
      booleanLiteral: field({ type: "literal", value: false }),
      int64Literal: field({ type: "literal", value: { $integer: "AQAAAAAAAAA=" } }),
      array: field({ type: "array", value: string }),
      object: field(object({ z: field(string), a: field(number, true) })),
      record: field({ type: "record", keys: { type: "id", tableName: "articles" }, values: field(number) }),
      union: field({ type: "union", value: [string, { type: "null" }] }),
      optional: field(string, true),
    }),
  )("%s is sent whole", (name, wanted) => {
    expect(pushed.functions["validators:echo"][place].value).toHaveProperty(name, wanted);
  });
});
