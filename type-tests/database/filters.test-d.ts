import type { Expression, ExpressionOrValue, FilterBuilder } from "convex/server";
import { describe, expectExact, test } from "convex-compat/assert";
import type { DataModel, Id } from "../../fixtures/database/convex/_generated/dataModel.js";
import type { DatabaseReader } from "../../fixtures/database/convex/_generated/server.js";
import { some } from "../_shared/some.js";

declare const q: FilterBuilder<DataModel["posts"]>;

type Condition = Expression<boolean>;

const likes = q.field("likes");

describe("filter", () => {
  const posts = some<DatabaseReader>().query("posts");

  test("takes a callback from the table's builder to a condition", () => {
    expectExact<Parameters<typeof posts.filter>>().toBe<[(builder: typeof q) => Condition | boolean]>();
  });
});

describe("expressions", () => {
  test("a field has the type at its path", () => {
    expectExact(likes).toBe<Expression<number>>();
    expectExact(q.field("meta.lang")).toBe<Expression<string>>();
    expectExact(q.field("editor")).toBe<Expression<Id<"users"> | null>>();
    expectExact(some<FilterBuilder<DataModel["users"]>>().field("age")).toBe<Expression<number | undefined>>();
  });

  test("a field must exist", () => {
    // @ts-expect-error TS-mismatch
    q.field("nope");
    // @ts-expect-error TS-arity
    q.field();
  });

  test("are opaque, and hold values only", () => {
    expectExact<keyof Expression<undefined>>().toBe<never>();
    expectExact<ExpressionOrValue<1 | undefined>>().toBe<Expression<1 | undefined> | 1 | undefined>();
    // @ts-expect-error TS-mismatch
    q.not({});
    // @ts-expect-error TS-mismatch
    some<Expression<Date>>();
    // @ts-expect-error TS-mismatch
    some<ExpressionOrValue<Date>>();
    // @ts-expect-error TS-mismatch
    some<FilterBuilder<1>>();
  });
});

describe("comparisons", () => {
  test("eq compares two values of one type", () => {
    expectExact(q.eq(likes, 1)).toBe<Condition>();
    expectExact(q.eq(1, likes)).toBe<Condition>();
    // @ts-expect-error TS-mismatch
    q.eq<number>(likes, "many");
    // @ts-expect-error TS-mismatch
    q.eq<number>("many", likes);
    // @ts-expect-error TS-mismatch
    q.eq(new Date(), new Date());
    // @ts-expect-error TS-arity
    q.eq(likes);
  });

  test("neq compares two values of one type", () => {
    expectExact(q.neq(likes, 1)).toBe<Condition>();
    expectExact(q.neq(1, likes)).toBe<Condition>();
    // @ts-expect-error TS-mismatch
    q.neq<number>(likes, "many");
    // @ts-expect-error TS-mismatch
    q.neq<number>("many", likes);
    // @ts-expect-error TS-mismatch
    q.neq(new Date(), new Date());
    // @ts-expect-error TS-arity
    q.neq(likes);
  });

  test("lt compares two values of one type", () => {
    expectExact(q.lt(likes, 1)).toBe<Condition>();
    expectExact(q.lt(1, likes)).toBe<Condition>();
    // @ts-expect-error TS-mismatch
    q.lt<number>(likes, "many");
    // @ts-expect-error TS-mismatch
    q.lt<number>("many", likes);
    // @ts-expect-error TS-mismatch
    q.lt(new Date(), new Date());
    // @ts-expect-error TS-arity
    q.lt(likes);
  });

  test("lte compares two values of one type", () => {
    expectExact(q.lte(likes, 1)).toBe<Condition>();
    expectExact(q.lte(1, likes)).toBe<Condition>();
    // @ts-expect-error TS-mismatch
    q.lte<number>(likes, "many");
    // @ts-expect-error TS-mismatch
    q.lte<number>("many", likes);
    // @ts-expect-error TS-mismatch
    q.lte(new Date(), new Date());
    // @ts-expect-error TS-arity
    q.lte(likes);
  });

  test("gt compares two values of one type", () => {
    expectExact(q.gt(likes, 1)).toBe<Condition>();
    expectExact(q.gt(1, likes)).toBe<Condition>();
    // @ts-expect-error TS-mismatch
    q.gt<number>(likes, "many");
    // @ts-expect-error TS-mismatch
    q.gt<number>("many", likes);
    // @ts-expect-error TS-mismatch
    q.gt(new Date(), new Date());
    // @ts-expect-error TS-arity
    q.gt(likes);
  });

  test("gte compares two values of one type", () => {
    expectExact(q.gte(likes, 1)).toBe<Condition>();
    expectExact(q.gte(1, likes)).toBe<Condition>();
    // @ts-expect-error TS-mismatch
    q.gte<number>(likes, "many");
    // @ts-expect-error TS-mismatch
    q.gte<number>("many", likes);
    // @ts-expect-error TS-mismatch
    q.gte(new Date(), new Date());
    // @ts-expect-error TS-arity
    q.gte(likes);
  });

  test("a literal of another type than the field is refused", () => {
    // @ts-expect-error TS-mismatch
    q.eq(1, "many");
  });

  test("only eq and neq compare with an absent field", { strict: true }, () => {
    expectExact(q.eq(undefined, undefined)).toBe<Condition>();
    expectExact(q.neq(undefined, undefined)).toBe<Condition>();
    // @ts-expect-error TS-mismatch
    q.lt(undefined, undefined);
    // @ts-expect-error TS-mismatch
    q.lte(undefined, undefined);
    // @ts-expect-error TS-mismatch
    q.gt(undefined, undefined);
    // @ts-expect-error TS-mismatch
    q.gte(undefined, undefined);
  });
});

describe("arithmetic", () => {
  test("add keeps a number or a bigint", () => {
    expectExact(q.add(likes, likes)).toBe<Expression<number>>();
    expectExact(q.add<bigint>(1n, q.field("views"))).toBe<Expression<bigint>>();
    // @ts-expect-error TS-mismatch
    q.add<number>(likes, 1n);
    // @ts-expect-error TS-mismatch
    q.add<number>(1n, likes);
    // @ts-expect-error TS-mismatch
    q.add("a", "b");
    // @ts-expect-error TS-arity
    q.add(likes);
  });

  test("sub keeps a number or a bigint", () => {
    expectExact(q.sub(likes, likes)).toBe<Expression<number>>();
    expectExact(q.sub<bigint>(1n, q.field("views"))).toBe<Expression<bigint>>();
    // @ts-expect-error TS-mismatch
    q.sub<number>(likes, 1n);
    // @ts-expect-error TS-mismatch
    q.sub<number>(1n, likes);
    // @ts-expect-error TS-mismatch
    q.sub("a", "b");
    // @ts-expect-error TS-arity
    q.sub(likes);
  });

  test("mul keeps a number or a bigint", () => {
    expectExact(q.mul(likes, likes)).toBe<Expression<number>>();
    expectExact(q.mul<bigint>(1n, q.field("views"))).toBe<Expression<bigint>>();
    // @ts-expect-error TS-mismatch
    q.mul<number>(likes, 1n);
    // @ts-expect-error TS-mismatch
    q.mul<number>(1n, likes);
    // @ts-expect-error TS-mismatch
    q.mul("a", "b");
    // @ts-expect-error TS-arity
    q.mul(likes);
  });

  test("div keeps a number or a bigint", () => {
    expectExact(q.div(likes, likes)).toBe<Expression<number>>();
    expectExact(q.div<bigint>(1n, q.field("views"))).toBe<Expression<bigint>>();
    // @ts-expect-error TS-mismatch
    q.div<number>(likes, 1n);
    // @ts-expect-error TS-mismatch
    q.div<number>(1n, likes);
    // @ts-expect-error TS-mismatch
    q.div("a", "b");
    // @ts-expect-error TS-arity
    q.div(likes);
  });

  test("mod keeps a number or a bigint", () => {
    expectExact(q.mod(likes, likes)).toBe<Expression<number>>();
    expectExact(q.mod<bigint>(1n, q.field("views"))).toBe<Expression<bigint>>();
    // @ts-expect-error TS-mismatch
    q.mod<number>(likes, 1n);
    // @ts-expect-error TS-mismatch
    q.mod<number>(1n, likes);
    // @ts-expect-error TS-mismatch
    q.mod("a", "b");
    // @ts-expect-error TS-arity
    q.mod(likes);
  });

  test("neg keeps a number or a bigint", () => {
    expectExact(q.neg(likes)).toBe<Expression<number>>();
    // @ts-expect-error TS-mismatch
    q.neg("a");
    // @ts-expect-error TS-arity
    q.neg();
  });
});

describe("logic", () => {
  test("and, or and not take conditions and booleans", () => {
    expectExact<typeof q.and>().toBe<(...conditions: (Condition | boolean)[]) => Condition>();
    expectExact<typeof q.or>().toBe<(...conditions: (Condition | boolean)[]) => Condition>();
    expectExact<typeof q.not>().toBe<(condition: Condition | boolean) => Condition>();
  });
});
