import { v } from "convex/values";
import { mutation, query } from "./_generated/server.js";
import { requireViewer } from "./users.js";

export const write = mutation({
  args: { product: v.id("products"), stars: v.number(), text: v.optional(v.string()) },
  handler: async (ctx, args) => {
    const review = { ...args, author: (await requireViewer(ctx))._id };
    const earlier = await ctx.db
      .query("reviews")
      .withIndex("by_product_author", (q) => q.eq("product", review.product).eq("author", review.author))
      .unique();
    if (earlier === null) return await ctx.db.insert("reviews", review);
    await ctx.db.replace(earlier._id, review);
    return earlier._id;
  },
});

export const summary = query({
  args: { product: v.id("products") },
  returns: v.object({ count: v.number(), average: v.union(v.number(), v.null()) }),
  handler: async (ctx, { product }) => {
    const reviews = await ctx.db
      .query("reviews")
      .withIndex("by_product_author", (q) => q.eq("product", product))
      .collect();
    const stars = reviews.reduce((sum, review) => sum + review.stars, 0);
    return { count: reviews.length, average: reviews.length === 0 ? null : stars / reviews.length };
  },
});
