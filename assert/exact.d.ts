// Exact type equality that gives the same answer on TypeScript 5.0 and later.
//
// The compiler's identity relation is not enough: before 6.0 it equates `a?: T` with `a?: T | undefined`, and it
// assumes that deeply nested mapped types are equal. So this walks both types itself, a level at a time, which the
// compiler runs as a loop. Every check wraps its operands, since a bare conditional on the type of a broken import
// evaluates to `any`, which would pass.

interface Box<T> {
  value: T;
}

/** Two types that remain to be compared. Each step below yields a union of these, or `false` for a difference. */
interface Pair<A, B, Calls = 0> {
  left: A;
  right: B;
  /** How many function signatures enclose them, up to 3. */
  calls: Calls;
}

type Identical<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** Whether A and B are one type object: only then does the intersection collapse to a single member. */
export type Same<A, B> = Identical<Box<A> & Box<B>, Box<A>>;

type Mutual<A, B> = [A] extends [B] ? ([B] extends [A] ? true : false) : false;

type Kind<T> = [unknown, T] extends [T, Box<"only any is both">]
  ? "any"
  : Same<T, unknown> extends true
    ? "unknown"
    : [T] extends [never]
      ? "never"
      : "other";

export type Equal<A, B> = Walk<Pair<A, B>, never>;

/** `Seen` holds the pairs of earlier levels, which ends the walk of a recursive type. */
type Walk<Pending, Seen> = [Pending] extends [never]
  ? true
  : [Extract<Pending, false>] extends [never]
    ? Walk<NextLevel<Pending, Seen>, Seen | Pending>
    : false;

type NextLevel<Pending, Seen> = Pending extends { left: infer A; right: infer B; calls: infer Calls }
  ? Same<A, B> extends true
    ? never
    : true extends (Seen extends unknown ? Same<Seen, Pending> : never)
      ? never
      : IsSettled<A, B, Calls> extends true
        ? never
        : Inherit<Compare<A, B>, Calls>
  : false;

/**
 * A method of a generic class can return a new instance for ever. So inside a signature the compiler's identity is
 * trusted if assignability agrees, and three signatures deep assignability both ways is enough.
 */
type IsSettled<A, B, Calls> = Calls extends 0
  ? false
  : Mutual<A, B> extends true
    ? Calls extends 3
      ? true
      : Identical<A, B>
    : false;

/** Adds the signatures that enclose a pair to those of its parts. */
type Inherit<Parts, Calls> = Calls extends 0
  ? Parts
  : Parts extends { left: infer A; right: infer B; calls: infer Own }
    ? Pair<A, B, Own extends 0 ? Calls : Calls extends 1 ? 2 : 3>
    : false;

type Compare<A, B> = [Kind<A>, Kind<B>] extends ["other", "other"]
  ? [Mutual<A, B>, Mutual<Exclude<A, object>, Exclude<B, object>>] extends [true, true]
    ? MatchMembers<Extract<A, object>, Extract<B, object>> | MatchMembers<Extract<B, object>, Extract<A, object>, true>
    : false
  : Mutual<Kind<A>, Kind<B>> extends true
    ? never
    : false;

/** Finds each member of one union its partner in the other. `Flipped` keeps both directions' pairs in one order. */
type MatchMembers<One, Others, Flipped = false> = One extends unknown
  ? true extends (Others extends unknown ? Same<One, Others> : never)
    ? never
    : CompareWithPartner<One, Lookalikes<One, Others>, Flipped>
  : never;

type Lookalikes<One, Others> = Others extends unknown
  ? [Mutual<One, Others>, Mutual<NamedKeys<One>, NamedKeys<Others>>] extends [true, true]
    ? Others
    : never
  : never;

type CompareWithPartner<One, Candidates, Flipped, All = Candidates> = [Candidates] extends [never]
  ? false
  : (Candidates extends unknown ? Same<Candidates, All> : never) extends true
    ? Flipped extends true
      ? Parts<Candidates, One>
      : Parts<One, Candidates>
    : true extends (Candidates extends unknown ? Equal<One, Candidates> : never)
      ? never
      : false;

type Parts<A, B> = [A, B] extends [readonly (infer ItemA)[], readonly (infer ItemB)[]]
  ? Pair<ItemA, ItemB> | Fields<Extras<A, unknown[]>, Extras<B, unknown[]>>
  : [A, B] extends [Promise<infer ValueA>, Promise<infer ValueB>]
    ? Pair<ValueA, ValueB> | Fields<Extras<A, Promise<unknown>>, Extras<B, Promise<unknown>>>
    : A extends string | number | bigint | boolean | symbol
      ? Fields<Extras<A, Unbranded<A>>, Extras<B, Unbranded<A>>>
      : A extends (...args: never) => unknown
        ? Pair<Signatures<A>, Signatures<B>, 1> | Fields<Extras<A, {}>, Extras<B, {}>>
        : Fields<A, B>;

type Unbranded<T> = T extends string ? string : T extends number ? number : T extends bigint ? bigint : {};

/** What T adds to Base: the positions of a tuple, or the brand of an id. */
type Extras<T, Base> = { [K in keyof T as K extends keyof Base ? never : K]: T[K] };

/** The last four overloads. Older compilers match only a pattern that has no more than the function has. */
type Signatures<F> = F extends {
  (...args: infer A1): infer R1;
  (...args: infer A2): infer R2;
  (...args: infer A3): infer R3;
  (...args: infer A4): infer R4;
}
  ? [A1, R1, A2, R2, A3, R3, A4, R4]
  : F extends { (...args: infer A1): infer R1; (...args: infer A2): infer R2; (...args: infer A3): infer R3 }
    ? [A1, R1, A2, R2, A3, R3]
    : F extends { (...args: infer A1): infer R1; (...args: infer A2): infer R2 }
      ? [A1, R1, A2, R2]
      : F extends (...args: infer A1) => infer R1
        ? [A1, R1]
        : never;

// The mapped types keep keys and modifiers and drop the values. With exactOptionalPropertyTypes, `Required` removes
// the absence of a key and keeps a written `undefined`.
type Fields<A, B> =
  Identical<{ [K in keyof A]: 1 }, { [K in keyof B]: 1 }> extends true
    ? FieldPairs<Required<A>, Required<B>, NamedKeys<A>> | FieldPairs<A, B, Exclude<keyof A, NamedKeys<A>>>
    : false;

type FieldPairs<A, B, K> = K extends keyof A & keyof B ? Pair<A[K], B[K]> : never;

/** `keyof` alone would lose the named keys beside an index signature. */
type NamedKeys<T> = keyof { [K in keyof T as {} extends Record<K, 1> ? never : K]: 1 };
