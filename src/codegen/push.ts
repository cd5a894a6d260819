// What the convex CLI sends to a deployment, and what evaluating it yields.
import { mapValues } from "../support/collections.ts";

export interface Bundle {
  path: string;
  source: string;
  sourceMap?: string;
  environment: "isolate" | "node";
}

export interface ComponentBundles {
  /** Absent for the app. */
  definitionPath?: string;
  definition: Bundle | null;
  /** The definition paths of its children. */
  dependencies: string[];
  schema: Bundle | null;
  functions?: Bundle[];
  /** Takes the place of `functions` for the app in newer releases. */
  changedModules?: Bundle[];
}

export interface PushRequest {
  appDefinition: ComponentBundles;
  componentDefinitions: ComponentBundles[];
}

export interface PushedFunction {
  kind: "query" | "mutation" | "action";
  visibility: "public" | "internal" | null;
  runtime: Bundle["environment"];
  /** Validators, in the JSON form that convex sends. */
  args: unknown;
  returns: unknown;
}

export interface Definition {
  definitionType: { type: string; name?: string };
  childComponents: { name: string; path: string }[];
  [field: string]: unknown;
}

export interface Schema {
  tables: {
    tableName: string;
    indexes: { indexDescriptor: string; fields: string[] }[];
    searchIndexes?: { indexDescriptor: string; filterFields: string[] }[];
    vectorIndexes?: { indexDescriptor: string; filterFields: string[] }[];
  }[];
}

/** One component, or the app, exactly as its code exports it. */
export interface EvaluatedComponent {
  definition: Definition | null;
  schema: Schema | null;
  /** By "module:export", with the module's path less its extension. */
  functions: Record<string, PushedFunction>;
  http: { method: string; path: string }[] | null;
  crons: Record<string, unknown> | null;
}

/** By definition path, which is "" for the app. */
export type Evaluated = Record<string, EvaluatedComponent>;

/** What tests read: the app, with each component under the name that it is mounted by. */
export interface Pushed extends EvaluatedComponent {
  components: Record<string, Pushed>;
}

export function pushedTree(evaluated: Evaluated, definitionPath = ""): Pushed {
  const component = evaluated[definitionPath] as EvaluatedComponent;
  const children = component.definition?.childComponents ?? [];
  // How far away node_modules is depends on where the project lies.
  const portable = children.map((child) => ({ ...child, path: child.path.replace(/^.*(?=node_modules\/)/, "") }));
  return {
    ...component,
    definition: component.definition && { ...component.definition, childComponents: portable },
    components: mapValues(Object.fromEntries(children.map(({ name, path }) => [name, path])), (path) =>
      pushedTree(evaluated, path),
    ),
  };
}
