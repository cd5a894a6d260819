// Some of convex's types have type parameters that no member uses. Only inference from the type's own name sees them.
// biome-ignore format: the directive covers one line.
// @ts-ignore: the oldest releases lack some of these.
import type { Expression, FilterExpression, RegisteredAction, RegisteredMutation, RegisteredQuery, TableDefinition } from "convex/server";

/** Never for any other type. The first checks are cheap, and spare most types the inference. */
export type HiddenArguments<T> = "isConvexFunction" extends keyof T
  ? T extends RegisteredQuery<infer _, infer Args, infer Result>
    ? [Args, Result]
    : T extends RegisteredMutation<infer _, infer Args, infer Result>
      ? [Args, Result]
      : T extends RegisteredAction<infer _, infer Args, infer Result>
        ? [Args, Result]
        : never
  : "searchIndex" extends keyof T
    ? T extends TableDefinition<infer Document, infer Indexes, infer SearchIndexes, infer VectorIndexes>
      ? [Document, Indexes, SearchIndexes, VectorIndexes]
      : never
    : [keyof T] extends [never]
      ? T extends Expression<infer Value>
        ? [Value]
        : T extends FilterExpression<infer Value>
          ? [Value]
          : never
      : never;
