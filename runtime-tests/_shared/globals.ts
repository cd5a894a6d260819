const globalsNow = () =>
  new Map(Object.getOwnPropertyNames(globalThis).map((name) => [name, (globalThis as any)[name]] as const));

/** The globals that are other than before, at each moment that `work` marks and at its end. */
export async function globalsChangedBy(work: (mark: () => void) => Promise<unknown>): Promise<string[]> {
  // Reading some globals defines others.
  const before = globalsNow() && globalsNow();
  const changed = new Set<string>();
  function mark(): void {
    const now = globalsNow();
    for (const name of [...before.keys(), ...now.keys()])
      if (!Object.is(before.get(name), now.get(name))) changed.add(name);
  }
  await work(mark);
  mark();
  // It is how the packages talk to their host.
  changed.delete("Convex");
  return [...changed].sort();
}
