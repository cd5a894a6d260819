// Loads bundles as each of Convex's two runtimes would.
import { createRequire, isBuiltin } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import vm from "node:vm";
import { remember } from "../../../support/collections.ts";
import { type Forbidden, forbid } from "./forbidden.ts";
import { Convex, createIsolate, type Surroundings } from "./isolate-globals.ts";

export type Exports = Record<string, unknown>;
export type Load = (modulePath: string) => Promise<Exports>;
/** The code of bundles, by their paths. */
export type Sources = Map<string, string>;

function moduleOf(values: Exports, context: vm.Context | undefined): vm.Module {
  const module = new vm.SyntheticModule(
    Object.keys(values),
    () => {
      for (const [name, value] of Object.entries(values)) module.setExport(name, value);
    },
    { context },
  );
  return module;
}

interface Runtime {
  /** Undefined for this process's own globals. */
  context: vm.Context | undefined;
  /** What an import that is no bundle yields. */
  outside(specifier: string): Exports | Promise<Exports>;
  meta(modulePath: string): object;
}

/** Returns what links a module, with all that it imports. */
function createLinker(
  sources: Sources,
  { context, outside, meta }: Runtime,
): (modulePath: string) => Promise<vm.Module> {
  const modules = new Map<string, Promise<vm.Module>>();

  function find(specifier: string, importer: string): Promise<vm.Module> {
    const identifier = specifier.startsWith(".") ? path.posix.join(importer, "..", specifier) : specifier;
    const source = sources.get(identifier);
    return remember(modules, identifier, async () => {
      if (source === undefined) return moduleOf(await outside(identifier), context);
      return new vm.SourceTextModule(source, {
        identifier,
        context,
        initializeImportMeta: (own) => Object.assign(own, meta(identifier)),
        async importModuleDynamically(wanted) {
          const module = await link(wanted, identifier);
          await module.evaluate();
          return module;
        },
      });
    });
  }

  async function link(specifier: string, importer = ""): Promise<vm.Module> {
    const module = await find(specifier, importer);
    if (module.status === "unlinked") await module.link((wanted, { identifier }) => find(wanted, identifier));
    return module;
  }
  return link;
}

/** Convex's default runtime, which gives each module a context of its own. */
export function isolateLoader(
  sources: Sources,
  surroundings: Surroundings,
  others: (specifier: string) => Exports | undefined,
  onTimer?: (start: Forbidden) => void,
): Load {
  return async (modulePath) => {
    const { context, events } = createIsolate(surroundings);
    const module = await createLinker(sources, {
      context,
      meta: () => forbid("import-meta", "import.meta is not available in Convex's default runtime.", ["import.meta"]),
      outside: (specifier) =>
        others(specifier) ??
        forbid("missing-import", `It imports "${specifier}", which Convex's default runtime does not have.`),
    })(modulePath);
    // An importer runs at once, unless something below it awaits.
    const importer = new vm.SourceTextModule('import "it"; import.meta.ran = true;', {
      context,
      initializeImportMeta: () => {
        hasRun = true;
      },
    });
    let hasRun = false;
    await importer.link(() => module);
    const evaluation = importer.evaluate();
    if (!hasRun && importer.status !== "errored")
      forbid("top-level-await", "It awaits at the top level, or imports a module that does.", ["await"]);
    await evaluation;
    const uncatchable = events.find(({ rule }) => rule !== "timer-at-import");
    if (uncatchable) throw uncatchable;
    if (events[0]) onTimer?.(events[0]);
    return { ...module.namespace };
  };
}

/** The runtime of "use node". Packages that were left out of the bundles come from the project. */
export function nodeLoader(sources: Sources, env: object, projectDir: string): Load {
  const file = path.join(projectDir, "index.js");
  const require = createRequire(file);
  const module = { exports: {} };
  Object.assign(globalThis, {
    Convex,
    require,
    module,
    exports: module.exports,
    __dirname: projectDir,
    __filename: file,
  });
  process.env = env as NodeJS.ProcessEnv;
  const link = createLinker(sources, {
    context: undefined,
    meta(modulePath) {
      const filename = path.join(projectDir, modulePath);
      const url = pathToFileURL(filename).href;
      const resolve = (specifier: string): string => import.meta.resolve(specifier, url);
      return { url, filename, dirname: path.dirname(filename), main: false, resolve };
    },
    outside: (specifier) =>
      import(isBuiltin(specifier) ? specifier : import.meta.resolve(specifier, pathToFileURL(file).href)),
  });
  return async (modulePath) => {
    const linked = await link(modulePath);
    await linked.evaluate();
    return { ...linked.namespace };
  };
}
