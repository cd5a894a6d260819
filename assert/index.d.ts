import type { Equal, Same } from "./exact.js";
import type { Needs } from "./needs.js";

export { expectTypeOf } from "expect-type";
export type { Needs };

/** Named in the compiler's error, so that an editor shows both types. */
export interface TypesDiffer<Expected, Actual> {
  expected: Expected;
  actual: Actual;
}

type Verdict<Actual, Expected> =
  Same<Equal<Actual, Expected>, true> extends true ? unknown : TypesDiffer<Expected, Actual>;

export interface ExactAssertion<in out Actual> {
  /**
   * Passes only if the types are equal at every depth: optional and readonly keys, a written `undefined`, and `any`,
   * `never` and `unknown` all count. An intersection of objects equals the single object with the same fields.
   */
  toBe<Expected>(this: Verdict<Actual, Expected>): void;
}

/** Starts an exact assertion on the type of a value, or on a type argument. */
export declare function expectExact<Actual>(actual: Actual): ExactAssertion<Actual>;
export declare function expectExact<Actual>(): ExactAssertion<Actual>;

/** A named type test. Its body is compiled and never run. */
export declare function test(name: string, body: () => unknown): void;
export declare function test(name: string, needs: Needs, body: () => unknown): void;

/** Groups tests under a name, and gives them its `needs`. */
export declare function describe(name: string, body: () => unknown): void;
export declare function describe(name: string, needs: Needs, body: () => unknown): void;

/** Skips the whole file, imports included, where `needs` is not met. */
export declare function fileNeeds(needs: Needs): void;
