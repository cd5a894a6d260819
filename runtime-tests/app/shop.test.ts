import { convexTest } from "convex-test";
import { expect, test } from "vitest";
import { api, internal } from "../../convex/_generated/api.js";
import schema from "../../convex/schema.js";

const modules = import.meta.glob("../../convex/**/*.*s");

async function openShop() {
  const t = convexTest(schema, modules);
  const add = (title: string, category: "books" | "tools", cents: bigint) =>
    t.mutation(internal.products.add, { title, category, cents, stock: 3 });
  const atlas = await add("road atlas", "books", 2500n);
  const novel = await add("sea novel", "books", 900n);
  await add("road drill", "tools", 9900n);
  const buyer = t.withIdentity({ subject: "buyer" });
  await buyer.mutation(api.users.register, { name: "Buyer" });
  return { t, buyer, atlas, novel };
}

test("a user reads back with null kept and optional fields absent", async () => {
  const { t, buyer } = await openShop();
  await buyer.mutation(api.users.move, { address: { street: "1 Main St", city: "Oslo" } });
  expect(await buyer.query(api.users.me, {})).toStrictEqual({
    _id: expect.any(String),
    _creationTime: expect.any(Number),
    subject: "buyer",
    name: "Buyer",
    phone: null,
    address: { street: "1 Main St", city: "Oslo" },
  });
  expect(await t.query(api.users.me, {})).toBeNull();
});

test("an order totals its lines, takes stock and moves between statuses", async () => {
  const { t, buyer, atlas } = await openShop();
  const id = await buyer.mutation(api.orders.place, { lines: [{ product: atlas, quantity: 2 }] });
  expect(await t.query(api.products.get, { id: atlas })).toMatchObject({ stock: 1 });
  await t.mutation(internal.orders.ship, { id, at: 7 });
  expect(await buyer.query(api.orders.mine, { status: "placed" })).toEqual([]);
  expect(await buyer.query(api.orders.mine, { status: "shipped" })).toMatchObject([
    { totalCents: 5000n, shippedAt: 7 },
  ]);
});

test("an order that fails on its second line takes no stock for the first", async () => {
  const { t, buyer, atlas, novel } = await openShop();
  const lines = [
    { product: atlas, quantity: 1 },
    { product: novel, quantity: 4 },
  ];
  await expect(buyer.mutation(api.orders.place, { lines })).rejects.toThrow("out-of-stock");
  expect(await t.query(api.products.get, { id: atlas })).toMatchObject({ stock: 3 });
});

test("a category lists by its nested price field", async () => {
  const { t } = await openShop();
  const paginationOpts = { cursor: null, numItems: 5 };
  const { page } = await t.query(api.products.cheapestFirst, { category: "books", paginationOpts });
  expect(page.map((product) => product.title)).toEqual(["sea novel", "road atlas"]);
});

test("search narrows by category", async () => {
  const { t } = await openShop();
  expect(await t.query(api.products.search, { text: "road" })).toHaveLength(2);
  expect(await t.query(api.products.search, { text: "road", category: "tools" })).toMatchObject([
    { title: "road drill" },
  ]);
});

test("a second review replaces the first", async () => {
  const { t, buyer, atlas } = await openShop();
  expect(await t.query(api.reviews.summary, { product: atlas })).toEqual({ count: 0, average: null });
  await buyer.mutation(api.reviews.write, { product: atlas, stars: 1, text: "torn" });
  const id = await buyer.mutation(api.reviews.write, { product: atlas, stars: 4 });
  expect(await t.query(api.reviews.summary, { product: atlas })).toEqual({ count: 1, average: 4 });
  expect(await t.run((ctx) => ctx.db.get(id))).not.toHaveProperty("text");
});
