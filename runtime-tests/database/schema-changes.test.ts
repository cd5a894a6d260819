import { defineSchema, defineTable, type WithoutSystemFields } from "convex/server";
import { v } from "convex/values";
import { convexTest } from "convex-test";
import { describe, expect, test } from "vitest";
import { modules } from "./setup.js";

type User = { name: string; plan?: string };

const name = v.string();
const before = defineSchema({ users: defineTable({ name }) });
const during = defineSchema({ users: defineTable({ name, plan: v.optional(v.string()) }) });
const after = defineSchema({ users: defineTable({ name, plan: v.string() }) });

/** A push validates every stored document against the new schema. Inserting them all does the same. */
async function deploy(schema: any, users: User[]) {
  const t = convexTest(schema as typeof during, modules);
  await t.run((ctx) => Promise.all(users.map((user) => ctx.db.insert("users", user))));
  const stored = async (): Promise<WithoutSystemFields<User>[]> =>
    (await t.run((ctx) => ctx.db.query("users").collect())).map(({ _id, _creationTime, ...user }) => user);
  return { t, stored };
}

describe("adding a required field", () => {
  const users = [{ name: "a" }, { name: "b" }];

  test("cannot be done in one step, from either side", async () => {
    await expect(deploy(after, users)).rejects.toThrow(/Missing required field `plan`/);
    await expect(deploy(before, [{ name: "a", plan: "free" }])).rejects.toThrow(/Unexpected field `plan`/);
  });

  test("works by adding it as optional, backfilling it, then requiring it", async () => {
    const { t, stored } = await deploy(during, await (await deploy(before, users)).stored());
    await t.run((ctx) => ctx.db.insert("users", { name: "c", plan: "paid" }));
    await t.run(async ({ db }) => {
      const lacking = await db
        .query("users")
        .filter((q) => q.eq(q.field("plan"), undefined))
        .collect();
      for (const user of lacking) await db.patch(user._id, { plan: "free" });
    });
    const required = await deploy(after, await stored());
    expect((await required.stored()).map(({ plan }) => plan)).toEqual(["free", "free", "paid"]);
    await expect(required.t.run((ctx) => ctx.db.insert("users", { name: "d" }))).rejects.toThrow(/`plan`/);
  });
});

test("with schemaValidation off, any document is stored", async () => {
  const { stored } = await deploy(defineSchema(after.tables, { schemaValidation: false }), [{ name: "a" }]);
  expect(await stored()).toEqual([{ name: "a" }]);
});
