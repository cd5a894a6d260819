// What the convex CLI sends to a deployment, and what evaluating it yields.
import { mapValues } from "../../support/collections.ts";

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

export const modulesOf = ({ changedModules, functions }: ComponentBundles): Bundle[] =>
  changedModules ?? functions ?? [];

export interface PushRequest {
  /** The app's folder, from the project. */
  functions: string;
  /** Set under --component-dir. */
  forCodegen?: boolean;
  nodeVersion?: string | null;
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

export function splitName(name: string): [module: string, exported: string] {
  const colon = name.lastIndexOf(":");
  return [name.slice(0, colon), name.slice(colon + 1)];
}

export interface Field {
  fieldType: Validator;
  optional: boolean;
}

export type Validator =
  | { type: "object"; value: Record<string, Field> }
  | { type: "union"; value: Validator[] }
  | { type: "array"; value: Validator }
  | { type: "record"; keys: Validator; values: Field }
  | { type: "literal"; value: unknown }
  | { type: "id"; tableName: string }
  | { type: "any" | "string" | "number" | "bigint" | "commitTs" | "boolean" | "bytes" | "null" };

export const membersOf = (validator: Validator): Validator[] =>
  validator.type === "union" ? validator.value.flatMap(membersOf) : [validator];

/** A deployment adds the system fields itself, and ignores a schema's own. */
export function withoutSystemFields(type: Validator): Validator {
  if (type.type === "union") return { ...type, value: type.value.map(withoutSystemFields) };
  if (type.type !== "object") return type;
  return { ...type, value: Object.fromEntries(Object.entries(type.value).filter(([name]) => !name.startsWith("_"))) };
}

export interface ChildComponent {
  name: string;
  path: string;
  args?: [string, unknown][] | null;
  env?: [string, { type: "value"; value: string } | { type: "envVar"; name: string }][] | null;
}

export interface Definition {
  definitionType: { type: string; name?: string; args?: [string, unknown][] };
  childComponents: ChildComponent[];
  /** Each value is a validator's JSON. */
  envVars?: [string, { value: string; optional?: boolean }][];
  httpPrefix?: string;
  httpMounts?: Record<string, string>;
  [field: string]: unknown;
}

export interface Index {
  indexDescriptor: string;
  fields?: string[];
  searchField?: string;
  vectorField?: string;
  filterFields?: string[];
  dimensions?: number;
}

type IndexList = `${"search" | "vector" | `staged${"Db" | "Search" | "Vector"}`}Indexes` | "indexes";

export interface Table extends Partial<Record<IndexList, Index[]>> {
  tableName: string;
  documentType?: Validator;
}

export interface Schema {
  tables: Table[];
  schemaValidation?: boolean;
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

export type LoadRule =
  | "throws-at-import"
  | "import-meta"
  | "top-level-await"
  | "code-from-text"
  | "missing-import"
  | "system-call-at-import"
  | "variable-name"
  | "variable-in-schema"
  | "variable-in-component"
  | "clock-or-chance-in-config"
  | "default-export"
  | "definition-exports"
  | "not-implemented"
  | "timer-at-import"
  | "component-imported-indirectly"
  | "function-shape"
  | "node-holds-only-actions";

/** A module that a deployment could not load either. */
export interface LoadFailure {
  /** The definition path of its component. */
  owner: string;
  /** Without its extension. */
  module: string;
  rule: LoadRule;
  problem: string;
  /** Words that lead to its line. */
  near: string[];
  /** The stack, as places in the bundles. */
  frames: { module: string; line: number; column: number }[];
}

export interface Analysis {
  /** Without what the modules that failed would have added. */
  evaluated: Evaluated;
  failures: LoadFailure[];
  /** The default export of auth.config, as JSON. */
  auth?: unknown;
  /** The variables that were given a placeholder. */
  invented: string[];
  /** By module of the app: the variables that it read, and that the user did not give. */
  ungiven: Record<string, string[]>;
  /** What could not be judged here, and does not bear on the generated code. */
  unchecked: string[];
}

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
