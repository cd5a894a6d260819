export interface Both<T> {
  base: T;
  head: T;
}

export const onBothSides = <T, U>({ base, head }: Both<T>, make: (side: T) => U): Both<U> => ({
  base: make(base),
  head: make(head),
});
