import { defineSchema, defineTable } from "convex/server";
import { v } from "convex/values";

export const address = v.object({ street: v.string(), city: v.string(), zip: v.optional(v.string()) });

export const category = v.union(v.literal("books"), v.literal("games"), v.literal("tools"));

export const orderStatus = v.union(v.literal("placed"), v.literal("shipped"), v.literal("cancelled"));

export default defineSchema({
  users: defineTable({
    subject: v.string(),
    name: v.string(),
    email: v.optional(v.string()),
    phone: v.union(v.string(), v.null()),
    address: v.optional(address),
  }).index("by_subject", ["subject"]),

  products: defineTable({
    title: v.string(),
    category,
    price: v.object({ cents: v.int64(), currency: v.string() }),
    stock: v.number(),
    tags: v.array(v.string()),
    image: v.optional(v.id("_storage")),
  })
    .index("by_category_price", ["category", "price.cents"])
    .searchIndex("search_title", { searchField: "title", filterFields: ["category"] }),

  orders: defineTable({
    buyer: v.id("users"),
    status: orderStatus,
    lines: v.array(v.object({ product: v.id("products"), quantity: v.number() })),
    totalCents: v.int64(),
    shippedAt: v.union(v.number(), v.null()),
  }).index("by_buyer_status", ["buyer", "status"]),

  reviews: defineTable({
    product: v.id("products"),
    author: v.id("users"),
    stars: v.number(),
    text: v.optional(v.string()),
  }).index("by_product_author", ["product", "author"]),
});
