// Each test here asserts what convex-backend's source says at commit 94a42c3. None was run on a deployment.
import { anyApi } from "convex/server";
import { convexTest } from "convex-test";
import schema from "../../fixtures/production/convex/schema.js";

export const own = anyApi.own as any;

export const modulesOf = (functions: object) => ({
  "./_generated/api.js": async () => ({}),
  "./own.ts": async () => functions,
  "./http.ts": async () => functions,
});

export async function startWith(functions: object, ...items: object[]) {
  const t = convexTest(schema, modulesOf(functions));
  await t.run(async ({ db }) => {
    for (const item of items) await db.insert("items", item);
  });
  return t;
}

/** What a function gives, run once over these documents. */
export const over = async (items: object[], read: (db: any) => Promise<unknown>) =>
  (await startWith({}, ...items)).run(({ db }) => read(db));

export const outcomeOf = (attempt: Promise<unknown>) =>
  attempt.then(
    () => "accepted",
    () => "rejected",
  );
