// Exact type equality that gives the same answer on TypeScript 5.0 and later.
//
// The compiler's identity relation is not enough: before 6.0 it equates `a?: T` with `a?: T | undefined`, it assumes
// that deeply nested mapped types are equal, and it ignores a type argument that no member uses. So this walks both
// types itself, a level at a time, which the compiler runs as a loop. The walk stops wherever both sides are one type
// object, which most parts are. Every check wraps its operands, since a bare conditional on the type of a broken
// import evaluates to `any`, which would pass.
import type { HiddenArguments } from "./hidden-arguments.js";

interface Box<out T> {
  value: T;
}

/** Two types that remain to be compared. Each step below yields a union of these, or `false` for a difference. */
interface Pair<A, B, Calls> {
  left: A;
  right: B;
  /** How many function signatures enclose them. */
  calls: Calls;
}

type Identical<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/**
 * Whether A and B are one type object: only then does the intersection collapse to a single member. The condition
 * also holds it back until both are known, or the compiler would evaluate this whole file on its type parameters.
 */
export type Same<A, B> = [A, B] extends [B, A] ? Identical<Box<A> & Box<B>, Box<A>> : false;

type Mutual<A, B> = [A, B] extends [B, A] ? true : false;

type Kind<T> = [unknown, T] extends [T, Box<"only any is both">] ? "any" : Same<T, unknown>;

export type Equal<A, B> = Walk<Todo<A, B, 0>, never>;

type Todo<A, B, Calls> = Same<A, B> extends true ? never : Pair<A, B, Calls>;

/** A level that adds nothing to the pairs already seen ends the walk of a recursive type. */
type Walk<Pending, Seen> = [Pending] extends [never]
  ? true
  : false extends Pending
    ? false
    : Same<Seen | Pending, Seen> extends true
      ? true
      : Walk<NextLevel<Pending>, Seen | Pending>;

type NextLevel<Pending> = Pending extends { left: unknown; right: unknown; calls: unknown }
  ? Compare<Pending["left"], Pending["right"], Pending["calls"]>
  : never;

type Compare<A, B, Calls> =
  Mutual<A, B> extends false
    ? false
    : unknown extends A | B
      ? Mutual<Kind<A>, Kind<B>> extends true
        ? Kind<A> extends false
          ? Members<A, B, Calls>
          : never
        : false
      : Members<A, B, Calls>;

type Members<A, B, Calls> = [IsOneObject<A>, IsOneObject<B>] extends [true, true]
  ? Parts<A, B, Calls>
  : Identical<Exclude<A, object>, Exclude<B, object>> extends true
    ?
        | MatchMembers<Extract<A, object>, Extract<B, object>, Calls, false>
        | MatchMembers<Extract<B, object>, Extract<A, object>, Calls, true>
    : false;

type IsOneObject<T, Whole = T> = T extends object ? Same<T, Whole> : false;

/** Finds each member of one union its partner in the other. `Flipped` keeps both directions' pairs in one order. */
type MatchMembers<One, Others, Calls, Flipped> = One extends unknown
  ? true extends (Others extends unknown ? Same<One, Others> : never)
    ? never
    : CompareWithPartner<One, Lookalikes<One, Others>, Calls, Flipped>
  : never;

type Lookalikes<One, Others> = Others extends unknown
  ? Mutual<One, Others> extends true
    ? Mutual<NamedKeys<One>, NamedKeys<Others>> extends true
      ? Others
      : never
    : never
  : never;

type CompareWithPartner<One, Candidates, Calls, Flipped> = [Candidates] extends [never]
  ? false
  : IsOneObject<Candidates> extends true
    ? Flipped extends true
      ? Parts<Candidates, One, Calls>
      : Parts<One, Candidates, Calls>
    : true extends (Candidates extends unknown ? Equal<One, Candidates> : never)
      ? never
      : false;

type Parts<A, B, Calls> = A extends readonly unknown[]
  ? Arrays<A, B, Calls>
  : A extends string | number | bigint | boolean | symbol
    ? Fields<Extras<A, Unbranded<A>>, Extras<B, Unbranded<A>>, Calls>
    : A extends Callable
      ? Functions<A, B, Calls> | Fields<A, B, Calls>
      : A extends Promise<infer Value>
        ?
            | Todo<Value, B extends Promise<infer Other> ? Other : never, Calls>
            | Fields<Extras<A, Promise<unknown>>, Extras<B, Promise<unknown>>, Calls>
        : Todo<HiddenArguments<A>, HiddenArguments<B>, Calls> | Objects<A, B, Calls>;

/** Methods are most of the cost of comparing two instances of one type, and the compiler's identity has compared them. */
type Objects<A, B, Calls> = IsInstance<A> | IsInstance<B> extends true
  ? Identical<A, B> extends true
    ? Calls extends 0
      ? Fields<A, B, Calls, Callable | undefined>
      : A extends { [key: string]: unknown }
        ? Fields<A, B, Calls, Callable | undefined>
        : never
    : Fields<A, B, Calls>
  : Fields<A, B, Calls>;

/**
 * Of a class or an interface, which is not assignable to an index signature as a written type is. Or a function
 * reference, whose one method repeats its fields.
 */
type IsInstance<T> = [T] extends [{ [key: string]: unknown }]
  ? [T] extends [{ _args: unknown; _returnType: unknown }]
    ? true
    : false
  : true;

/** Tuples are taken apart by inference, since reading their keys would instantiate every method of an array. */
type Arrays<A, B, Calls> = [Keys<A>, Keys<B>] extends [readonly unknown[], readonly unknown[]]
  ? A extends readonly [...unknown[], unknown]
    ? Elements<A, B, Calls>
    : Elements<Required<A>, Required<B>, Calls>
  : Fields<Extras<A, unknown[]>, Extras<B, unknown[]>, Calls> | Items<A, B, Calls>;

type Elements<A, B, Calls> = A extends readonly [infer First, ...infer Rest]
  ? B extends readonly [infer Other, ...infer Others]
    ? Todo<First, Other, Calls> | Elements<Rest, Others, Calls>
    : false
  : A extends readonly [...infer Rest, infer Last]
    ? B extends readonly [...infer Others, infer Other]
      ? Todo<Last, Other, Calls> | Elements<Rest, Others, Calls>
      : false
    : B extends readonly [unknown, ...unknown[]]
      ? false
      : Items<A, B, Calls>;

type Items<A, B, Calls> = [A, B] extends [readonly (infer Item)[], readonly (infer Other)[]]
  ? Todo<Item, Other, Calls>
  : false;

type Callable = ((...args: never) => unknown) | (abstract new (...args: never) => unknown);

/**
 * A function can return a new type for ever, so three signatures deep the walk ends. Identity covers what inference
 * cannot take apart: type parameters, predicates and early overloads.
 */
type Functions<A, B, Calls> =
  | (Identical<A, B> extends true ? never : IsPlain<A> | IsPlain<B> extends true ? never : false)
  | (Calls extends 0 | 1 | 2 ? Signatures<A, B, [1, 2, 3][Calls]> : never);

/** Whether the parameters and the result are all that there is to a function. */
type IsPlain<F> = F extends (...args: infer Args) => infer Result
  ? Identical<F, (...args: Args) => Result>
  : F extends new (
        ...args: infer Args
      ) => infer Result
    ? Identical<F, new (...args: Args) => Result>
    : false;

type Signatures<A, B, Calls> =
  | Todo<ThisParameterType<A>, ThisParameterType<B>, Calls>
  | (IsPlain<A> | IsPlain<B> extends true
      ? Elements<LastSignature<A>, LastSignature<B>, Calls>
      : Elements<Overloads<A>, Overloads<B>, Calls>);

type LastSignature<F> = F extends (...args: infer Args) => infer Result
  ? [Args, Result]
  : F extends abstract new (
        ...args: infer Args
      ) => infer Result
    ? [Args, Result]
    : [];

type Unbranded<T> = T extends string ? string : T extends number ? number : T extends bigint ? bigint : {};

/** What T adds to Base: the positions of a tuple, or the brand of an id. */
type Extras<T, Base> = { [K in keyof T as K extends keyof Base ? never : K]: T[K] };

/** The last four overloads. Older compilers match only a pattern that has no more than the function has. */
type Overloads<F> = F extends {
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
      : LastSignature<F>;

/** Keeps the keys and their modifiers, and drops the values. */
type Keys<T> = { [K in keyof T]: 1 };

type Fields<A, B, Calls, Trusted = never> =
  Identical<Keys<A>, Keys<B>> extends true
    ? FieldPairs<A, B, keyof A, Calls, Trusted>
    : HaveSameIdKeys<A, B> extends true
      ? FieldPairs<A, B, keyof A, Calls, Trusted>
      : false;

/** Identity finds an index signature by the very object of its key type, and two equal ids can be two objects. */
type HaveSameIdKeys<A, B> = [keyof A] extends [object]
  ? Identical<[keyof A, IsReadonly<A>], [keyof B, IsReadonly<B>]>
  : false;

type IsReadonly<T> = Identical<Keys<T>, Readonly<Keys<T>>>;

/** With exactOptionalPropertyTypes, `Required` removes the absence of a key and keeps a written `undefined`. */
type FieldPairs<A, B, K, Calls, Trusted> = K extends keyof A & keyof B
  ? IsIndex<K> extends true
    ? Todo<A[K], B[K], Calls> | FieldPairs<A, B, Extract<NamedKeys<A>, K>, Calls, Trusted>
    : Same<A[K], B[K]> extends true
      ? never
      : [A[K], B[K]] extends [Trusted, Trusted]
        ? never
        : undefined extends A[K]
          ? Todo<Required<A>[K], Required<B>[K], Calls>
          : Pair<A[K], B[K], Calls>
  : never;

type IsIndex<K extends PropertyKey> = {} extends Record<K, 1> ? (K extends keyof Object ? false : true) : false;

/** `keyof` alone would lose the named keys beside an index signature. */
type NamedKeys<T> = keyof { [K in keyof T as IsIndex<K> extends true ? never : K]: 1 };
