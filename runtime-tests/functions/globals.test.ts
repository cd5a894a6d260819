import { actionGeneric, anyApi, mutationGeneric } from "convex/server";
import { convexTest } from "convex-test";
import { expect, test } from "vitest";
import { globalsChangedBy } from "../_shared/globals.js";

test("running functions leaves the globals as they were, even when one throws", async () => {
  const own = {
    fails: mutationGeneric(() => Promise.reject(new Error("no"))),
    calls: actionGeneric(({ runMutation }) => runMutation((anyApi as any).own.fails).catch(() => null)),
  };
  const modules = { "./_generated/api.js": async () => ({}), "./own.js": async () => own };
  expect(await globalsChangedBy(() => convexTest(undefined, modules).action((anyApi as any).own.calls))).toEqual([]);
});
