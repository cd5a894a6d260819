// Database, search and vector indexes, staged ones included.
import { unique } from "../../../support/collections.ts";
import { membersOf, type Table, type Validator } from "../push.ts";
import { identifierForm, isIdentifier, quoted, type Rule, repeats } from "./rule.ts";
import { eachTable } from "./tables.ts";

const source = "common/src/schemas/json.rs";

interface Index {
  kind: "database" | "search" | "vector";
  name: string;
  /** For a search or a vector index, the one field that is searched. */
  fields: string[];
  filters: string[];
  dimensions?: number | undefined;
  isStaged: boolean;
}

export function indexesOf(table: Table): Index[] {
  const lists = {
    database: [table.indexes, table.stagedDbIndexes],
    search: [table.searchIndexes, table.stagedSearchIndexes],
    vector: [table.vectorIndexes, table.stagedVectorIndexes],
  };
  const trimmed = (field: unknown): string => String(field).replace(/^\.+|\.+$/g, "");
  return Object.entries(lists).flatMap(([kind, both]) =>
    both.flatMap((list = [], position) =>
      list.map(({ indexDescriptor, fields, searchField, vectorField, filterFields = [], dimensions }) => ({
        kind: kind as Index["kind"],
        name: indexDescriptor,
        fields: (fields ?? [searchField ?? vectorField]).map(trimmed),
        filters: unique(filterFields.map(trimmed)).sort(),
        dimensions,
        isStaged: position === 1,
      })),
    ),
  );
}

type Problem = string | false | undefined;

function inTables(
  problemsOf: (indexes: Index[], documents: Validator | undefined) => [Index, Problem][],
): Rule["check"] {
  return ({ schema }) =>
    (schema?.tables ?? []).flatMap((table) =>
      // A deployment looks for fields only in a schema that it enforces.
      problemsOf(indexesOf(table), schema?.schemaValidation === false ? undefined : table.documentType)
        .filter(([, problem]) => problem)
        .map(([{ name }, problem]) => ({
          module: "schema",
          near: [table.tableName, name],
          problem: `The index ${quoted(name)} of ${quoted(table.tableName)} ${problem}`,
        })),
    );
}

const eachIndex = (problemOf: (index: Index, documents: Validator | undefined) => Problem): Rule["check"] =>
  inTables((indexes, documents) => indexes.map((index) => [index, problemOf(index, documents)]));

const isPath = (field: string): boolean => field.split(".").every(isIdentifier);
const isSystemField = (field: string): boolean => field.split(".").some((part) => part.startsWith("_"));

function about(fields: string[], problem: string): Problem {
  return fields.length > 0 && `names ${fields.map(quoted).join(" and ")}, ${problem}`;
}

/** What a document may hold at this path, with undefined where an object lacks the field. */
function typesAt(validator: Validator, [first, ...rest]: string[]): (Validator | undefined)[] {
  return membersOf(validator).flatMap((member) => {
    if (first === undefined || member.type === "any") return member;
    if (member.type !== "object") return [];
    const field = Object.hasOwn(member.value, first) ? member.value[first] : undefined;
    return field ? typesAt(field.fieldType, rest) : undefined;
  });
}

const mayBeVector = (type: Validator | undefined): boolean =>
  !type || type.type === "any" || (type.type === "array" && ["number", "any"].includes(type.value.type));

export const indexRules: Rule[] = [
  {
    name: "index-name",
    source: "common/src/types/index.rs",
    fix: `Name it with ${identifierForm}. by_id, by_creation_time and names that start with _ are Convex's own.`,
    check: eachIndex(
      ({ name }) =>
        (!isIdentifier(name) || /^(by_id$|by_creation_time$|_(?!fivetran))/.test(name)) && "cannot have that name.",
    ),
  },
  {
    name: "index-name-repeated",
    source,
    fix: "Rename one. Indexes of all kinds share a table's names.",
    check: inTables((indexes) => repeats(indexes, ({ name }) => name).map(([index]) => [index, "is defined twice."])),
  },
  {
    name: "index-repeated",
    source,
    fix: "Keep one of the two.",
    check: inTables((indexes) =>
      repeats(indexes, ({ kind, fields, filters, dimensions }) =>
        quoted([kind, fields, kind === "vector" ? dimensions : filters]),
      ).map(([index, first]) => [index, `has the same fields as ${quoted(first.name)}.`]),
    ),
  },
  {
    name: "index-count",
    source,
    fix: "Remove some. An index also serves queries on its first fields.",
    check: eachTable(
      (table) => indexesOf(table).length > 64 && `has ${indexesOf(table).length} indexes, and the limit is 64.`,
    ),
  },
  {
    name: "index-field-count",
    source: "application/src/lib.rs",
    fix: "List from 1 to 15 fields.",
    check: eachIndex(({ fields: { length } }) => (length < 1 || length > 15) && `has ${length} fields.`),
  },
  {
    name: "index-field-name",
    source,
    fix: `Write each field, or each part of a.b, with ${identifierForm}.`,
    check: eachIndex(({ fields, filters }) =>
      about(
        [...fields, ...filters].filter((field) => !isPath(field)),
        "which no field can be called.",
      ),
    ),
  },
  {
    name: "index-field-repeated",
    source: "common/src/bootstrap_model/index/database_index/indexed_fields.rs",
    fix: "List each field once.",
    check: eachIndex(({ fields }) =>
      about(
        repeats(fields, String).map(([field]) => field),
        "more than once.",
      ),
    ),
  },
  {
    name: "index-system-field",
    source: "application/src/lib.rs",
    fix: "Leave it out. Every index ends with _creationTime already.",
    check: eachIndex(
      ({ kind, fields }) => kind === "database" && about(fields.filter(isSystemField), "a system field."),
    ),
  },
  {
    name: "index-field-missing",
    source: "common/src/schemas/mod.rs",
    fix: "Add the field to the table, or correct its name.",
    check: eachIndex(({ kind, fields, filters }, documents) => {
      const isMissing = (field: string): boolean =>
        documents !== undefined &&
        isPath(field) &&
        !/^_\w+$/.test(field) &&
        !typesAt(documents, field.split(".")).some(Boolean);
      return about(
        [...fields, ...(kind === "search" ? filters : [])].filter(isMissing),
        "which the table does not have.",
      );
    }),
  },
  {
    name: "filter-field-count",
    source: "common/src/schemas/mod.rs",
    fix: "List at most 16.",
    check: eachIndex(({ filters: { length } }) => length > 16 && `has ${length} filter fields.`),
  },
  {
    name: "vector-dimensions",
    source: "common/src/bootstrap_model/index/vector_index/dimensions.rs",
    fix: "Give a whole number from 2 to 4096.",
    check: eachIndex(
      ({ kind, dimensions = 0 }) =>
        kind === "vector" &&
        !(Number.isInteger(dimensions) && dimensions >= 2 && dimensions <= 4096) &&
        `has ${dimensions} for its dimensions.`,
    ),
  },
  {
    name: "vector-field-type",
    source: "common/src/schemas/mod.rs",
    fix: "Make the field a v.array(v.float64()).",
    check: eachIndex(({ kind, fields }, documents) => {
      const isUnfit = (field: string): boolean => {
        const types = documents ? typesAt(documents, field.split(".")) : [];
        return types.length > 0 && !types.some(mayBeVector);
      };
      return kind === "vector" && about(fields.filter(isUnfit), "which cannot hold a vector.");
    }),
  },
];
