export function unique<T>(items: Iterable<T>): T[] {
  return [...new Set(items)];
}

export function uniqueBy<T>(items: Iterable<T>, keyOf: (item: T) => string): T[] {
  return groupsOf(items, keyOf).map(([first]) => first);
}

export type NonEmpty<T> = [T, ...T[]];

/** Groups in order of first appearance. */
export function groupsOf<T>(items: Iterable<T>, keyOf: (item: T) => string): NonEmpty<T>[] {
  return [...Map.groupBy(items, keyOf).values()] as NonEmpty<T>[];
}

export function mapValues<T, U>(record: Record<string, T>, map: (value: T, key: string) => U): Record<string, U> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, map(value, key)]));
}

/** Every way to pick one value for each key. */
export function combinations<T>(choices: Record<string, T[]>): Record<string, T>[] {
  let picks: Record<string, T>[] = [{}];
  for (const [key, values] of Object.entries(choices)) {
    picks = picks.flatMap((pick) => values.map((value) => ({ ...pick, [key]: value })));
  }
  return picks;
}

/** Returns the stored value, making it on first use. */
export function remember<K, V>(
  store: Pick<Map<K, V>, "has" | "get"> & { set(key: K, value: V): unknown },
  key: K,
  make: () => V,
): V {
  if (!store.has(key)) store.set(key, make());
  return store.get(key) as V;
}
