import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { narrowingsOf } from "../../src/checks/app/values/narrowings.ts";
import { printPath, printValue } from "../../src/checks/app/values/print.ts";
import { smallestOutside } from "../../src/checks/app/values/subset.ts";
import { fits, t } from "../support/validators.ts";

const { any, string, number, bigint, boolean, bytes, union, object, array, record, literal, id } = t;
const scalars = [
  null,
  false,
  true,
  0,
  -0,
  1,
  7,
  0n,
  7n,
  "",
  "a",
  "b",
  "z",
  "<id in x>",
  "<id in y>",
  new Uint8Array(1),
];
const leaves = [any, string, number, bigint, boolean, bytes, t.null, id("x"), id("y"), union()];
const literals = [false, true, 0, -0, 1, 0n, "", "a", "b"].map(literal);
const keyTypes = [string, id("x"), union(id("x"), id("y"))];

/** A seeded source of validators, of edits to them, and of their values. */
function drawing(seed: number) {
  const numbers = fc.sample(fc.noBias(fc.nat(2 ** 30)), { seed, numRuns: 1 });
  const below = (limit: number) => {
    numbers[0] = (numbers[0] * 48271 + 1) % 2147483647;
    return numbers[0] % limit;
  };
  const pick = (items) => items[below(items.length)];
  const several = (most: number, make) => Array.from({ length: below(most + 1) }, make);
  const anObject = (depth) =>
    object(
      Object.fromEntries(
        ["a", "b", "c"].filter(() => below(3) > 0).map((name) => [name + pick(["", "?"]), type(depth - 1)]),
      ),
    );
  function type(depth: number) {
    if (depth <= 0) return pick(below(2) ? leaves : literals);
    return pick([
      () => type(0),
      () => array(type(depth - 1)),
      () => record(pick(keyTypes), type(depth - 1)),
      () => anObject(depth),
      () => union(...several(3, () => type(depth - 1))),
      () => union(anObject(depth), ...several(3, () => anObject(depth))),
    ])();
  }
  /** Splits an object into a union by one field, which keeps its values and defeats a comparison member by member. */
  function split(own) {
    const [name, field] = pick(Object.entries(own.value));
    const { [name]: _, ...rest } = own.value;
    const members =
      field.fieldType === boolean
        ? literals.slice(0, 2)
        : field.fieldType.type === "union"
          ? field.fieldType.value
          : [field.fieldType];
    const variants = members.map((fieldType) => ({ ...rest, [name]: { fieldType, optional: false } }));
    return union(...[...variants, ...(field.optional ? [rest] : [])].map((value) => ({ type: "object", value })));
  }
  function edited(own) {
    if (below(12) === 0) return below(2) ? union(own, type(1)) : type(1);
    if (own.type === "array") return array(edited(own.value));
    if (own.type === "record") return record(below(4) ? own.keys : pick(keyTypes), edited(own.values.fieldType));
    if (own.type === "union") return union(...own.value.filter(() => below(10) > 0).map(edited));
    if (own.type !== "object") return own;
    const fields = Object.entries(own.value).map(([name, { fieldType, optional }]) => [
      name + (optional !== (below(10) === 0) ? "?" : ""),
      edited(fieldType),
    ]);
    const next = object(Object.fromEntries(fields));
    return fields.length > 0 && below(3) === 0 ? split(next) : next;
  }
  /** It may miss, as for an empty union. */
  function value(own) {
    if (own.type === "any") return value(type(1));
    if (own.type === "union") return own.value.length > 0 ? value(pick(own.value)) : null;
    if (own.type === "array") return several(3, () => value(own.value));
    if (own.type === "record")
      return Object.fromEntries(
        several(3, () => [
          own.keys === string ? pick(["a", "b", "z", "<id in x>"]) : value(own.keys),
          value(own.values.fieldType),
        ]),
      );
    if (own.type !== "object") return pick(scalars.filter((each) => fits(own, each)));
    const present = Object.entries(own.value).filter(([, { optional }]) => !optional || below(2));
    return Object.fromEntries(present.map(([name, { fieldType }]) => [name, value(fieldType)]));
  }
  return { type, edited, value, below };
}

const sizeOf = (value) =>
  1 +
  (Array.isArray(value) || value?.constructor === Object
    ? Object.values(value).reduce((sum, item) => sum + sizeOf(item), 0)
    : 0);

test("of 10,000 pairs, each witness is real and smallest, and no value refutes a safe one", () => {
  const { type, edited, value, below } = drawing(Number(process.env.SEED ?? 1));
  const seen = { safe: 0, unsafe: 0 };
  for (let run = 0; run < 10_000; run++) {
    const old = type(1 + below(3));
    const [before, after] = [
      [old, edited(old)],
      [edited(old), old],
      [old, edited(edited(old))],
      [type(2), type(2)],
    ][run % 4];
    const pair = JSON.stringify({ before, after });
    const [witness, narrowings] = [smallestOutside(before, after), narrowingsOf(before, after)];
    assert.equal(narrowings.length > 0, witness !== undefined, pair);
    for (const each of witness ? [witness.value, ...narrowings.map((one) => one.witness)] : [])
      assert.ok(fits(before, each) && !fits(after, each), `${printValue(each)} for ${pair}`);
    const refused = Array.from({ length: 20 }, () => value(before)).filter(
      (each) => fits(before, each) && !fits(after, each),
    );
    for (const each of refused)
      assert.ok(witness && sizeOf(witness.value) <= sizeOf(each), `${printValue(each)} for ${pair}`);
    if (JSON.stringify(before) !== JSON.stringify(after)) seen[witness ? "unsafe" : "safe"]++;
  }
  assert.ok(seen.safe > 1500 && seen.unsafe > 1500, JSON.stringify(seen));
});

test("what the backend's tests call a subset is one, and what they call none is none", () => {
  const [a, b] = [(type) => object({ a: type }), (type) => object({ "a?": type })];
  const strict = [
    [bigint, union(number, bigint)],
    [union(number, bigint), union(number, bigint, string)],
    [string, union(string, t.null)],
    [array(string), array(any)],
    [literal("abc"), string],
    [literal(42n), bigint],
    [union(literal(1n), literal(2n), literal(3n)), bigint],
    [literal(12.34), number],
    [literal(false), boolean],
    [id("messages"), string],
    [union(array(string), array(bigint)), array(union(string, bigint))],
    [a(string), a(any)],
    [object(), b(any)],
    [a(any), b(any)],
    [a(string), b(any)],
  ];
  const equal = [
    [array(bigint), array(bigint)],
    [union(union(bytes)), union(union(union(bytes)))],
    [union(union(number, bigint), union(boolean, string)), union(union(bigint, number, boolean, string))],
    [union(number, bigint, any), any],
    [union(bigint, number), union(number, bigint)],
    [boolean, union(literal(true), literal(false))],
    [object({ a: string, "b?": bigint }), object({ a: string, "b?": bigint })],
    [union(string, bigint, bigint, string, bigint), union(bigint, string)],
  ];
  const unrelated = [
    [bigint, string],
    [literal(false), literal(true)],
    [array(bigint), array(number)],
    [literal("abc"), literal("xyz")],
    [id("users"), id("messages")],
    [a(any), object({ b: any })],
    [a(any), b(string)],
  ];
  // The backend's own comparison misses these, and walks the table.
  strict.push([record(id("x"), bigint), record(string, any)], [a(bigint), record(string, bigint)]);
  equal.push(
    [a(union(string, bigint)), union(a(string), a(bigint))],
    [b(string), union(object(), a(string))],
    [a(union()), union()],
    [bigint, { type: "commitTs" }],
    [any, union(t.null, string, number, bigint, boolean, bytes, array(any), record(string, any))],
  );
  const relation = ([one, other]) => [!smallestOutside(one, other), !smallestOutside(other, one)];
  for (const [pairs, expected] of [
    [strict, [true, false]],
    [equal, [true, true]],
    [unrelated, [false, false]],
  ])
    for (const pair of pairs) assert.deepEqual(relation(pair), expected, JSON.stringify(pair));
});

test("each narrowing is named once, by its path", () => {
  const said = (before, after) => narrowingsOf(before, after).map(({ path, change }) => `${printPath(path)} ${change}`);
  const [text, image] = [
    object({ kind: literal("text"), body: string }),
    object({ kind: literal("image"), url: string }),
  ];
  assert.deepEqual(said(object({ parts: array(union(text, image)) }), object({ parts: array(text) })), [
    'parts[] no longer takes every `{ kind: "image", ... }`',
  ]);
  assert.deepEqual(
    said(union(text, image), union(text, object({ kind: literal("image"), url: string, width: number }))),
    ["width is new and required"],
  );
  assert.deepEqual(said(object({ "old?": string, s: union(...literals.slice(-3)) }), object({ s: literal("") })), [
    's no longer takes `"a"`, `"b"`',
    "old is no longer allowed",
  ]);
  assert.deepEqual(said(object({ owner: string }), object({ owner: id("users") })), [
    "owner no longer takes every `string`",
  ]);
});

test("a validator that is not known is never called safe", () => {
  assert.throws(() => smallestOutside({ type: "vector" }, string), /does not know validators of the type vector/);
});
