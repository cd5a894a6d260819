// A deployment's answer to a push, as far as codegen reads it.
import { mapValues } from "../../../support/collections.ts";
import { isRecord, sortKeys } from "../../../support/hash.ts";
import {
  type Evaluated,
  type EvaluatedComponent,
  type Index,
  type PushedFunction,
  type Schema,
  splitName,
  withoutSystemFields,
} from "../push.ts";

/** A deployment keeps the fields of an object validator in order of their names. */
function withSortedFields(validator: unknown): string {
  return JSON.stringify(validator, (_key, value) =>
    value?.type === "object" && isRecord(value.value) ? { ...value, value: sortKeys(value.value) } : value,
  );
}

function schemaAnswer(schema: Schema): object {
  const tables = schema.tables.map((table) => ({
    ...JSON.parse(
      withSortedFields({ ...table, documentType: table.documentType && withoutSystemFields(table.documentType) }),
    ),
    indexes: byName(table.indexes).map((index) => ({ ...index, fields: [...(index.fields ?? []), "_creationTime"] })),
    searchIndexes: withSortedFilters(table.searchIndexes),
    vectorIndexes: withSortedFilters(table.vectorIndexes),
  }));
  return { ...schema, tables };
}

function byName(indexes: Index[] = []): Index[] {
  return indexes.toSorted((a, b) => (a.indexDescriptor < b.indexDescriptor ? -1 : 1));
}

function withSortedFilters(indexes: Index[] | undefined): object[] {
  return byName(indexes).map((index) => ({ ...index, filterFields: [...new Set(index.filterFields)].sort() }));
}

function modulesAnswer(functions: Record<string, PushedFunction>): object {
  const modules = Object.groupBy(Object.entries(functions), ([name]) => `${splitName(name)[0]}.js`);
  return mapValues(modules, (own = []) => ({
    functions: own.map(([name, { kind, visibility, args, returns }]) => ({
      name: splitName(name)[1],
      pos: null,
      udfType: kind.replace(/^./, (letter) => letter.toUpperCase()),
      visibility: visibility && { kind: visibility },
      args: withSortedFields(args),
      returns: withSortedFields(returns),
    })),
  }));
}

/** A component exports its public functions, in a tree that follows its files. */
function exportTree(names: string[], depth = 0): object {
  const groups = Map.groupBy(names, (name) => name.split(/[/:]/)[depth] ?? "");
  const branch = [...groups].map(([key, group]) => {
    const leaf = group.find((name) => name.split(/[/:]/).length === depth + 1);
    if (!leaf) return [key, exportTree(group, depth + 1)];
    return [key, { type: "leaf", leaf: `_reference/function/${splitName(leaf).join(".js:")}` }];
  });
  return { type: "branch", branch };
}

function componentAnswer({ definition, schema, functions }: EvaluatedComponent, path: string): object {
  const exported = Object.keys(functions).filter((name) => functions[name]?.visibility === "public");
  return {
    definition: {
      ...{ definitionType: { type: "app" }, childComponents: [], httpMounts: {} },
      ...definition,
      ...(definition?.envVars && { envVars: definition.envVars.toSorted(([a], [b]) => (a < b ? -1 : 1)) }),
      path,
      exports: exportTree(exported),
    },
    schema: schema && schemaAnswer(schema),
    functions: modulesAnswer(functions),
    udfConfig: { serverVersion: "", importPhaseRngSeed: null, importPhaseUnixTimestamp: null },
  };
}

export function answerToPush(evaluated: Evaluated): object {
  return {
    analysis: mapValues(evaluated, componentAnswer),
    // The CLI requires these, and only a real push reads them.
    environmentVariables: {},
    externalDepsId: null,
    componentDefinitionPackages: {},
    appAuth: [],
    app: {
      definitionPath: "",
      componentPath: "",
      args: {},
      childComponents: {},
      httpRoutes: { httpModuleRoutes: null, mounts: [] },
      exports: {},
    },
    schemaChange: { allocatedComponentIds: {}, schemaIds: {}, indexDiffs: {} },
  };
}
