// @vitest-environment node
// Where it can, this holds convex/values against Node's own Buffer.
import * as values from "convex/values";
import { needs } from "convex-compat/needs";
import { describe, expect, test } from "vitest";

const {
  Base64,
  ConvexError,
  asObjectValidator,
  compareValues,
  convexToJson,
  getConvexSize,
  getDocumentSize,
  jsonToConvex,
  v,
}: any = values;

/** The first and last character of each length in UTF-8, and some between. */
const characters = [
  0, 0x41, 0x7f, 0x80, 0xe9, 0x100, 0x7ff, 0x800, 0x840, 0xd7ff, 0xe000, 0xffff, 0x10000, 0x1f600, 0x1f601, 0x10ffff,
].map((code) => String.fromCodePoint(code));

describe("Base64", () => {
  test.each([0, 1, 2, 3, 4, 5, 256, 16383, 16386, 40000])("agrees with Buffer on %i bytes", (length) => {
    const bytes = Buffer.from(Array.from({ length }, (_, at) => (251 + at * 7) % 256));
    const text = bytes.toString("base64");
    const urlSafe = text.replaceAll("+", "-").replaceAll("/", "_");
    expect([Base64.fromByteArray(bytes) === text, Base64.byteLength(text)]).toEqual([true, length]);
    expect([text, urlSafe].map((each) => bytes.equals(Base64.toByteArray(each)))).toEqual([true, true]);
  });

  test("has a form for URLs", needs({ convex: ">=1.26.0" }), () => {
    expect(Base64.fromByteArrayUrlSafeNoPadding(Buffer.from([251, 255]))).toBe("-_8");
  });

  test("refuses text of a wrong length", () => {
    expect(() => Base64.toByteArray("abc")).toThrow("multiple of 4");
  });
});

describe("compareValues", needs({ convex: ">=1.24.0" }), () => {
  const nan = (bits: bigint) => new Float64Array(new BigUint64Array([bits]).buffer)[0];
  const bytes = (...each: number[]) => new Uint8Array(each).buffer;
  /** The pairs that compare otherwise than by their places. */
  const misplaced = (make: () => unknown[]) =>
    make().flatMap((a, i) =>
      make().flatMap((b, j) => (Math.sign(compareValues(a, b)) === Math.sign(i - j) ? [] : `${i} and ${j}`)),
    );

  test("orders the kinds, and the values of each, as an index does", () => {
    const ordered = () => [
      ...[undefined, null, -1n],
      // In an array of numbers alone, V8 may drop the bits of a NaN.
      ...[
        5n,
        nan(0xfff8000000000000n),
        -Infinity,
        -1,
        -0,
        0,
        2,
        Infinity,
        nan(0x7ff8000000000000n),
        nan(0x7ff8000000000001n),
      ],
      ...[false, true, "", "a", "ab", "b", bytes(), bytes(0), bytes(0, 1), bytes(1)],
      ...[[], [null], [null, 1], [null, 2], [0], {}, { a: 1 }, { b: 0, a: 1 }, { a: 2 }, { b: 0 }],
    ];
    expect(misplaced(ordered)).toEqual([]);
  });

  test("orders text by its UTF-8 bytes", () => {
    expect(misplaced(() => characters.flatMap((each) => [each, `${each}a`, `${each}b`]))).toEqual([]);
  });
});

describe("sizes", needs({ convex: ">=1.31.7" }), () => {
  test("of each kind", () => {
    const kinds = [null, true, 1n, 1, "ab", new ArrayBuffer(3), [null, 1], { ab: null, gone: undefined }];
    expect(kinds.map(getConvexSize)).toEqual([1, 1, 9, 9, 4, 5, 12, 6]);
    expect(() => getConvexSize(new Date())).toThrow("Unsupported");
  });

  test("undefined has none", () => {
    expect(getConvexSize(undefined)).toBe(0);
  });

  test("of text are its UTF-8 bytes", () => {
    const texts = characters.flatMap((each) => [`${each}a`, each.repeat(600)]);
    expect(texts.map(getConvexSize)).toEqual(texts.map((text) => Buffer.byteLength(text) + 2));
  });

  test("of a document count the system fields that it lacks", () => {
    const [_id, _creationTime] = ["x".repeat(32), 1];
    const forms = [
      {},
      { _id },
      { _creationTime },
      { _id: undefined, _creationTime: undefined },
      { _id, _creationTime },
    ];
    expect(forms.map((each) => getDocumentSize(each))).toEqual(forms.map(() => getConvexSize({ _id, _creationTime })));
    expect(getDocumentSize({}, { customIdLength: 2 })).toBe(getConvexSize({ _id: "xx", _creationTime }));
  });
});

describe("the JSON form", () => {
  test("holds every int64, and no more", () => {
    const edges = [-(2n ** 63n), 2n ** 63n - 1n];
    expect(jsonToConvex(convexToJson(edges))).toEqual(edges);
    for (const beyond of [-(2n ** 63n) - 1n, 2n ** 63n]) expect(() => convexToJson(beyond)).toThrow("does not fit");
  });

  test("sorts fields, whose names may be any 1,024 printable ASCII characters", () => {
    const names = [" ", "a".repeat(1024), "b", "~"];
    const object = Object.fromEntries([2, 0, 3, 1].map((at) => [names[at], 1]));
    expect([Object.keys(convexToJson(object)), jsonToConvex(object)]).toEqual([names, object]);
  });

  test.each(
    [
      ["a".repeat(1025), "too long"],
      ["$a", "reserved"],
      ["a\x1f", "a control character"],
      ["a\x7f", "not printable"],
    ].map(([name, why]) => ({ name, why })),
  )("refuses a field name that is $why", ({ name = "" }) => {
    for (const convert of [convexToJson, jsonToConvex]) expect(() => convert({ [name]: 1 })).toThrow("Field name");
  });

  test.each([
    ["undefined", undefined, /^undefined is not a valid Convex value\./],
    ["undefined in an array", { a: [1n, undefined] }, /path \.a\[1\] in original object \{"a":\["1n","undefined"\]\}/],
    ["a Set", new Set([1]), /^Set\[1\] is not a supported Convex type\.$/],
    ["a Map", new Map([[1, 2]]), /^Map\[\[1,2\]\] is not/],
    ["a Date", { a: new Date(0) }, /^Date .*path \.a in/],
  ])("refuses %s, and says where it is", (_name, value, message) => {
    expect(() => convexToJson(value)).toThrow(message);
  });

  test.each([
    [undefined, /Unexpected type/],
    [{ $bytes: 1 }, /Malformed/],
    [{ $integer: 1 }, /Malformed/],
    [{ $float: 1 }, /Malformed/],
    [{ $integer: "AQ==" }, /expected 8/],
    [{ $float: "AQ==" }, /expected 8/],
    [{ $float: "AAAAAAAA8D8=" }, /encoded as a number/],
    [{ $set: [] }, /Set/],
    [{ $map: [] }, /Map/],
    [{ $bytes: "", more: 1 }, /reserved/],
  ])("is not %j", (json, message) => {
    expect(() => jsonToConvex(json)).toThrow(message);
  });
});

test("a commit timestamp is the greatest int64, and no number yet", needs({ convex: ">=1.43.0" }), () => {
  const pending = jsonToConvex({ $commitTs: null });
  expect([compareValues(pending, 2n ** 63n - 1n), getConvexSize(pending), `${pending}`]).toEqual([
    0,
    9,
    expect.stringContaining("unresolved"),
  ]);
  for (const use of [() => pending + 1, () => pending.valueOf(), () => JSON.stringify(pending)])
    expect(use).toThrow("unresolved");
  expect(() => jsonToConvex({ $commitTs: 1 })).toThrow("Malformed");
});

describe("a ConvexError", () => {
  test("has its data, and a message made of it", () => {
    const errors = ["text", { n: 1n }].map((data) => new ConvexError(data));
    expect(errors.map(({ name, message, data }) => [name, message, data])).toEqual([
      ["ConvexError", "text", "text"],
      ["ConvexError", '{"n":"1n"}', { n: 1n }],
    ]);
  });

  test("is marked for other copies of convex", () => {
    expect(new ConvexError("text")[Symbol.for("ConvexError")]).toBe(true);
  });

  test("names in its message what JSON would drop", needs({ convex: ">=1.47.0" }), () => {
    expect(new ConvexError([() => {}, Symbol("a")]).message).toBe('["[Function]","Symbol(a)"]');
  });

  test("cuts a long message between characters", needs({ convex: ">=1.28.1" }), () => {
    for (const start of ["", "a"]) {
      const { message } = new ConvexError([start + "😀".repeat(10_000)]);
      expect([
        message.length > 16_000 && message.length <= 16_384,
        message.isWellFormed(),
        message.includes("truncated"),
      ]).toEqual([true, true, true]);
    }
  });
});

describe("a validator", () => {
  const text = { type: "string" };
  const field = (optional: boolean) => ({ fieldType: text, optional });
  const object = { type: "object", value: { a: field(false) } };
  const a = v.string();

  for (const [name, since, args, kind, json] of [
    ["id", "1.17.0", ["notes"], "id", { type: "id", tableName: "notes" }],
    ["number", "1.17.0", [], "float64", { type: "number" }],
    ["float64", "1.17.0", [], "float64", { type: "number" }],
    ["bigint", "1.17.0", [], "int64", { type: "bigint" }],
    ["int64", "1.17.0", [], "int64", { type: "bigint" }],
    ...["null", "boolean", "string", "bytes", "any"].map((type) => [type, "1.17.0", [], type, { type }]),
    ["literal", "1.17.0", [1n], "literal", { type: "literal", value: { $integer: "AQAAAAAAAAA=" } }],
    ["array", "1.17.0", [a], "array", { type: "array", value: text }],
    [
      "object",
      "1.17.0",
      [{ a, b: v.optional(a) }],
      "object",
      { type: "object", value: { a: field(false), b: field(true) } },
    ],
    ["record", "1.17.0", [a, a], "record", { type: "record", keys: text, values: field(false) }],
    ["union", "1.17.0", [a, a], "union", { type: "union", value: [text, text] }],
    ["nullable", "1.29.2", [a], "union", { type: "union", value: [text, { type: "null" }] }],
    ["commitTs", "1.43.0", [], "commitTs", { type: "commitTs" }],
    [
      "function",
      "1.49.0",
      [{ fnType: "query", args: { a }, returns: a }],
      "function",
      { type: "function", fnType: "query", args: object, returns: text },
    ],
  ] as [string, string, unknown[], string, object][])
    test(`from v.${name} keeps its kind and JSON when made optional`, needs({ convex: `>=${since}` }), () => {
      const required = v[name](...args);
      expect(
        [required, v.optional(required)].map((each) => [each.isConvexValidator, each.kind, each.isOptional, each.json]),
      ).toEqual([
        [true, kind, "required", json],
        [true, kind, "optional", json],
      ]);
    });

  test("of a function needs no signature", needs({ convex: ">=1.49.0" }), () => {
    expect(v.function().json).toStrictEqual({ type: "function" });
  });

  test("of an object stays optional through its methods", needs({ convex: ">=1.29.0" }), () => {
    const optional = v.optional(v.object({ a }));
    const derived = [optional.pick("a"), optional.omit("a"), optional.partial(), optional.extend({})];
    expect(derived.map((each) => each.isOptional)).toEqual(derived.map(() => "optional"));
  });

  test("is made of fields where need be, and takes each kind of literal", () => {
    expect([asObjectValidator({ a }).json, asObjectValidator(a).json]).toEqual([object, text]);
    expect(["a", 1, true].map((each) => v.literal(each).value)).toEqual(["a", 1, true]);
  });

  for (const [name, since, make, message] of [
    ["an optional key", "1.17.0", () => v.record(v.optional(a), a), /optional keys/],
    ["an optional value", "1.17.0", () => v.record(a, v.optional(a)), /optional values/],
    ["an id without a table", "1.25.4", () => v.id(), /requires a string/],
    ["a null literal", "1.25.4", () => v.literal(null), /must be a string/],
    ["a field that is none", "1.25.4", () => v.object({ a: {} }), / be vali/],
    ["a key that is none", "1.25.4", () => v.record({}, a), / be vali/],
    ["a value that is none", "1.25.4", () => v.record(a, {}), / be vali/],
    ["a member that is none", "1.25.4", () => v.union({}), / be vali/],
    ["an undefined field", "1.31.2", () => v.object({ a: undefined }), /"a" in v\.object.*circular/],
    ["an undefined element", "1.31.2", () => v.array(), /undefined in v\.array.*circular/],
    ["an undefined key", "1.31.2", () => v.record(undefined, a), /"key".*circular/],
    ["an undefined value", "1.31.2", () => v.record(a), /"value".*circular/],
    ["an undefined member", "1.31.2", () => v.union(a, undefined), /index 1.*circular/],
  ] as const)
    test(`refuses ${name}`, needs({ convex: `>=${since}` }), () => {
      expect(make).toThrow(message);
    });
});
