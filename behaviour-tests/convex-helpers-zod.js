// Programs for the Zod conversions of convex-helpers.

import { code, fields, pick } from "convex-compat/programs";
import { customization } from "./convex-helpers.js";
import { commitTime, key, scalar, validatorAndValue, validatorFields } from "./samples.js";

function schemasOf(major) {
  const since4 = (...choices) => (major < 4 ? [] : choices);
  const plain = ["string", "number", "bigint", "boolean", "null", "any", "unknown"];
  const odd = [
    "date",
    "undefined",
    "void",
    "never",
    "nan",
    "symbol",
    "string().email",
    "coerce.number",
    ...since4("email", "int", "iso.date", "file", "stringbool"),
  ];
  const zodLeaf = pick(
    code`z.${pick(...plain)}()`,
    code`z.${pick(...plain)}()`,
    code`z.${pick(...odd)}()`,
    code`z.literal(${pick('"a"', "1", "1n", "true", "null", "undefined", ...since4('["a", 1]'))})`,
    pick(
      'z.enum(["a", "b"])',
      'z.nativeEnum({ a: 1, b: "c" })',
      "z.instanceof(ArrayBuffer)",
      ...since4('z.templateLiteral(["a", z.number()])'),
    ),
    'convert.zid("notes")',
  );
  const recordKey = pick(
    "z.string()",
    'z.enum(["a"])',
    'z.literal("a")',
    'z.union([z.literal("a"), z.literal("b")])',
    'convert.zid("notes")',
    'z.union([convert.zid("notes"), z.string()])',
    pick("z.number()", "z.literal(1)", 'z.union([z.literal("a"), z.literal(1)])', "z.union([z.string(), z.number()])"),
  );
  const wrappers = [
    "optional()",
    "nullable()",
    "nullish()",
    "optional().nullable()",
    "default(1)",
    "optional().default(1)",
    "readonly()",
    'brand("b")',
    "transform(String)",
    "refine(Boolean)",
    "pipe(z.string())",
    "catch(1)",
    ...since4("optional().nonoptional()", "prefault(1)"),
  ];
  const zodOver = (inner) =>
    pick(
      zodLeaf,
      code`z.object(${fields(key, inner)})`,
      code`z.array(${inner})`,
      code`z.${pick("union", "tuple")}([${inner}, ${inner}])`,
      code`z.${pick("record", ...since4("partialRecord"))}(${recordKey}, ${inner})`,
      code`${inner}.${pick(...wrappers)}`,
      code`${inner}.${pick(...wrappers)}`,
      pick(
        code`z.lazy(() => ${inner})`,
        code`z.${pick("set", "promise")}(${inner})`,
        code`z.tuple([${inner}]).rest(${inner})`,
        code`z.${pick("intersection", "map")}(${inner}, ${inner})`,
        code`z.discriminatedUnion("k", [z.object({ k: z.literal(1), a: ${inner} }), z.object({ k: z.literal(2) })])`,
        code`((it) => z.object({ a: it, b: it }))(${inner})`,
        code`z.preprocess(String, ${inner})`,
        "[0].map(() => { const it = z.object({ a: z.lazy(() => it.optional()) }); return it; })[0]",
      ),
    );
  return { zodLeaf, zodOver };
}

const argumentsOver = (schema) =>
  code`{ a: ${pick("z.string()", "z.string().transform((a) => a + a).optional()", schema)} }`;

const zodGroup = (major, { zodLeaf, zodOver }, zodSchema = zodOver(zodOver(zodLeaf))) => ({
  name: `Zod ${major}`,
  package: "convex-helpers",
  modules: {
    values: "convex/values",
    server: "convex/server",
    zod: `zod/v${major}`,
    convert: `convex-helpers/server/zod${major}`,
    either: "convex-helpers/server/zod",
    host: "./host.js",
  },
  setup: ["const { v } = values;", "const { z } = zod;"],
  length: 1,
  weight: 20,
  steps: {
    zodToConvex: code`v.object({ a: convert.zodToConvex(${zodSchema}) }).json`,
    zodOutputToConvex: code`v.object({ a: convert.zodOutputToConvex(${zodSchema}) }).json`,
    zodToConvexFields: code`v.object(convert.zodToConvexFields(${fields(key, zodOver(zodLeaf))})).json`,
    convexToZod: code`((own, given) => convert.convexToZod(own).safeParse(given).data)(${validatorAndValue})`,
    zodOutputToConvexFields: code`v.object(convert.zodOutputToConvexFields(${fields(key, zodOver(zodLeaf))})).json`,
    convexToZodFields: code`Object.entries(convert.convexToZodFields(${validatorFields})).map(([name, own]) => [name, v.object({ a: convert.zodToConvex(own) }).json])`,
    withSystemFields: 'v.object(convert.zodToConvexFields(convert.withSystemFields("notes", { a: z.string() }))).json',
    ...(major === 3 && {
      zBrand: code`[${pick('convert.zBrand(z.string(), "b")', "new convert.ZodBrandedInputAndOutput({ type: z.string() })")}].map((it) => [it.safeParse(${scalar}).data, z.object({ a: it }).safeParse({ a: 1 }).error.issues[0].path, it.unwrap().parse("a")])`,
    }),
    "a commit's time": code`convert.convexToZod(v.commitTs()).safeParse(${pick(commitTime, "1n", "1")}).success`,
    "an id": code`convert.zid("notes").safeParse(${scalar}).data`,
    "the module for either Zod": pick(
      code`v.object({ a: either.${pick("zodToConvex", "zodOutputToConvex")}(${zodOver(zodLeaf)}) }).json`,
      code`v.object(either.${pick("zodToConvexFields", "zodOutputToConvexFields")}(either.withSystemFields("notes", ${fields(key, zodOver(zodLeaf), 1)}))).json`,
      code`"_zod" in either.withSystemFields("notes", ${fields(key, zodLeaf, 1)})._id`,
    ),
    zCustomQuery: code`{ const log = []; const it = convert.${pick("zCustomQuery(server.queryGeneric", "zCustomMutation(server.mutationGeneric", "zCustomAction(server.actionGeneric")}, ${pick(customization, "{}")})({ ${pick("", code`args: ${argumentsOver(zodOver(zodLeaf))}, `, code`args: z.object(${argumentsOver(zodOver(zodLeaf))}), `, "args: z.string(), ")}${pick("", "", "returns: z.any(), ", "returns: z.object({}), ", "returns: { a: z.string() }, ", "skipConvexValidation: true, ")}handler: (ctx, args) => ${pick("args", "JSON.stringify([ctx.one, ctx.two, typeof ctx.auth, args])", "undefined")} }); return [it.exportArgs(), it.exportReturns(), await host.invoke(it, 1, ${pick('{ a: "a" }', '{ a: "a", b: 2 }', "{ a: 1 }", "{ a: null }", "{}")}).catch((error) => [error.name, Object.keys(error.data ?? {})]), log]; }`,
  },
});

export default [3, 4].map((major) => zodGroup(major, schemasOf(major)));
