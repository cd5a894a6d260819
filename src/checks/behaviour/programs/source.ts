// The pieces of generated programs. Each is JavaScript as text, so that what shrinks is what the user reads.
import fc from "fast-check";

export type Code = fc.Arbitrary<string>;

/** Programs of one kind, for one package. */
export interface Area {
  name: string;
  package: string;
  /** By the name that programs use. A relative one is a file of templates/behaviour. */
  modules: Record<string, string>;
  /** Statements that every program starts with, each on one line. Only those that a program uses are shown. */
  setup?: string[];
  /** A first step, for the others to work on. */
  opening?: Code;
  /** A last step, which brings out what the others left behind unseen. */
  closing?: Code;
  /** Each kind of step, by its label. A difference is named by that. */
  steps: Record<string, string | Code>;
  /** How many steps a program may have. With one, steps are independent. */
  length: number;
  /** How many programs, for each of `--runs`. */
  weight: number;
}

/** A template whose holes are generated. */
export function code(strings: TemplateStringsArray, ...holes: Code[]): Code {
  return fc.tuple(...holes).map((values) => String.raw({ raw: strings }, ...values));
}

export const pick = (...choices: (string | Code)[]): Code =>
  fc.oneof(...choices.map((each) => (typeof each === "string" ? fc.constant(each) : each)));

export const several = (item: Code, maxLength = 3, separator = ", ", minLength = 0): Code =>
  fc.array(item, { minLength, maxLength }).map((all) => all.join(separator));

export const fields = (key: Code, value: Code, maxLength = 3): Code =>
  fc
    .uniqueArray(fc.tuple(key, value), { maxLength, selector: ([name]) => name })
    .map((all) => `{ ${all.map((each) => each.join(": ")).join(", ")} }`.replace("{  }", "{}"));

/** An object with any of these properties. */
export const options = (...properties: (string | Code)[]): Code =>
  fc.tuple(...properties.map((each) => pick("", each))).map((all) => `{ ${all.filter(Boolean).join(", ")} }`);

/** A call with these arguments, or with one of them undefined. */
export const lacking = (callee: string, ...given: string[]): Code =>
  pick(
    ...[...given.keys(), -1].map(
      (gap) => `${callee}(${given.map((each, index) => (index === gap ? "undefined" : each)).join(", ")})`,
    ),
  );

/** One observation. */
export const see = (label: string, expression: string | Code): Code =>
  pick(expression).map(
    (text) => `await see(${JSON.stringify(label)}, ${/\bawait\b/.test(text) ? "async " : ""}() => ${text});`,
  );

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

function nested(leaf: Code, keys: Code): Code {
  const around = (inner: Code): Code =>
    fc.oneof({ weight: 3, arbitrary: leaf }, code`[${several(inner)}]`, fields(keys, inner));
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
const fieldsOver = (inner: Code): Code => fields(key, pick(inner, code`v.optional(${inner})`));
const validatorOver = (inner: Code): Code =>
  pick(
    plainValidator,
    code`v.object(${fieldsOver(inner)})`,
    code`v.array(${inner})`,
    code`v.union(${several(inner)})`,
    code`v.record(${pick("v.string()", 'v.id("notes")')}, ${inner})`,
  );
export const validator = validatorOver(validatorOver(plainValidator));
export const validatorFields = fieldsOver(validatorOver(plainValidator));

type Fitting = fc.Arbitrary<[validator: string, value: string]>;
const fit = (own: string, values: Code): Fitting => values.map((each) => [own, each]);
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

function fittingOver(inner: Fitting): Fitting {
  const field = fc.tuple(key, inner, fc.constantFrom("required", "optional", "absent"));
  const object: Fitting = fc
    .uniqueArray(field, { maxLength: 3, selector: ([name]) => name })
    .map((all) => [
      `v.object({ ${all.map(([name, [own], kind]) => `${name}: ${kind === "required" ? own : `v.optional(${own})`}`).join(", ")} })`,
      `{ ${all.flatMap(([name, [, given], kind]) => (kind === "absent" ? [] : `${name}: ${given}`)).join(", ")} }`,
    ]);
  const union: Fitting = fc
    .tuple(fc.array(fc.oneof(inner, object, object), { minLength: 1, maxLength: 3 }), fc.nat(2))
    .map(([all, index]) => [`v.union(${all.map(([own]) => own).join(", ")})`, all[index % all.length]?.[1] ?? ""]);
  const list: Fitting = inner.map(([own, given]) => [`v.array(${own})`, `[${given}]`]);
  return fc.oneof(
    fittingLeaf,
    object,
    union,
    list,
    inner.map(([own, given]): [string, string] => [`v.record(v.string(), ${own})`, `{ a: ${given} }`]),
  );
}

/** Two arguments: a validator, and a value that fits it, nearly does, or has nothing to do with it. */
export const validatorAndValue: Code = fc
  .tuple(
    fittingOver(fittingOver(fittingLeaf)),
    fc.option(value, { freq: 2, nil: undefined }),
    fc.constantFrom("fits", "fits", "extra", "other"),
  )
  .map(
    ([[own, given], other = "null", kind]) =>
      `${own}, ${kind === "other" ? other : kind === "extra" ? given.replace("{ ", `{ extra: ${other}, `) : given}`,
  );
