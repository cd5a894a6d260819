// Runs a small program with time and chance held still, and writes down what it can observe.

const real = { setTimeout, clearTimeout, setInterval, clearInterval, Date, console, fetch };
const [random, now] = [Math.random, Date.now];
const sockets = globalThis.process?.getBuiltinModule?.("node:net").Socket.prototype ?? {};
const { connect } = sockets;
const patienceMs = 3000;
const maxDepth = 12;

/** A value as text, in which all that Convex tells apart stays apart. `names` stand for what is opaque, such as ids. */
function show(value, names, depth = 0) {
  const inner = (each) => show(each, names, depth + 1);
  if (typeof value === "string") {
    const named = [...names].reduce((text, [opaque, name]) => text.replaceAll(opaque, `<${name}>`), value);
    return JSON.stringify(named.replace(/\b\d+\.\d+\.\d+(-[a-z][\w.]*)?\b/g, "<version>"));
  }
  if (typeof value === "function") return "[function]";
  if (typeof value !== "object" || value === null)
    return Object.is(value, -0) ? "-0" : typeof value === "bigint" ? `${value}n` : String(value);
  if (depth > maxDepth) return "[deep]";
  if (Array.isArray(value)) return `[${Array.from(value, inner).join(", ")}]`;
  if (value instanceof Error) return `${value.name}(${"data" in value ? inner(value.data) : ""})`;
  if (value instanceof ArrayBuffer) return `bytes(${new Uint8Array(value)})`;
  if (value instanceof Date) return `Date(${value.getTime()})`;
  if (Symbol.iterator in value) return `iterable${inner([...value])}`;
  const fields = Object.keys(value).sort();
  return `{ ${fields.map((key) => `${/^\w+$/.test(key) ? key : inner(key)}: ${inner(value[key])}`).join(", ")} }`;
}

function installClock() {
  let [now, count] = [1_700_000_000_000, 0];
  const timers = new Map();
  const add =
    (isRepeated) =>
    (callback, delay = 0, ...args) => {
      timers.set(++count, {
        at: now + Math.max(0, Math.trunc(delay)),
        every: isRepeated && Math.max(1, delay),
        run: () => callback(...args),
      });
      return count;
    };
  const drop = (id) => (timers.has(id) ? timers.delete(id) : real.clearTimeout(id));
  const fake = { setTimeout: add(false), setInterval: add(true), clearTimeout: drop, clearInterval: drop };
  Object.assign(globalThis, fake);
  Date.now = () => now;
  globalThis.Date = new Proxy(real.Date, {
    construct: (target, args, made) => Reflect.construct(target, args.length > 0 ? args : [now], made),
  });

  function fireNext(until) {
    const [id, timer] = [...timers].sort(([, a], [, b]) => a.at - b.at)[0] ?? [];
    if (!timer || timer.at > until) return false;
    now = Math.max(now, timer.at);
    if (timer.every) timer.at += timer.every;
    else timers.delete(id);
    timer.run();
    return true;
  }
  async function settle() {
    for (let turn = 0; turn < 50; turn++) await undefined;
  }
  return {
    /** Timers that are left keep a process alive. */
    pending: () => timers.size,
    /** Like vitest's runAllTimers. */
    runAll() {
      for (let fired = 0; fired < 1000 && fireNext(Infinity); fired++);
    },
    async advance(milliseconds) {
      const until = now + milliseconds;
      await settle();
      for (let fired = 0; fired < 1000 && fireNext(until); fired++) await settle();
      now = until;
    },
    /** Timers that `work` sets end with the next turn of the event loop. Real ones would race whatever waits for them. */
    async real(work) {
      globalThis.setTimeout = (callback) => {
        const { port1, port2 } = new MessageChannel();
        port2.onmessage = () => callback(port2.close());
        port1.postMessage(null);
      };
      try {
        return await work();
      } finally {
        Object.assign(globalThis, fake);
      }
    },
  };
}

/** Deleting a global and assigning it again changes how it is defined, though not its value. */
function globalsNow() {
  // Convex is how the packages talk to their host.
  const names = Object.getOwnPropertyNames(globalThis).filter((name) => name !== "Convex");
  const definitionOf = (name) => {
    const { get, enumerable, configurable } = Object.getOwnPropertyDescriptor(globalThis, name);
    return `${typeof get} ${enumerable} ${configurable}`;
  };
  return new Map(names.map((name) => [name, [globalThis[name], definitionOf(name)]]));
}
// Reading some of Node's globals defines others, hence twice. The first program also answers for what importing did.
let globalsBefore = globalsNow() && globalsNow();

/** Returns one step for each call of `see`, and a last one for the globals that the program left changed. */
export async function observe(program) {
  const steps = [];
  const names = new Map();
  let seed = 1;
  const clock = installClock();
  Math.random = () => {
    seed = (seed * 48271) % 2147483647;
    return seed / 2147483647;
  };
  globalThis.console = new Proxy({}, { get: () => () => {} });
  // Whatever a release tries, no request leaves the machine. A client that falls back on a real socket waits for ever.
  globalThis.fetch = async () => new Response();
  sockets.connect = function () {
    this.connecting = true;
    return this;
  };

  async function see(label, work) {
    let timer;
    // So that a step's draws do not depend on those before it.
    seed = 1;
    const stuck = new Promise((resolve) => {
      timer = real.setTimeout(() => resolve(Symbol("never settles")), patienceMs);
    });
    try {
      const value = await Promise.race([work(), stuck]);
      steps.push({ label, outcome: show(value, names) });
      return value;
    } catch (error) {
      const outcome = `throws ${show(error, names)}`;
      steps.push({ label, outcome, message: JSON.parse(show(String(error?.message), names)) });
    } finally {
      real.clearTimeout(timer);
    }
  }
  function opaque(name, value) {
    if (typeof value === "string" && value !== "") names.set(value, names.get(value) ?? name);
    return value;
  }

  try {
    await program({ see, clock, opaque });
  } catch (error) {
    await see("setting up", () => Promise.reject(error));
  }
  Object.assign(globalThis, real);
  [Math.random, Date.now, sockets.connect] = [random, now, connect];

  const [before, after] = [globalsBefore, globalsNow()];
  globalsBefore = after;
  const all = new Set([...before.keys(), ...after.keys()]);
  const differs = (name) => [0, 1].some((part) => !Object.is(before.get(name)?.[part], after.get(name)?.[part]));
  await see("the globals", () =>
    [...all].filter((name) => before.has(name) !== after.has(name) || differs(name)).sort(),
  );
  return steps;
}
