// Changes the globals around a piece of work, as another runtime would have them.

/** A global that is given as `undefined` is deleted. Returns what puts them back. */
function lend(globals) {
  const own = Object.keys(globals).map((name) => [name, Object.getOwnPropertyDescriptor(globalThis, name)]);
  const define = (name, definition) =>
    definition ? Object.defineProperty(globalThis, name, definition) : delete globalThis[name];
  for (const [name, value] of Object.entries(globals))
    define(name, value !== undefined && { value, configurable: true, writable: true });
  return () => own.map(([name, definition]) => define(name, definition));
}

/** Until `work` returns. */
export function during(globals, work) {
  const restore = lend(globals);
  try {
    return work();
  } finally {
    restore();
  }
}

/** Until the promise of `work` settles. */
export async function throughout(globals, work) {
  const restore = lend(globals);
  try {
    return await work();
  } finally {
    restore();
  }
}

/** Gives the result of `work`, and the level of each line that it prints. The text is only wording. */
export async function printing(work) {
  const levels = [];
  const console = new Proxy({}, { get: (_target, level) => () => void levels.push(level) });
  return [await throughout({ console }, work), levels];
}
