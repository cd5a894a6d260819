import { paginationOptsValidator } from "convex/server";
import { v } from "convex/values";
import { internalMutation, query } from "./_generated/server.js";
import { category } from "./schema.js";

export const add = internalMutation({
  args: { title: v.string(), category, cents: v.int64(), stock: v.number() },
  handler: (ctx, { cents, ...product }) =>
    ctx.db.insert("products", { ...product, price: { cents, currency: "EUR" }, tags: [] }),
});

export const get = query({
  args: { id: v.id("products") },
  handler: (ctx, { id }) => ctx.db.get(id),
});

export const cheapestFirst = query({
  args: { category, paginationOpts: paginationOptsValidator },
  handler: (ctx, args) =>
    ctx.db
      .query("products")
      .withIndex("by_category_price", (q) => q.eq("category", args.category))
      .paginate(args.paginationOpts),
});

export const search = query({
  args: { text: v.string(), category: v.optional(category) },
  handler: (ctx, args) =>
    ctx.db
      .query("products")
      .withSearchIndex("search_title", (q) => {
        const matches = q.search("title", args.text);
        return args.category === undefined ? matches : matches.eq("category", args.category);
      })
      .take(20),
});
