/** Deleting a global and assigning it again changes whether it is listed, though not its value. */
function globalsNow(): Map<string, unknown> {
  const names = Object.getOwnPropertyNames(globalThis);
  const listed = Object.keys(globalThis).map((name) => [`${name} is listed`, true] as const);
  return new Map<string, unknown>([...names.map((name) => [name, (globalThis as any)[name]] as const), ...listed]);
}

export async function globalsChangedBy(work: () => Promise<unknown>): Promise<string[]> {
  // Reading some globals defines others.
  const before = globalsNow() && globalsNow();
  await work();
  const after = globalsNow();
  // Convex is how the packages talk to their host.
  const names = [...new Set([...before.keys(), ...after.keys()])].filter((name) => !name.startsWith("Convex"));
  return names.filter((name) => !Object.is(before.get(name), after.get(name))).sort();
}
