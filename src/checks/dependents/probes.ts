// Calls into a library, derived from its declarations: each public function with each value of convex's that it might take.
import path from "node:path";
import type ts from "typescript";
import { remember, unique } from "../../support/collections.ts";
import { toPosix } from "../../support/files.ts";
import { parser } from "../../support/typescript-parser.ts";

export interface Probe {
  title: string;
  specifier: string;
  /** An expression, in which $ is the module. */
  call: string;
  /** A library need not accept every ctx, so such a probe means something only once it has passed. */
  isOptional: boolean;
}

export const probesFile = "calls.test-d.ts";

export const testerArgument = "a typed convex-test instance";

/** In place of an argument: the probe that no parameter or result has turned into `any`. */
export const keepsTypes = "keeps its types";

/** What the test with this id calls, and with what. Undefined if it is no probe. */
export function probeOf(id: string): { name: string; what: string } | undefined {
  const [, name, what] = /(?:^|\/)calls\.test-d\.ts > (\S+) of \S+ (?:accepts )?(.*)/.exec(id) ?? [];
  return name && what ? { name, what } : undefined;
}

export function isOptionalProbe(id: string): boolean {
  return (probeOf(id)?.what ?? testerArgument) !== testerArgument;
}

export const probeOptions = {
  strict: true,
  skipLibCheck: true,
  noEmit: true,
  jsx: "react-jsx",
  target: "ESNext",
  module: "ESNext",
  moduleResolution: "Bundler",
  types: [],
};

/** A parameter with one of the `members` is given each of the `values`. */
const kinds = [
  {
    members: ["runQuery", "runMutation", "runAction", "db", "auth", "scheduler", "storage"],
    values: { queryCtx: "a query's ctx", mutationCtx: "a mutation's ctx", actionCtx: "an action's ctx" },
  },
  {
    members: ["_returnType"],
    values: { "api.query": "a query", "api.mutation": "a mutation", "api.action": "an action" },
  },
  { members: ["onUpdate", "watchQuery"], values: { client: "a ConvexClient", reactClient: "a ConvexReactClient" } },
  { members: ["isConvexValidator"], values: { "schema.tables.notes.validator": "a validator" } },
  { members: ["strictTableNameTypes"], values: { schema: "a schema" } },
];

const preamble = `import { defineSchema, defineTable } from "convex/server";
import type * as server from "convex/server";
import { v } from "convex/values";
const schema = defineSchema({ notes: defineTable({ text: v.string() }) });
type DataModel = server.DataModelFromSchemaDefinition<typeof schema>;
declare const queryCtx: server.GenericQueryCtx<DataModel>;
declare const mutationCtx: server.GenericMutationCtx<DataModel>;
declare const actionCtx: server.GenericActionCtx<DataModel>;
declare const api: { [Kind in "query" | "mutation" | "action"]: server.FunctionReference<Kind, "public", {}, string> };
declare const client: import("convex/browser").ConvexClient;
declare const reactClient: import("convex/react").ConvexReactClient;
type AnyIn<Parts> = { [Key in keyof Parts]-?: 0 extends 1 & Parts[Key] ? "any" : never }[keyof Parts & \`\${number}\`];
declare function anyIn<Own>(own: Own): AnyIn<Own extends (...args: infer Args) => infer Result ? [Result, ...Args] : [Own]>;
declare const _: any;
declare function test(title: string, body: () => unknown): void;`.split("\n");

/** The test file, and the line of each probe in it. */
export function writeProbes(probes: Probe[]): { text: string; lineOf(probe: Probe): number } {
  const specifiers = unique(probes.map(({ specifier }) => specifier));
  const head = [
    ...specifiers.map((specifier, index) => `import * as module${index} from ${JSON.stringify(specifier)};`),
    ...(probes.some(({ call }) => call.includes("convexTest(")) ? ['import { convexTest } from "convex-test";'] : []),
    ...preamble,
  ];
  const tests = probes.map(
    ({ title, specifier, call }) =>
      `test(${JSON.stringify(title)}, () => ${call.replace("$", `module${specifiers.indexOf(specifier)}`)});`,
  );
  return { text: `${[...head, ...tests].join("\n")}\n`, lineOf: (probe) => head.length + probes.indexOf(probe) + 1 };
}

/** Most of a program's time goes to the standard library, which is the same for each. */
const parsedLibrary = new Map<string, ts.SourceFile | undefined>();

function programOf(folder: string, text: string): { program: ts.Program; source: ts.SourceFile } {
  const { convertCompilerOptionsFromJson, createCompilerHost, createProgram, JSDocParsingMode } = parser();
  const file = toPosix(path.join(folder, probesFile));
  const { options } = convertCompilerOptionsFromJson(probeOptions, folder);
  const host = createCompilerHost(options);
  const { readFile, getSourceFile } = host;
  const library = `${host.getDefaultLibLocation?.()}/`;
  host.jsDocParsingMode = JSDocParsingMode.ParseForTypeErrors;
  host.getSourceFile = (name, ...rest) =>
    name.startsWith(library)
      ? remember(parsedLibrary, name, () => getSourceFile(name, ...rest))
      : getSourceFile(name, ...rest);
  host.readFile = (name) => (name === file ? text : readFile(name));
  const program = createProgram([file], options, host);
  return { program, source: program.getSourceFile(file) as ts.SourceFile };
}

function packageFolderOf({ declarations }: ts.Symbol): string | undefined {
  return /.*node_modules\/(@[^/]+\/)?[^/]+\//.exec(declarations?.[0]?.getSourceFile().fileName ?? "")?.[0];
}

/** `folder` is one from which the specifiers can be imported. Undefined if none of them has types. */
export function deriveProbes(folder: string, specifiers: string[]): Probe[] | undefined {
  const { ModifierFlags, SymbolFlags, TypeFlags, getCombinedModifierFlags, isImportDeclaration } = parser();
  const { program, source } = programOf(
    folder,
    specifiers.map((each) => `import {} from ${JSON.stringify(each)};`).join("\n"),
  );
  const checker = program.getTypeChecker();
  const probes = new Map<string, Probe>();
  const seen = new Set<unknown>();

  function hasOneOf(members: string[], parameter: ts.Symbol): boolean {
    const declared = checker.getTypeOfSymbol(parameter);
    const type = checker.getBaseConstraintOfType(declared) ?? declared;
    return (type.isUnion() ? type.types : [type]).some((each) => members.some((name) => each.getProperty(name)));
  }

  /** convex-test is seldom among a component's dependencies, and its types then resolve to nothing. */
  function isTester(parameter: ts.Symbol): boolean {
    const type = checker.getTypeOfSymbol(parameter);
    if (!(type.flags & TypeFlags.Any)) return type.getProperty("registerComponent") !== undefined;
    return /["']convex-test["']/.test(parameter.valueDeclaration?.getSourceFile().text ?? "");
  }

  function isPublic({ name, valueDeclaration }: ts.Symbol): boolean {
    const flags = valueDeclaration ? getCombinedModifierFlags(valueDeclaration) : 0;
    return /^[A-Za-z]\w*$/.test(name) && !(flags & (ModifierFlags.Private | ModifierFlags.Protected));
  }

  function visit(symbol: ts.Symbol, specifier: string, access: string, depth: number, home: string | undefined): void {
    const target = symbol.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    if (!(target.flags & SymbolFlags.Value) || (depth === 0 && seen.has(target))) return;
    seen.add(target);
    const type = checker.getTypeOfSymbol(target);
    const name = access.replace(".prototype", "").replace(/^default\.(?=register$)/, "");
    const add = (what: string, call: string, isOptional: boolean): unknown => {
      const title = `${name} of ${specifier} ${what}`;
      return probes.has(title) || probes.set(title, { title, specifier, call, isOptional });
    };
    const mentionsConvex = /["']convex["'/]/.test(target.declarations?.[0]?.getSourceFile().text ?? "");
    if (mentionsConvex && (depth === 0 || type.getCallSignatures().length > 0))
      add(keepsTypes, `anyIn($.${access}) satisfies never`, true);
    const constructors = type.getConstructSignatures();
    for (const signature of [...type.getCallSignatures(), ...constructors]) {
      const { parameters } = signature;
      const callWith = (index: number, argument: string): string => {
        const length = Math.max(index + 1, Object(signature).minArgumentCount ?? 0);
        const args = Array.from({ length }, (_, place) => (place === index ? argument : "_"));
        return `${constructors.includes(signature) ? "new " : ""}$.${access}(${args.join(", ")})`;
      };
      const [first] = parameters;
      if (first && name === "register" && isTester(first))
        add(`accepts ${testerArgument}`, callWith(0, "convexTest(schema)"), false);
      for (const { members, values } of kinds) {
        const index = parameters.findIndex((parameter) => hasOneOf(members, parameter));
        for (const [value, what] of index < 0 ? [] : Object.entries(values))
          add(`accepts ${what}`, callWith(index, value), true);
      }
    }
    if (depth === 3) return;
    // Only what the library declares: not the members of a string or a validator that it exports.
    const isOwn = (member: ts.Symbol): boolean => packageFolderOf(member) === home;
    for (const member of type.getProperties()) {
      if (member.name === "prototype" || (isPublic(member) && isOwn(member)))
        visit(member, specifier, `${access}.${member.name}`, depth + 1, home);
    }
  }

  const modules = source.statements
    .filter(isImportDeclaration)
    .map((each) => checker.getSymbolAtLocation(each.moduleSpecifier));
  modules.forEach((module, index) => {
    for (const symbol of module ? checker.getExportsOfModule(module).filter(isPublic) : [])
      visit(symbol, specifiers[index] ?? "", symbol.name, 0, module && packageFolderOf(module));
  });
  return modules.some(Boolean) ? [...probes.values()] : undefined;
}

/** Leaves out the optional probes that do not compile in `folder`. */
export function withoutRefused(folder: string, probes: Probe[]): Probe[] {
  const { text, lineOf } = writeProbes(probes);
  const { program, source } = programOf(folder, text);
  const lines = program
    .getSemanticDiagnostics(source)
    .map(({ start = 0 }) => source.getLineAndCharacterOfPosition(start).line + 1);
  return probes.filter((probe) => !probe.isOptional || !lines.includes(lineOf(probe)));
}
