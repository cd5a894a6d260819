// Validators, wherever they stand: in the schema, and as a function's args and returns.
import { membersOf, splitName, type Validator } from "../push.ts";
import { type Component, identifierForm, isIdentifier, quoted, type Rule } from "./rule.ts";

const source = "common/src/schemas/json.rs";

interface Owned {
  owner: string;
  module: string;
  near: string[];
  validator: Validator;
  /** How deep it lies in the JSON that is sent. */
  depth: number;
}

function validatorsOf({ schema, functions }: Component): Owned[] {
  const ofTables = (schema?.tables ?? []).map(({ tableName, documentType }) => ({
    ...{ owner: `the table ${quoted(tableName)}`, module: "schema", near: [tableName], depth: 3 },
    validator: documentType,
  }));
  const ofFunctions = Object.entries(functions).flatMap(([path, found]) => {
    const [module, name] = splitName(path);
    return (["args", "returns"] as const).map((part) => ({
      ...{ owner: `the ${part} of ${quoted(name)}`, module, near: ["export", name], depth: 0 },
      validator: found[part] as Validator | undefined,
    }));
  });
  return [...ofTables, ...ofFunctions].filter((each): each is Owned => Boolean(each.validator));
}

/** Calls `see` with every validator inside, and the fields that lead to it. */
function walk(validator: Validator, see: (part: Validator, fields: string[]) => void, fields: string[] = []): void {
  see(validator, fields);
  if (validator.type === "object")
    for (const [name, { fieldType }] of Object.entries(validator.value)) walk(fieldType, see, [...fields, name]);
  else if (validator.type === "union") for (const member of validator.value) walk(member, see, fields);
  else if (validator.type === "array") walk(validator.value, see, fields);
  else if (validator.type === "record")
    for (const part of [validator.keys, validator.values.fieldType]) walk(part, see, fields);
}

type Problem = [problem: string, word?: string];

function eachPart(problemsOf: (part: Validator) => Problem[]): Rule["check"] {
  return (component) =>
    validatorsOf(component).flatMap(({ owner, module, near, validator }) => {
      const found: ReturnType<Rule["check"]> = [];
      walk(validator, (part, fields) => {
        const where = `In ${owner}${fields.length > 0 ? `, at ${fields.join(".")}` : ""}`;
        for (const [problem, ...word] of problemsOf(part))
          found.push({ module, near: [...near, ...fields, ...(word as string[])], problem: `${where}: ${problem}` });
      });
      return found;
    });
}

const depthOf = (json: unknown): number =>
  typeof json === "object" && json !== null
    ? 1 + Object.values(json).reduce((deepest: number, part) => Math.max(deepest, depthOf(part)), 0)
    : 0;

/** JSON has no room for -0, NaN and the infinities, so convex sends their bytes. */
const isUnfitLiteral = (value: unknown): boolean =>
  value === null ||
  (Object(value).$float !== undefined && !Number.isFinite(Buffer.from(Object(value).$float, "base64").readDoubleLE()));

export const validatorRules: Rule[] = [
  {
    name: "field-name",
    source,
    fix: `Name it with ${identifierForm}. For other keys, use v.record().`,
    check: eachPart((part) =>
      Object.keys(part.type === "object" ? part.value : {})
        .filter((name) => !isIdentifier(name))
        .map((name) => [`a field cannot be called ${quoted(name)}.`, name]),
    ),
  },
  {
    name: "id-table-name",
    source,
    fix: "Give v.id() the name of a table.",
    check: eachPart((part) =>
      part.type === "id" && !isIdentifier(part.tableName)
        ? [[`no table can be called ${quoted(part.tableName)}.`, part.tableName]]
        : [],
    ),
  },
  {
    name: "record-keys",
    source,
    fix: "Use v.string() or v.id() for the keys. For fixed keys, use v.object().",
    check: eachPart((part) => {
      const unfit =
        part.type === "record" && membersOf(part.keys).find(({ type }) => type !== "string" && type !== "id");
      return unfit ? [[`a record's keys cannot be of the type ${unfit.type}.`]] : [];
    }),
  },
  {
    name: "record-values",
    source,
    fix: "Drop v.optional(): any key of a record may be missing.",
    check: eachPart((part) =>
      part.type === "record" && part.values.optional ? [["a record's values cannot be optional."]] : [],
    ),
  },
  {
    name: "literal-value",
    source,
    fix: "Use v.number() or v.null().",
    check: eachPart((part) =>
      part.type === "literal" && isUnfitLiteral(part.value) ? [["a literal cannot be NaN, infinite or null."]] : [],
    ),
  },
  {
    name: "validator-depth",
    source: "common/src/json/mod.rs",
    fix: "Nest less, or end with v.any(). Each object takes three levels.",
    check: (component) =>
      validatorsOf(component)
        .filter(({ validator, depth }) => depth + depthOf(validator) > 127)
        .map(({ owner, module, near }) => ({ module, near, problem: `The JSON of ${owner} is over 127 levels deep.` })),
  },
];
