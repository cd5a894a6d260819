// Validators in the JSON that convex sends, and a judge of values that shares no code with the product's.
export const t = {
  ...Object.fromEntries(
    ["any", "string", "number", "bigint", "boolean", "bytes", "null"].map((type) => [type, { type }]),
  ),
  id: (tableName) => ({ type: "id", tableName }),
  literal(value) {
    const bytes = Buffer.alloc(8);
    if (typeof value === "bigint") bytes.writeBigInt64LE(value);
    else if (Object.is(value, -0)) bytes.writeDoubleLE(value);
    else return { type: "literal", value };
    return {
      type: "literal",
      value: { [typeof value === "bigint" ? "$integer" : "$float"]: bytes.toString("base64") },
    };
  },
  array: (value) => ({ type: "array", value }),
  union: (...value) => ({ type: "union", value }),
  record: (keys, fieldType) => ({ type: "record", keys, values: { fieldType, optional: false } }),
  /** A name that ends in "?" is optional. */
  object: (fields = {}) => ({
    type: "object",
    value: Object.fromEntries(
      Object.entries(fields).map(([name, fieldType]) => [
        name.replace("?", ""),
        { fieldType, optional: name.endsWith("?") },
      ]),
    ),
  }),
};

const isObject = (value) => value?.constructor === Object;

export function fits(type, value): boolean {
  const checks = {
    any: () => true,
    null: () => value === null,
    bytes: () => ArrayBuffer.isView(value),
    id: () => typeof value === "string" && value.startsWith("<id") && value.endsWith(` in ${type.tableName}>`),
    literal: () => Object(value) !== value && JSON.stringify(t.literal(value)) === JSON.stringify(type),
    array: () => Array.isArray(value) && value.every((item) => fits(type.value, item)),
    union: () => type.value.some((member) => fits(member, value)),
    record: () =>
      isObject(value) &&
      Object.entries(value).every(([key, item]) => fits(type.keys, key) && fits(type.values.fieldType, item)),
    object: () =>
      isObject(value) &&
      Object.keys({ ...type.value, ...value }).every((name) =>
        name in value ? name in type.value && fits(type.value[name].fieldType, value[name]) : type.value[name].optional,
      ),
  };
  return checks[type.type]?.() ?? typeof value === type.type;
}

/** One side of an app, with its files from the repository's root. */
export function sideWith({
  tables = {},
  functions = {},
  files = {},
  signatures = {},
  schemaValidation = true,
  ...rest
}) {
  const tableOf = ([tableName, table]) => ({ tableName, ...(table.type ? { documentType: table } : table) });
  const defaults = { kind: "query", visibility: "public", args: t.object(), returns: null };
  return {
    folder: "convex",
    texts: new Map(Object.entries(files)),
    signatures,
    pushed: {
      ...{ definition: null, http: null, crons: null, components: {}, ...rest },
      schema: { tables: Object.entries(tables).map(tableOf), schemaValidation },
      functions: Object.fromEntries(Object.entries(functions).map(([name, own]) => [name, { ...defaults, ...own }])),
    },
  };
}

/** An app that mounts each side under its name. */
export const mounting = (children: object, path = "../node_modules/@convex-dev/agent/dist") => ({
  definition: {
    definitionType: { type: "app" },
    childComponents: Object.keys(children).map((name) => ({ name, path })),
  },
  components: Object.fromEntries(Object.entries(children).map(([name, side]) => [name, side.pushed])),
});
