// The tables of a schema.
import type { Table } from "../push.ts";
import { identifierForm, isIdentifier, quoted, type Rule } from "./rule.ts";

const source = "common/src/schemas/json.rs";
const maxTables = 10_000;

export function eachTable(problemOf: (table: Table) => string | false | undefined): Rule["check"] {
  return ({ schema }) =>
    (schema?.tables ?? []).flatMap((table) => {
      const problem = problemOf(table);
      const { tableName } = table;
      return problem
        ? { module: "schema", near: [tableName], problem: `The table ${quoted(tableName)} ${problem}` }
        : [];
    });
}

export const tableRules: Rule[] = [
  {
    name: "table-name",
    source,
    fix: `Name it with ${identifierForm}. Only Convex's own tables start with _.`,
    check: eachTable(
      ({ tableName }) => (!isIdentifier(tableName) || tableName.startsWith("_")) && "cannot have that name.",
    ),
  },
  {
    name: "table-type",
    source,
    fix: "Give defineTable an object, one flat union of objects, or v.any().",
    check: eachTable(({ documentType: type }) => {
      if (!type || type.type === "any") return false;
      const unfit = (type.type === "union" ? type.value : [type]).find((member) => member.type !== "object");
      return unfit && `${unfit === type ? "is" : "is a union with a member"} of the type ${unfit.type}.`;
    }),
  },
  {
    name: "table-count",
    source: "database/src/bootstrap_model/table.rs",
    fix: "Join tables.",
    check: ({ schema }) =>
      schema && schema.tables.length > maxTables
        ? [{ module: "schema", problem: `There are ${schema.tables.length} tables, and the limit is ${maxTables}.` }]
        : [],
  },
];
