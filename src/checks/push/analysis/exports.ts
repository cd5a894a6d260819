// Reads what a deployment reads from the exports of a module. No handler is called.
import type { Bundle, EvaluatedComponent, PushedFunction } from "../push.ts";
import { Forbidden, forbid } from "./forbidden.ts";
import type { Exports } from "./runtimes.ts";

const kindFlags = { query: "isQuery", mutation: "isMutation", action: "isAction" } as const;

function callDefault(owner: unknown, method: string, maker: string): unknown {
  const found = (owner as Exports | null | undefined)?.[method];
  if (typeof found !== "function") forbid("default-export", `Its default export must be ${maker}.`, ["export"]);
  return found.call(owner);
}

function parsed(json: unknown, what: string): unknown {
  if (typeof json !== "string") forbid("function-shape", `${what} did not return a string.`);
  return JSON.parse(json);
}

const hasHandler = (value: unknown): boolean => typeof (Object(value)._handler ?? value) === "function";

/** The default runtime asks whether a flag exists, so that `api` and other proxies are no functions. */
function kindInIsolate(value: object): string | undefined {
  const [kind, ...others] = Object.entries(kindFlags).filter(([, flag]) => flag in value);
  return others.length > 0 || ("isPublic" in value && "isInternal" in value) ? undefined : kind?.[0];
}

/** Node wants the flag and the way to call it. */
function kindInNode(value: object): string | undefined {
  const has = (key: string): boolean => Object.hasOwn(value, key);
  if (has("isHttp") && has("invokeHttpAction")) return "HTTP action";
  return Object.entries(kindFlags).find(([, flag]) => has(flag) && has(flag.replace("is", "invoke")))?.[0];
}

function functionOf(name: string, value: Exports, runtime: Bundle["environment"]): PushedFunction | undefined {
  const kind = (runtime === "node" ? kindInNode : kindInIsolate)(value);
  if (!kind) return undefined;
  const near = ["export", name];
  if (runtime === "node" && kind !== "action")
    forbid(
      "node-holds-only-actions",
      `"${name}" is no plain action, and a module that says "use node" can hold only those.`,
      near,
    );
  if (runtime === "isolate" && !hasHandler(value))
    forbid(
      "function-shape",
      `"${name}" has ${kindFlags[kind as PushedFunction["kind"]]}, and is not a function.`,
      near,
    );
  function validator(method: string, none: unknown): unknown {
    const found = value[method];
    if (found === undefined) return none;
    if (typeof found !== "function") forbid("function-shape", `${name}.${method} is not a function.`, near);
    return parsed(found.call(value), `${name}.${method}()`);
  }
  return {
    kind: kind as PushedFunction["kind"],
    visibility: "isPublic" in value ? "public" : "isInternal" in value ? "internal" : null,
    runtime,
    args: validator("exportArgs", { type: "any" }),
    returns: validator("exportReturns", null),
  };
}

/** `faults` are those of single exports, which do not keep the others from being read. */
export function readModule(bundle: Bundle, exports: Exports): Partial<EvaluatedComponent> & { faults: Forbidden[] } {
  const module = bundle.path.replace(/\.js$/, "");
  const faults: Forbidden[] = [];
  const functions: EvaluatedComponent["functions"] = {};
  for (const [name, value] of Object.entries(exports)) {
    try {
      const found = Object(value) === value && functionOf(name, value as Exports, bundle.environment);
      if (found) functions[`${module}:${name}`] = found;
    } catch (error) {
      if (!(error instanceof Forbidden)) throw error;
      faults.push(error);
    }
  }
  const main = exports.default as Exports | undefined;
  if (module === "http") {
    const routes = callDefault(main?.isRouter === true && main, "getRoutes", "an httpRouter()") as [
      string,
      string,
      unknown,
    ][];
    for (const [path] of routes.filter(([, , handler]) => !hasHandler(handler)))
      faults.push(new Forbidden("function-shape", `The handler of ${path} is not an httpAction.`, [path]));
    return { functions, faults, http: routes.map(([path, method]) => ({ method, path })) };
  }
  if (module !== "crons") return { functions, faults };
  const crons = callDefault(main?.isCrons === true && main, "export", "a cronJobs()");
  return { functions, faults, crons: parsed(crons, "export()") as Exports };
}

export function readSchema({ default: schema }: Exports): EvaluatedComponent["schema"] {
  return parsed(callDefault(schema, "export", "a defineSchema()"), "export()") as EvaluatedComponent["schema"];
}

export function readDefinition({ default: definition, ...others }: Exports): EvaluatedComponent["definition"] {
  const exported = callDefault(definition, "export", "a defineApp() or a defineComponent()");
  const [other] = Object.keys(others);
  if (other)
    forbid("definition-exports", `It exports "${other}", and may have only a default export.`, ["export", other]);
  return JSON.parse(JSON.stringify(exported));
}

export function readAuth({ default: config }: Exports): unknown {
  return JSON.parse(JSON.stringify(config) ?? "null");
}
