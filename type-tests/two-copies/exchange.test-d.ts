import * as server from "convex/server";
import { type GenericId, type Infer, v } from "convex/values";
import { expectExact, expectTypeOf, test } from "convex-compat/assert";
import * as previousServer from "convex-previous/server";
import * as previous from "convex-previous/values";

test("a validator of the previous release fits in this one's", () => {
  const note = v.object({ text: previous.v.string() });
  expectExact<Infer<typeof note>>().toBe<{ text: string }>();
});

test("a validator of this release fits in the previous one's", () => {
  const note = previous.v.object({ text: v.string() });
  expectExact<previous.Infer<typeof note>>().toBe<{ text: string }>();
});

test("an id is the same type in both", () => {
  expectExact<GenericId<"notes">>().toBe<previous.GenericId<"notes">>();
});

test("a function reference of either is one of the other", () => {
  expectExact(server.getFunctionName(previousServer.makeFunctionReference<"query">("a:b"))).toBe<string>();
  expectExact(previousServer.getFunctionName(server.makeFunctionReference<"query">("a:b"))).toBe<string>();
});

test("a helper of the previous release can take auth and storage from this one's context", () => {
  type Context = server.GenericQueryCtx<server.GenericDataModel>;
  expectTypeOf<Context>().not.toBeAny();
  expectTypeOf<Context>().toExtend<
    Pick<previousServer.GenericQueryCtx<previousServer.GenericDataModel>, "auth" | "storage">
  >();
});
