// Convex values and validators for programs to work on.

import { code, fields, pick, several } from "convex-compat/programs";
import fc from "fast-check";

export const key = pick("a", "b", "c");
export const quotedKey = code`"${key}"`;
export const flag = pick("true", "false");
export const text = pick('""', '"a"', '"b"', '"ab"', '"é"', '"😀"', '"\\uffff"', '"\\u0000"');
export const float = pick("0", "1", "-1", "1.5", "-0", "NaN", "Infinity", "-Infinity", "2 ** 53", "5e-324");
// A release without the feature has to say so, or gaining it would be a difference and no addition.
export const commitTime = pick(
  "new values.CommitTsPlaceholder()",
  "(values.v.commitTs(), values.jsonToConvex({ $commitTs: null }))",
);
export const int64 = pick("0n", "1n", "-1n", "256n", "2n ** 63n - 1n", "-(2n ** 63n)");
export const bytes = code`new Uint8Array([${several(pick("0", "1", "127", "255"), 5)}]).buffer`;
export const scalar = pick("null", flag, text, float, int64, bytes);

function nested(leaf, keys) {
  const around = (inner) => fc.oneof({ weight: 3, arbitrary: leaf }, code`[${several(inner)}]`, fields(keys, inner));
  return around(around(leaf));
}

export const value = nested(scalar, key);

const oddKey = pick(
  key,
  key,
  "_a",
  "$a",
  '""',
  '"a b"',
  '"é"',
  '"\\n"',
  '["k".repeat(1024)]',
  '["k".repeat(1025)]',
  '["__proto__"]',
);
const notAValue = pick(
  "undefined",
  "2n ** 63n",
  "-(2n ** 63n) - 1n",
  "new Date(0)",
  "new Map()",
  "new Set()",
  "new Uint8Array(1)",
  "() => {}",
  "Symbol()",
  "Object.create(null)",
  "new (class A {})()",
  '"a".repeat(20000)',
  '"\\ud800"',
);
export const awkwardValue = nested(pick(scalar, scalar, notAValue), oddKey);

const plainValidator = pick(
  ...["string", "number", "float64", "int64", "bigint", "boolean", "null", "bytes", "any"].map((each) => `v.${each}()`),
  'v.id("notes")',
  code`v.literal(${pick(text, "1", "1n", flag)})`,
);
const fieldsOver = (inner) => fields(key, pick(inner, code`v.optional(${inner})`));
const validatorOver = (inner) =>
  pick(
    plainValidator,
    code`v.object(${fieldsOver(inner)})`,
    code`v.array(${inner})`,
    code`v.union(${several(inner)})`,
    code`v.record(${pick("v.string()", 'v.id("notes")')}, ${inner})`,
  );
export const validator = validatorOver(validatorOver(plainValidator));
export const validatorFields = fieldsOver(validatorOver(plainValidator));

const fit = (own, values) => values.map((each) => [own, each]);
const fittingLeaf = fc.oneof(
  fit("v.string()", text),
  fit("v.number()", float),
  fit("v.int64()", int64),
  fit("v.boolean()", flag),
  fit("v.null()", pick("null")),
  fit("v.bytes()", bytes),
  fit('v.literal("a")', pick('"a"')),
  fit("v.any()", scalar),
  fit('v.id("notes")', text),
);

function fittingOver(inner) {
  const field = fc.tuple(key, inner, fc.constantFrom("required", "optional", "absent"));
  const object = fc
    .uniqueArray(field, { maxLength: 3, selector: ([name]) => name })
    .map((all) => [
      `v.object({ ${all.map(([name, [own], kind]) => `${name}: ${kind === "required" ? own : `v.optional(${own})`}`).join(", ")} })`,
      `{ ${all.flatMap(([name, [, given], kind]) => (kind === "absent" ? [] : `${name}: ${given}`)).join(", ")} }`,
    ]);
  const union = fc
    .tuple(fc.array(fc.oneof(inner, object, object), { minLength: 1, maxLength: 3 }), fc.nat(2))
    .map(([all, index]) => [`v.union(${all.map(([own]) => own).join(", ")})`, all[index % all.length]?.[1] ?? ""]);
  const list = inner.map(([own, given]) => [`v.array(${own})`, `[${given}]`]);
  return fc.oneof(
    fittingLeaf,
    object,
    union,
    list,
    inner.map(([own, given]) => [`v.record(v.string(), ${own})`, `{ a: ${given} }`]),
  );
}

/** Two arguments: a validator, and a value that fits it, nearly does, or has nothing to do with it. */
export const validatorAndValue = fc
  .tuple(
    fittingOver(fittingOver(fittingLeaf)),
    fc.option(value, { freq: 2, nil: undefined }),
    fc.constantFrom("fits", "fits", "extra", "other"),
  )
  .map(
    ([[own, given], other = "null", kind]) =>
      `${own}, ${kind === "other" ? other : kind === "extra" ? given.replace("{ ", `{ extra: ${other}, `) : given}`,
  );
