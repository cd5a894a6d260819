// Exact type equality that gives the same answer on TypeScript 5.0 and later.
//
// The compiler's identity relation is not enough: before 6.0 it equates `a?: T` with `a?: T | undefined`, and it
// assumes that deeply nested mapped types are equal. So this walks both types itself. Every check wraps its operands,
// since a bare conditional on the type of a broken import evaluates to `any`, which would pass.

interface Box<T> {
  value: T;
}

type Identical<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** Whether A and B are one type object: only then does the intersection collapse to a single member. */
export type Same<A, B> = Identical<Box<A> & Box<B>, Box<A>>;

type Mutual<A, B> = [A] extends [B] ? ([B] extends [A] ? true : false) : false;

type IsAny<T> = [unknown, T] extends [T, Box<"only any is both">] ? true : false;

type Kind<T> =
  IsAny<T> extends true ? "any" : Same<T, unknown> extends true ? "unknown" : [T] extends [never] ? "never" : "other";

type Primitive = string | number | bigint | boolean | symbol;

/** `Seen` holds the pairs being compared further up, which ends the walk of a recursive type. */
export type Equal<A, B, Seen = never> =
  Same<A, B> extends true
    ? true
    : [Kind<A>, Kind<B>] extends ["other", "other"]
      ? Mutual<A, B> extends true
        ? true extends WasSeen<A, B, Seen>
          ? true
          : SameMembers<A, B, Seen | Pair<A, B>>
        : false
      : Mutual<Kind<A>, Kind<B>>;

interface Pair<A, B> {
  left: A;
  right: B;
}

type WasSeen<A, B, Seen> = Seen extends unknown ? Same<Seen, Pair<A, B>> : never;

/** Each member of either union needs an equal in the other. Plain primitives are settled by assignability. */
type SameMembers<A, B, Seen> = [
  (
    | Unmatched<Extract<A, object>, Extract<B, object>, Seen>
    | Unmatched<Extract<B, object>, Extract<A, object>, Seen, true>
  ),
  Mutual<Exclude<A, object>, Exclude<B, object>>,
] extends [never, true]
  ? true
  : false;

// `Flipped` keeps the operands in one order, so that the compiler's cache serves the second direction.
type Unmatched<A, B, Seen, Flipped = false> = A extends unknown
  ? true extends (
      B extends unknown
        ? Flipped extends true
          ? EqualObject<B, A, Seen>
          : EqualObject<A, B, Seen>
        : never
    )
    ? never
    : "unmatched"
  : never;

type EqualObject<A, B, Seen> =
  Same<A, B> extends true
    ? true
    : Mutual<A, B> extends false
      ? false
      : [A, B] extends [readonly (infer ItemA)[], readonly (infer ItemB)[]]
        ? [Equal<ItemA, ItemB, Seen>, EqualFields<Extras<A, unknown[]>, Extras<B, unknown[]>, Seen>] extends [
            true,
            true,
          ]
          ? true
          : false
        : [A, B] extends [Promise<infer ValueA>, Promise<infer ValueB>]
          ? Equal<[ValueA, Extras<A, Promise<unknown>>], [ValueB, Extras<B, Promise<unknown>>], Seen>
          : A extends Primitive
            ? EqualFields<Extras<A, Wrapper<A>>, Extras<B, Wrapper<A>>, Seen>
            : A extends (...args: never) => unknown
              ? Equal<[Overloads<A>, Extras<A, {}>], [Overloads<B>, Extras<B, {}>], Seen>
              : EqualFields<A, B, Seen>;

type Wrapper<T> = T extends string ? string : T extends number ? number : T extends bigint ? bigint : {};

/** What T adds to Base: the positions of a tuple, or the brand of an id. */
type Extras<T, Base> = { [K in keyof T as K extends keyof Base ? never : K]: T[K] };

type Overloads<F> = F extends {
  (...args: infer A1): infer R1;
  (...args: infer A2): infer R2;
  (...args: infer A3): infer R3;
  (...args: infer A4): infer R4;
}
  ? [A1, R1, A2, R2, A3, R3, A4, R4]
  : never;

type EqualFields<A, B, Seen> = [Mutual<NamedKeys<A>, NamedKeys<B>>, Mutual<keyof A, keyof B>] extends [true, true]
  ? [keyof DifferentFields<A, B, Seen>] extends [never]
    ? true
    : false
  : false;

/** `keyof` alone would lose the named keys beside an index signature. */
type NamedKeys<T> = keyof { [K in keyof T as {} extends Record<K, 1> ? never : K]: 1 };

type DifferentFields<A, B, Seen> = {
  [K in keyof A as EqualField<A, B, K & keyof B, Seen> extends true ? never : K]: 1;
};

// With exactOptionalPropertyTypes, `Required` removes the absence of a key and keeps a written `undefined`.
type EqualField<A, B, K extends keyof A & keyof B, Seen> =
  Identical<Modifiers<A, K>, Modifiers<B, K>> extends true ? Equal<Required<A>[K], Required<B>[K], Seen> : false;

type Modifiers<T, K extends keyof T> = { [P in K]: 1 };
