// Reads what a deployment reads from the exports of a module. No handler is called.
import type { Bundle, EvaluatedComponent, PushedFunction } from "../push.ts";
import type { Exports } from "./runtimes.ts";

const kindFlags = { query: "isQuery", mutation: "isMutation", action: "isAction" } as const;

function call(owner: unknown, method: string, complaint: string): unknown {
  const found = (owner as Exports | null | undefined)?.[method];
  if (typeof found !== "function") throw new Error(complaint);
  return found.call(owner);
}

function parsed(json: unknown, what: string): unknown {
  if (typeof json !== "string") throw new Error(`${what} did not return a string.`);
  return JSON.parse(json);
}

function functionOf(name: string, value: unknown, runtime: Bundle["environment"]): PushedFunction | undefined {
  if (Object(value) !== value) return undefined;
  // A deployment asks whether a flag exists, so that `api` and other proxies are no functions.
  const has = (flag: string): boolean => flag in (value as object);
  const [kind, ...others] = (Object.keys(kindFlags) as PushedFunction["kind"][]).filter((each) => has(kindFlags[each]));
  if (!kind || others.length > 0 || (has("isPublic") && has("isInternal"))) return undefined;
  if (runtime === "node" && kind !== "action") {
    throw new Error(`"${name}" is a ${kind}, and a module that says "use node" can hold only actions.`);
  }
  const validator = (method: string, none: unknown): unknown =>
    has(method) ? parsed(call(value, method, `${name}.${method} is not a function.`), `${name}.${method}()`) : none;
  const args = validator("exportArgs", { type: "any" }) as { type?: string } | null;
  if (args?.type !== "object" && args?.type !== "any")
    throw new Error(`The args of "${name}" must be an object or any.`);
  return {
    kind,
    visibility: has("isPublic") ? "public" : has("isInternal") ? "internal" : null,
    runtime,
    args,
    returns: validator("exportReturns", null),
  };
}

export function readModule(bundle: Bundle, exports: Exports): Partial<EvaluatedComponent> {
  const module = bundle.path.replace(/\.js$/, "");
  const functions = Object.entries(exports).flatMap(([name, value]) => {
    const found = functionOf(name, value, bundle.environment);
    return found ? [[`${module}:${name}`, found]] : [];
  });
  const read: Partial<EvaluatedComponent> = { functions: Object.fromEntries(functions) };
  const main = exports.default as Exports | undefined;
  if (module === "http") {
    const routes = call(main?.isRouter === true && main, "getRoutes", "Its default export must be an httpRouter().");
    read.http = (routes as [string, string][]).map(([path, method]) => ({ method, path }));
  }
  if (module === "crons") {
    const crons = call(main?.isCrons === true && main, "export", "Its default export must be a cronJobs().");
    read.crons = parsed(crons, "export()") as Exports;
  }
  return read;
}

export function readSchema({ default: schema }: Exports): EvaluatedComponent["schema"] {
  const json = call(schema, "export", "Its default export must be a defineSchema().");
  return parsed(json, "export()") as EvaluatedComponent["schema"];
}

export function readDefinition({ default: definition }: Exports): EvaluatedComponent["definition"] {
  const complaint = "Its default export must be a defineApp() or a defineComponent().";
  return JSON.parse(JSON.stringify(call(definition, "export", complaint)));
}
