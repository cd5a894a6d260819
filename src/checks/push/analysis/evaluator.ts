// The process that evaluates one push. It may read files, and has no network, variables or child processes.
import path from "node:path";
import { messageOf } from "../../../support/errors.ts";
import {
  type Analysis,
  type Bundle,
  type ComponentBundles,
  type EvaluatedComponent,
  type LoadFailure,
  modulesOf,
  type PushRequest,
} from "../push.ts";
import { readAuth, readDefinition, readModule, readSchema } from "./exports.ts";
import { Forbidden, forbid } from "./forbidden.ts";
import { needsNewerEngine, type Surroundings } from "./isolate-globals.ts";
import { type Exports, isolateLoader, type Load, nodeLoader, type Sources } from "./runtimes.ts";
import { builtIn, createVariables, placeholderUrl } from "./variables.ts";

export interface EvaluatorRequest {
  push: PushRequest;
  projectDir: string;
  variables: Record<string, string>;
}

export type EvaluatorMessage =
  | { loading: string }
  | Analysis
  /** A deployment, with its variables and its network, might well load this module. */
  | { module: string; cause: string };

// The channel is ours alone.
const send: (message: EvaluatorMessage) => void = process.send?.bind(process) ?? (() => {});
process.send = undefined;

const sourcesOf = (bundles: Bundle[]): Sources => new Map(bundles.map(({ path, source }) => [path, source]));
const fileOf = ({ path: file }: Bundle): string =>
  path.posix.basename(file) === "convex.config.js" ? "convex.config.js" : file;
const labelOf = (owner: string, bundle: Bundle): string =>
  path.posix.join(owner.replace(/^.*(?=node_modules\/)/, ""), fileOf(bundle));

function textOf(error: unknown): string {
  const { name = "Error", message = messageOf(error) } = Object(error);
  return `${name}: ${message}`;
}

function failureOf(owner: string, bundle: Bundle, error: unknown): LoadFailure {
  const isFromText = Object(error).name === "EvalError";
  const { rule, near } =
    error instanceof Forbidden
      ? error
      : ({ rule: isFromText ? "code-from-text" : "throws-at-import", near: [] } as const);
  const frames = [...String(Object(error).stack).matchAll(/^ +at (?:.* \()?(.+?):(\d+):(\d+)\)?$/gm)];
  return {
    ...{ owner, rule, near: [...near], module: fileOf(bundle).replace(/\.js$/, "") },
    problem: `Failed to analyze ${labelOf(owner, bundle)}: ${textOf(error)}`,
    frames: frames.map(([, module = "", line, column]) => ({ module, line: Number(line), column: Number(column) })),
  };
}

/** Why a failure says nothing of a deployment, if so. */
function ourPartIn(error: unknown, suspects: string[]): string | undefined {
  if (error instanceof Forbidden) return undefined;
  if (needsNewerEngine(textOf(error)))
    return `A deployment's JavaScript engine is newer than that of Node ${process.versions.node}.`;
  if (suspects.length > 0) return `No placeholder that was tried suits ${suspects.join(", ")}.`;
  const { code, cause } = Object(error);
  const isDenied = /^ERR_(ACCESS_DENIED|DLOPEN)/.test(code) || /without a network/.test(`${textOf(error)} ${cause}`);
  return isDenied ? "Analysis allows no network, writing or other processes." : undefined;
}

async function evaluate({ push, projectDir, variables: given }: EvaluatorRequest): Promise<Analysis> {
  const variables = createVariables(given);
  const pending = new Map(
    [push.appDefinition, ...push.componentDefinitions].map((each) => [each.definitionPath ?? "", each]),
  );
  const analysis: Analysis = { evaluated: {}, failures: [], invented: [], ungiven: {}, unchecked: [] };
  const ofApp = (name: string): string | undefined => variables.env[name];

  /** Null if the module fails. Only the app's modules see its variables, so only they are tried with placeholders. */
  async function read<T>(owner: string, bundle: Bundle, load: (isRetry: boolean) => Promise<T>): Promise<T | null> {
    send({ loading: labelOf(owner, bundle) });
    const outcome = await variables.attempt(load);
    if (owner === "") analysis.ungiven[fileOf(bundle).replace(/\.js$/, "")] = variables.ungiven();
    if ("value" in outcome) return outcome.value;
    const ourPart = ourPartIn(outcome.error, owner === "" ? outcome.suspects : []);
    if (ourPart) throw { module: labelOf(owner, bundle), cause: `${textOf(outcome.error)}\n${ourPart}` };
    analysis.failures.push(failureOf(owner, bundle, outcome.error));
    return null;
  }

  /** A definition imports each child by its encoded path, and gets what the child's own evaluation gave. */
  function childDefinition(specifier: string): Exports | undefined {
    const encoded = /(?:^|\/)_componentDeps\/(.*)$/.exec(specifier)?.[1];
    if (encoded === undefined) return undefined;
    const componentDefinitionPath = Buffer.from(encoded, "base64url").toString();
    // The CLI records which components a definition needs only between files named *.config.*.
    if (pending.has(componentDefinitionPath))
      forbid(
        "component-imported-indirectly",
        `It reaches the component in ${componentDefinitionPath.replace(/^.*node_modules\//, "")} through another file, so a deployment does not load that first.`,
        ["export"],
      );
    const definition = analysis.evaluated[componentDefinitionPath]?.definition;
    const defaultName = definition?.definitionType.name ?? `unloaded${encoded.replace(/\W/g, "").slice(-50)}`;
    return { default: { export: () => definition, componentDefinitionPath, defaultName } };
  }

  const alone = <T>(
    owner: string,
    bundle: Bundle,
    surroundings: Surroundings,
    take: (exports: Exports) => T,
  ): Promise<T | null> =>
    read(owner, bundle, async () =>
      take(await isolateLoader(sourcesOf([bundle]), surroundings, childDefinition)(bundle.path)),
    );

  /** A deployment refuses a variable that is unset here. Which are set is not known, so all are taken to be. */
  async function evaluateAuth(bundle: Bundle, sources: Sources): Promise<void> {
    const guessed = new Set<string>();
    async function configWithout(unset?: string): Promise<unknown> {
      const variable = (name: string): string | undefined =>
        name === unset ? undefined : ({ ...builtIn, ...given }[name] ?? (guessed.add(name) && placeholderUrl));
      return readAuth(
        await isolateLoader(sources, { variable, hasClockAndChance: false }, () => undefined)(bundle.path),
      );
    }
    try {
      analysis.auth = await configWithout();
      analysis.ungiven["auth.config"] = [...guessed];
      const probed: string[] = [];
      for (const name of [...guessed])
        if (JSON.stringify(await configWithout(name).catch(() => null)) === JSON.stringify(analysis.auth))
          probed.push(name);
      if (probed.length > 0)
        analysis.unchecked.push(
          `auth.config reads ${probed.join(", ")} without need, and a deploy is refused unless each is set. Keep that code out of it, or give each with --env NAME=VALUE.`,
        );
    } catch (error) {
      if (guessed.size === 0 || error instanceof Forbidden) analysis.failures.push(failureOf("", bundle, error));
      else
        analysis.unchecked.push(
          `auth.config was not checked: it needs the value of ${[...guessed].join(", ")}. Give it with --env NAME=VALUE.`,
        );
    }
  }

  async function evaluateComponent(owner: string, bundles: ComponentBundles): Promise<void> {
    pending.delete(owner);
    for (const child of bundles.dependencies) {
      const ofChild = pending.get(child);
      if (ofChild) await evaluateComponent(child, ofChild);
    }
    const isApp = owner === "";
    const inDefinition = isApp
      ? ofApp
      : (name: string) =>
          forbid("variable-in-component", `It reads ${name}, and only the app's definition may read variables.`);
    const inSchema = (name: string): never =>
      forbid("variable-in-schema", `It reads ${name}, and a schema may read no variable.`);
    const { definition, schema } = bundles;
    const component: EvaluatedComponent = {
      definition:
        definition &&
        (await alone(owner, definition, { variable: inDefinition, hasClockAndChance: false }, readDefinition)),
      schema: schema && (await alone(owner, schema, { variable: inSchema, hasClockAndChance: true }, readSchema)),
      ...{ functions: {}, http: null, crons: null },
    };
    const all = modulesOf(bundles).toSorted((a, b) => (a.path < b.path ? -1 : 1));
    const sources = sourcesOf(all);
    const variable = isApp ? ofApp : (name: string) => builtIn[name];
    let timer: Forbidden | undefined;
    const inIsolate = isolateLoader(
      sources,
      { variable, hasClockAndChance: true },
      () => undefined,
      (start) => {
        timer = start;
      },
    );
    let inNode: Load | undefined;
    for (const bundle of all.filter((each) => !each.path.startsWith("_deps/"))) {
      if (bundle.path === "auth.config.js") {
        if (isApp) await evaluateAuth(bundle, sources);
        continue;
      }
      const loaded = await read(owner, bundle, async (isRetry) => {
        timer = undefined;
        if (bundle.environment === "isolate") return readModule(bundle, await inIsolate(bundle.path));
        // A module that threw stays failed.
        if (isRetry || !inNode) inNode = nodeLoader(sources, variables.env, projectDir);
        return readModule(bundle, await inNode(bundle.path));
      });
      const { functions, faults = [], ...rest } = loaded ?? {};
      if (timer && Object.values(functions ?? {}).some(({ kind }) => kind !== "action"))
        analysis.failures.push({ ...failureOf(owner, bundle, timer), problem: timer.message });
      analysis.failures.push(...faults.map((fault) => failureOf(owner, bundle, fault)));
      Object.assign(component.functions, functions);
      Object.assign(component, rest);
    }
    analysis.evaluated[owner] = component;
  }

  for (const [owner, bundles] of pending) await evaluateComponent(owner, bundles);
  return { ...analysis, invented: variables.invented() };
}

// What a module starts and leaves running, such as a client's first request, is no part of loading it.
process.on("unhandledRejection", () => {}).on("uncaughtException", () => {});
process.on("message", (request: EvaluatorRequest) => {
  evaluate(request).then(send, (thrown) =>
    send(thrown instanceof Error ? { module: "the push", cause: thrown.message } : thrown),
  );
});
