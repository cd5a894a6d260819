// Loads bundles as each of Convex's two runtimes would.
import { AsyncLocalStorage, AsyncResource } from "node:async_hooks";
import { createRequire, isBuiltin } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import vm from "node:vm";
import { remember } from "../../support/collections.ts";
import type { Bundle } from "../push.ts";

export type Exports = Record<string, unknown>;
export type Load = (modulePath: string) => Promise<Exports>;

/** The web APIs of Convex's default runtime. Binary types are here since those APIs return this realm's. */
const webGlobals = `AbortController AbortSignal Blob ByteLengthQueuingStrategy CountQueuingStrategy Crypto CryptoKey
  CustomEvent DOMException Event EventTarget File FormData Headers ReadableStream ReadableStreamBYOBReader
  ReadableStreamDefaultController ReadableStreamDefaultReader Request Response SubtleCrypto TextDecoder
  TextDecoderStream TextEncoder TextEncoderStream TransformStream URL URLSearchParams WritableStream
  WritableStreamDefaultWriter atob btoa clearInterval clearTimeout crypto fetch performance queueMicrotask setInterval
  setTimeout structuredClone ArrayBuffer Uint8Array`.split(/\s+/);

function refuseSyscall(name: string): never {
  throw new Error(`A deployment allows no system call at import, and this is one: ${name}`);
}

const Convex = {
  syscall: refuseSyscall,
  asyncSyscall: refuseSyscall,
  jsSyscall: refuseSyscall,
};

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
  urlOf(modulePath: string): string;
}

function createLoader(bundles: Bundle[], { context, outside, urlOf }: Runtime): Load {
  const sources = new Map(bundles.map((bundle) => [bundle.path, bundle.source]));
  const modules = new Map<string, vm.Module | Promise<vm.Module>>();

  function find(specifier: string, importer: string): vm.Module | Promise<vm.Module> {
    const identifier = specifier.startsWith(".") ? path.posix.join(importer, "..", specifier) : specifier;
    const source = sources.get(identifier);
    return remember(modules, identifier, async () => {
      if (source === undefined) return moduleOf(await outside(identifier), context);
      return new vm.SourceTextModule(source, {
        identifier,
        context,
        initializeImportMeta: (meta) => Object.assign(meta, { url: urlOf(identifier) }),
        importModuleDynamically: (wanted) => evaluate(wanted, identifier),
      });
    });
  }

  async function evaluate(specifier: string, importer: string): Promise<vm.Module> {
    const module = await find(specifier, importer);
    if (module.status === "unlinked") await module.link((wanted, { identifier }) => find(wanted, identifier));
    await module.evaluate();
    return module;
  }

  return async (modulePath) => ({ ...(await evaluate(modulePath, "")).namespace });
}

/** Convex's default runtime: web APIs and `process.env`, and nothing else of Node. */
export function isolateLoader(
  bundles: Bundle[],
  env: object,
  others: (specifier: string) => Exports | undefined,
): Load {
  const globals = webGlobals.map((name) => [name, Reflect.get(globalThis, name)]);
  const context = vm.createContext({
    ...Object.fromEntries(globals),
    Convex,
    AsyncLocalStorage,
    AsyncResource,
    process: { env },
  });
  vm.runInContext("globalThis.self = globalThis;", context);
  return createLoader(bundles, {
    context,
    urlOf: (modulePath) => `convex:/${modulePath}`,
    outside(specifier) {
      const found = others(specifier);
      if (found) return found;
      throw new Error(`It imports "${specifier}", which Convex's default runtime does not have.`);
    },
  });
}

/** The runtime of "use node". Packages that were left out of the bundles come from the project. */
export function nodeLoader(bundles: Bundle[], env: object, projectDir: string): Load {
  const file = path.join(projectDir, "index.js");
  const require = createRequire(file);
  Object.assign(globalThis, { Convex, require, __dirname: projectDir, __filename: file });
  process.env = env as NodeJS.ProcessEnv;
  return createLoader(bundles, {
    context: undefined,
    urlOf: (modulePath) => pathToFileURL(path.join(projectDir, modulePath)).href,
    outside: (specifier) =>
      import(isBuiltin(specifier) ? specifier : import.meta.resolve(specifier, pathToFileURL(file).href)),
  });
}
