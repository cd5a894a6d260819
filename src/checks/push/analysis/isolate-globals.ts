// The globals of Convex's default runtime while a module is imported, after npm-packages/udf-runtime in the backend.
import { AsyncLocalStorage, AsyncResource } from "node:async_hooks";
import { types } from "node:util";
import v8 from "node:v8";
import vm from "node:vm";
import { Forbidden, forbid } from "./forbidden.ts";

/** What a module may reach for. Reading a variable may throw too. */
export interface Surroundings {
  variable(name: string): string | undefined;
  hasClockAndChance: boolean;
}

export interface Isolate {
  context: vm.Context;
  /** What no `catch` can hold, and the timers that were started. */
  events: Forbidden[];
}

const webApis = `AbortController AbortSignal Blob Crypto CryptoKey DOMException Event EventTarget File FormData Headers
  Performance PerformanceEntry PerformanceMark PerformanceMeasure ReadableStream ReadableStreamBYOBReader
  ReadableStreamDefaultReader Response SubtleCrypto TextDecoder TextDecoderStream TextEncoder TextEncoderStream
  TransformStream URLSearchParams WritableStream WritableStreamDefaultWriter atob btoa`.split(/\s+/);

/** The members that throw, past any `catch`. */
const unimplemented = {
  setters: ["host", "password", "username"],
  getters:
    `cache credentials destination duplex integrity isHistoryNavigation isReloadNavigation keepalive mode redirect
    referrer referrerPolicy`.split(/\s+/),
};

// The backend turns this on too. A Node that lacks it only complains on stderr.
v8.setFlagsFromString("--js-base-64");

/** What the backend's V8 may have, and this Node's may not. */
const newerBuiltIns =
  /\b((from|to|setFrom)(Base64|Hex)|getOrInsert(Computed)?|sumPrecise|isError|f16round|RegExp\.escape|Promise\.try|Iterator\.concat) is not a function|\b(Temporal|Float16Array|(Async)?DisposableStack|SuppressedError) is not defined/;

export const needsNewerEngine = (message: string): boolean => newerBuiltIns.test(message);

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
    apply: () => refuseClock("The time"),
    construct: (...call) => (call[1].length === 0 ? refuseClock("The time") : Reflect.construct(...call)),
  });
}`);

/** A web API's object, with some of its members replaced. */
function overriding<T extends object>(original: T, refusals: Record<string, () => unknown>): T {
  return new Proxy(original, {
    get(target, name) {
      if (typeof name === "string" && Object.hasOwn(refusals, name)) return refusals[name]?.();
      const value = Reflect.get(target, name);
      return typeof value === "function" ? value.bind(target) : value;
    },
  });
}

export function createIsolate({ variable, hasClockAndChance }: Surroundings): Isolate {
  const events: Forbidden[] = [];
  const read = (name: string): string | undefined =>
    /^[A-Za-z_]\w*$/.test(name)
      ? variable(name)
      : forbid("variable-name", `No variable can be called ${JSON.stringify(name)}.`);
  function stop(what: string): never {
    events.push(new Forbidden("not-implemented", `Convex's default runtime does not implement ${what}.`));
    throw events.at(-1);
  }
  const own = { URL: class extends URL {}, Request: class extends Request {} };
  for (const name of unimplemented.setters) {
    const { get } = Object.getOwnPropertyDescriptor(URL.prototype, name) ?? {};
    Object.defineProperty(own.URL.prototype, name, { get, set: () => stop(`setting URL.${name}`) });
  }
  for (const name of unimplemented.getters)
    Object.defineProperty(own.Request.prototype, name, { get: () => stop(`Request.${name}`) });
  // At import a timer never fires and a request is never sent, but starting either is allowed.
  function startTimer(handler: unknown): number {
    if (typeof handler === "string") stop("a timer whose handler is text");
    if (!hasClockAndChance) refuseClock("A timer");
    return events.push(
      new Forbidden("timer-at-import", "A timer starts at import, and fails each query and mutation that imports it."),
    );
  }
  const refusing = (owner: string, names: string[]): Record<string, () => unknown> =>
    Object.fromEntries(
      hasClockAndChance ? [] : names.map((name) => [name, () => () => refuseClock(`${owner}.${name}()`)]),
    );
  const globals = {
    ...Object.fromEntries(webApis.map((name) => [name, Reflect.get(globalThis, name)])),
    ...{ ...own, Convex, AsyncLocalStorage, AsyncResource },
    ...{ setTimeout: startTimer, setInterval: startTimer, clearTimeout() {}, clearInterval() {} },
    crypto: overriding(crypto, refusing("crypto", ["randomUUID", "getRandomValues"])),
    performance: overriding(performance, {
      ...Object.fromEntries(
        ["eventCounts", "navigation", "timing"].map((name) => [name, () => stop(`performance.${name}`)]),
      ),
      ...refusing("performance", ["now"]),
      ...(!hasClockAndChance && { timeOrigin: () => refuseClock("performance.timeOrigin") }),
    }),
    structuredClone: (value: unknown, options?: unknown) =>
      options === undefined ? structuredClone(value) : stop("the options of structuredClone()"),
    fetch: () => Promise.reject(new Error("No request is sent at import.")),
    process: { env: new Proxy({}, { get: (_, name) => (typeof name === "string" ? read(name) : undefined) }) },
  };
  // Unlike a wrapped object, this context's global is an ordinary one, which is also faster.
  const context = vm.createContext(vm.constants.DONT_CONTEXTIFY, { codeGeneration: { strings: false } });
  Object.assign(context, globals);
  setUp.runInContext(context)(types, !hasClockAndChance && refuseClock);
  return { context, events };
}
