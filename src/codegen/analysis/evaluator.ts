// The process that evaluates one push. It may read files, and has no network, variables or child processes.
import path from "node:path";
import { messageOf } from "../../support/errors.ts";
import type { Bundle, ComponentBundles, Evaluated, EvaluatedComponent, PushRequest } from "../push.ts";
import { readDefinition, readModule, readSchema } from "./exports.ts";
import { type Exports, isolateLoader, type Load, nodeLoader } from "./runtimes.ts";
import { createVariables } from "./variables.ts";

export interface EvaluatorRequest {
  push: PushRequest;
  projectDir: string;
  variables: Record<string, string>;
}

export type EvaluatorMessage =
  | { loading: string }
  | { evaluated: Evaluated; invented: string[] }
  /** `isOurs` is set where a deployment, with its variables, might well load the module. */
  | { module: string; cause: string; isOurs: boolean };

// The channel is ours alone.
const send: (message: EvaluatorMessage) => void = process.send?.bind(process) ?? (() => {});
process.send = undefined;

function failureOf(module: string, error: unknown, suspects: string[]): EvaluatorMessage {
  const { name = "Error", message = messageOf(error), code, cause } = Object(error);
  const text = `${name}: ${message}`;
  if (suspects.length > 0) {
    return { module, cause: `${text}\nNo placeholder that was tried suits ${suspects.join(", ")}.`, isOurs: true };
  }
  const isDenied = /^ERR_(ACCESS_DENIED|DLOPEN)/.test(code) || /without a network/.test(`${text} ${cause}`);
  return {
    module,
    cause: isDenied ? `${text}\nAnalysis allows no network, writing or other processes.` : text,
    isOurs: isDenied,
  };
}

async function evaluate({ push, projectDir, variables: given }: EvaluatorRequest): Promise<EvaluatorMessage> {
  const variables = createVariables(given);
  const components = new Map(
    [push.appDefinition, ...push.componentDefinitions].map((each) => [each.definitionPath ?? "", each]),
  );
  const evaluated: Evaluated = {};

  /** Loads bundles that share chunks. Each retry starts afresh, since a module that threw stays failed. */
  function readerOf(
    owner: string,
    start: () => Load,
  ): <T>(bundle: Bundle, read: (exports: Exports) => T) => Promise<T> {
    let load: Load | undefined;
    return async (bundle, read) => {
      const module = path.posix.join(
        owner.replace(/^.*(?=node_modules\/)/, ""),
        path.posix.basename(bundle.path) === "convex.config.js" ? "convex.config.js" : bundle.path,
      );
      send({ loading: module });
      const outcome = await variables.attempt(async (isRetry) => {
        if (isRetry || !load) load = start();
        return read(await load(bundle.path));
      });
      if ("value" in outcome) return outcome.value;
      throw failureOf(module, outcome.error, outcome.suspects);
    };
  }

  /** A definition imports each child by its encoded path, and gets what the child's own evaluation gave. */
  function childDefinition(specifier: string): Exports | undefined {
    const encoded = /(?:^|\/)_componentDeps\/(.*)$/.exec(specifier)?.[1];
    const componentDefinitionPath = Buffer.from(encoded ?? "", "base64url").toString();
    const definition = encoded && evaluated[componentDefinitionPath]?.definition;
    if (!definition) return undefined;
    return {
      default: { export: () => definition, componentDefinitionPath, defaultName: definition.definitionType.name },
    };
  }

  async function evaluateComponent(owner: string, bundles: ComponentBundles): Promise<void> {
    components.delete(owner);
    for (const child of bundles.dependencies) {
      const pending = components.get(child);
      if (pending) await evaluateComponent(child, pending);
    }
    const inIsolate = (some: Bundle[]): ReturnType<typeof readerOf> =>
      readerOf(owner, () => isolateLoader(some, variables.env, childDefinition));
    const { definition, schema } = bundles;
    const component: EvaluatedComponent = {
      definition: definition && (await inIsolate([definition])(definition, readDefinition)),
      schema: schema && (await inIsolate([schema])(schema, readSchema)),
      functions: {},
      http: null,
      crons: null,
    };
    const all = (bundles.changedModules ?? bundles.functions ?? []).toSorted((a, b) => (a.path < b.path ? -1 : 1));
    const readers = {
      isolate: inIsolate(all),
      node: readerOf(owner, () => nodeLoader(all, variables.env, projectDir)),
    };
    // The auth configuration has no bearing on generated code.
    for (const bundle of all.filter((each) => !/^(_deps\/|auth\.config\.js$)/.test(each.path))) {
      const { functions, ...rest } = await readers[bundle.environment](bundle, (exports) =>
        readModule(bundle, exports),
      );
      Object.assign(component.functions, functions);
      Object.assign(component, rest);
    }
    evaluated[owner] = component;
  }

  for (const [owner, bundles] of components) await evaluateComponent(owner, bundles);
  return { evaluated, invented: variables.invented() };
}

// What a module starts and leaves running, such as a client's first request, is no part of loading it.
process.on("unhandledRejection", () => {}).on("uncaughtException", () => {});
process.on("disconnect", () => process.kill(process.pid, "SIGKILL"));
process.on("message", (request: EvaluatorRequest) => {
  evaluate(request).then(send, (thrown) =>
    send(thrown instanceof Error ? { module: "the push", cause: thrown.message, isOurs: true } : thrown),
  );
});
