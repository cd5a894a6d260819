// The globals of Convex's default runtime while a module is imported.
import { AsyncLocalStorage, AsyncResource } from "node:async_hooks";
import { types } from "node:util";
import vm from "node:vm";
import { forbid } from "./forbidden.ts";

/** What a module may reach for. Reading a variable may throw too. */
export interface Surroundings {
  variable(name: string): string | undefined;
  hasClockAndChance: boolean;
}

const webApis = `AbortController AbortSignal Blob Crypto CryptoKey DOMException Event EventTarget File FormData Headers
  Performance PerformanceEntry PerformanceMark PerformanceMeasure ReadableStream ReadableStreamBYOBReader
  ReadableStreamDefaultReader Request Response SubtleCrypto TextDecoder TextDecoderStream TextEncoder TextEncoderStream
  TransformStream URL URLSearchParams WritableStream WritableStreamDefaultWriter atob btoa crypto performance
  structuredClone`.split(/\s+/);

const refuseSyscall = (name: string): never =>
  forbid("system-call-at-import", `A deployment allows no system call at import, and this is one: ${name}`);

export const Convex = { syscall: refuseSyscall, asyncSyscall: refuseSyscall, jsSyscall: refuseSyscall };

const refuseClock = (what: string): never => forbid("clock-or-chance-in-config", `${what} is not available here.`);

/** The web APIs are this realm's, and so are the bytes that they return. A deployment has one realm. */
const setUp = new vm.Script(`(types, refuseClock) => {
  globalThis.self = globalThis;
  for (const [type, test] of [[ArrayBuffer, types.isArrayBuffer], [Uint8Array, types.isUint8Array]]) {
    const value = function (it) { return this === type ? test(it) : this.prototype.isPrototypeOf(it); };
    Object.defineProperty(type, Symbol.hasInstance, { value });
  }
  if (!refuseClock) return;
  Math.random = () => refuseClock("Math.random()");
  Date.now = () => refuseClock("The time");
  globalThis.Date = new Proxy(Date, {
    construct: (...call) => (call[1].length === 0 ? refuseClock("The time") : Reflect.construct(...call)),
  });
}`);

export function createIsolateContext({ variable, hasClockAndChance }: Surroundings): vm.Context {
  const read = (name: string): string | undefined =>
    /^[A-Za-z_]\w*$/.test(name)
      ? variable(name)
      : forbid("variable-name", `No variable can be called ${JSON.stringify(name)}.`);
  const globals = {
    ...Object.fromEntries(webApis.map((name) => [name, Reflect.get(globalThis, name)])),
    // At import a timer never fires and a request is never sent, but starting either is allowed.
    ...{ setTimeout: () => 1, setInterval: () => 1, clearTimeout() {}, clearInterval() {} },
    fetch: () => Promise.reject(new Error("No request is sent at import.")),
    ...{ Convex, AsyncLocalStorage, AsyncResource },
    process: { env: new Proxy({}, { get: (_, name) => (typeof name === "string" ? read(name) : undefined) }) },
  };
  // Unlike a wrapped object, this context's global is an ordinary one, which is also faster.
  const context = vm.createContext(vm.constants.DONT_CONTEXTIFY, { codeGeneration: { strings: false } });
  Object.assign(context, globals);
  setUp.runInContext(context)(types, !hasClockAndChance && refuseClock);
  return context;
}
