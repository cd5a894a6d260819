// What witnesses give to type parameters. The earlier a sample that fits the constraint, the sooner it is tried.
export type Samples = [
  string,
  number,
  { text: string; count?: number },
  "a",
  boolean,
  { kind: "a"; inner: { deep: string } } | { kind: "b"; size: number },
  string[],
  [string, number],
  string | undefined,
  (input: string) => number,
  Promise<string>,
  { text: string | undefined; list: number[]; inner: { note?: string } },
  Record<string, string>,
  ["a", "b"],
  null,
  bigint,
  undefined,
  1,
  [],
  // biome-ignore lint/complexity/noBannedTypes: the empty object is the sample
  {},
];
