// Programs for convex's values and validators.
import { code, fields, options, pick, several } from "convex-compat/programs";
import {
  awkwardValue,
  bytes,
  commitTime,
  float,
  key,
  quotedKey,
  scalar,
  text,
  validator,
  validatorFields,
  value,
} from "./samples.js";

const encoded = pick(
  code`values.convexToJson(${value})`,
  code`{ ${pick("$integer", "$float", "$bytes", "$set", "$map", "$a", "$commitTs")}: ${pick('"AQAAAAAAAAA="', '"AAAAAAAA+H8="', '"AAAAAAAA8D8="', '"AQ=="', '"AQ"', '""', "1", "null")}${pick("", "", ", a: 1")} }`,
  pick("undefined", "1n"),
);
const describe =
  "const describe = ({ kind, isOptional, json, fields, members }) => ({ kind, isOptional, json, fields: fields && Object.keys(fields), members: members?.length });";
const object = code`v.object(${validatorFields})`;
const newer = pick(
  "v.commitTs()",
  code`v.function(${pick("", options('fnType: "query"', code`args: ${pick(validatorFields, object)}`, "returns: v.null()"))})`,
);
const oddFloat = pick(
  float,
  code`new Float64Array(new BigInt64Array([${pick("-1n", "-2n", "2n ** 63n - 1n")}]).buffer)[0]`,
);
const longText = code`[${several(pick(text, '"\\u07ff"', '"\\u0800"', '"\\x7f"', '"\\x80"', '"😁"', '"\\u{10000}"', '"\\u{10ffff}"'), 3)}].join("")`;

/** Values of one kind that lie next to each other, or on either side of a boundary of their encoding. */
const neighbours = pick(
  "[-Infinity, -1, -5e-324, -0, 0, 5e-324, 1, Infinity, NaN, ...new Float64Array(new BigInt64Array([-1n, -2n, 2n ** 63n - 1n, 2n ** 63n - 2n]).buffer)]",
  '[0, 0x7f, 0x80, 0x81, 0xbf, 0xc0, 0x7ff, 0x800, 0x801, 0x840, 0x1000, 0xd7ff, 0xe000, 0xffff, 0x10000, 0x10001, 0x10040, 0x11000, 0x40000, 0x10ffff].map((point) => String.fromCodePoint(point)).flatMap((one) => [one, one + "a", one + "b"])',
  "[[], [1], [1, 1], [1, 2], [2], {}, { a: 1 }, { a: 1, b: 1 }, { b: 1, a: 1 }, { a: 2 }, { b: 1 }, ...[[], [1], [1, 1], [2]].map((some) => new Uint8Array(some).buffer)]",
  '[undefined, null, -1n, 0n, 1n, 0, false, true, "", new ArrayBuffer(0), [], {}]',
);

const valuesGroup = {
  name: "values",
  package: "convex",
  modules: { values: "convex/values" },
  setup: ["const { v } = values;", describe],
  length: 1,
  weight: 30,
  steps: {
    convexToJson: code`values.convexToJson(${awkwardValue})`,
    "the order of encoded fields": code`JSON.stringify(values.convexToJson(${fields(key, scalar)}))`,
    jsonToConvex: code`values.jsonToConvex(${encoded})`,
    compareValues: pick(
      code`Math.sign(values.compareValues(${value}, ${pick(value, "undefined")}))`,
      code`[${several(scalar, 8)}].sort(values.compareValues)`,
      code`Math.sign(values.compareValues(${oddFloat}, ${oddFloat}))`,
      code`Math.sign(values.compareValues(${longText}, ${longText}))`,
    ),
    "the order of neighbours": code`${neighbours}.map((one, _index, all) => all.map((other) => "<=>"[Math.sign(values.compareValues(one, other)) + 1]).join(""))`,
    "the size of a long text": code`values.getConvexSize(${longText}.padEnd(${pick("500", "501", "2000")}, ${text}))`,
    "a ConvexError's mark": code`[new values.ConvexError(${scalar})].map((error) => [error.name, error[Symbol.for("ConvexError")]])`,
    "a commit's time": code`[${commitTime}].map((it) => ${pick("values.convexToJson([it])", "values.getConvexSize(it)", "String(it)", "it + 1", "it.valueOf()", "JSON.stringify(it)", code`values.compareValues(it, ${pick(scalar, "2n ** 63n - 1n")})`)})`,
    "a newer validator": code`describe(${pick(newer, code`v.optional(${newer})`, code`${newer}.optional()`)})`,
    getConvexSize: code`values.getConvexSize(${pick(awkwardValue, longText)})`,
    getDocumentSize: code`values.getDocumentSize(${fields(pick(key, "_id", "_creationTime"), pick(value, longText, "undefined"))}${pick("", "", ", { customIdLength: 3 }")})`,
    "Base64 in other forms": pick(
      code`values.Base64.fromByteArrayUrlSafeNoPadding(new Uint8Array(${pick(bytes, "[251, 255, 190, 251]")}))`,
      code`values.Base64.toByteArray(${pick('"-_-_"', '"+/+/"', '"AQ"')})`,
      "values.Base64.fromByteArray(Uint8Array.from({ length: 16390 }, (_, n) => n)).slice(-20)",
    ),
    ConvexError: code`[new values.ConvexError(${value})].map((error) => [error, error.message, error instanceof Error])`,
    Base64: code`[values.Base64.fromByteArray(new Uint8Array(${bytes}))].map((text) => [text, values.Base64.toByteArray(text), values.Base64.byteLength(text)])`,
    "a validator": code`describe(${pick(validator, code`v.optional(${validator})`)})`,
    "a wrong validator": code`describe(${pick("v.array(undefined)", "v.object({ a: undefined })", "v.union(undefined)", "v.literal(null)", "v.record(v.optional(v.string()), v.null())", "v.id(1)", "v.object({ a: 1 })", "v.union(1)", code`v.record(${pick("v.string()", "undefined", "{}")}, ${pick("v.optional(v.null())", "v.null()", "undefined", "{}")})`)})`,
    "a validator's parts": code`[${validator}].flatMap((it) => [it, it.optional()]).map((it) => [it.isConvexValidator, it.tableName, it.value?.json ?? it.value, it.key?.json, it.element?.json])`,
    "v.nullable": code`describe(v.nullable(${validator}))`,
    "a validator's optional": code`describe(${validator}.optional())`,
    "an object's methods": code`describe(${object}.${pick(code`${pick("pick", "omit")}(${several(quotedKey, 2)})`, "partial()", code`extend(${validatorFields})`)})`,
    asObjectValidator: code`describe(values.asObjectValidator(${pick(validatorFields, validator)}))`,
  },
};

export default [valuesGroup];
