import { ConvexError, v } from "convex/values";
import { internalMutation, mutation, query } from "./_generated/server.js";
import { orderStatus } from "./schema.js";
import { requireViewer } from "./users.js";

export const place = mutation({
  args: { lines: v.array(v.object({ product: v.id("products"), quantity: v.number() })) },
  handler: async (ctx, { lines }) => {
    const buyer = await requireViewer(ctx);
    let totalCents = 0n;
    for (const line of lines) {
      const product = await ctx.db.get(line.product);
      if (product === null || product.stock < line.quantity) throw new ConvexError({ code: "out-of-stock" });
      await ctx.db.patch(product._id, { stock: product.stock - line.quantity });
      totalCents += product.price.cents * BigInt(line.quantity);
    }
    return await ctx.db.insert("orders", { buyer: buyer._id, status: "placed", lines, totalCents, shippedAt: null });
  },
});

export const ship = internalMutation({
  args: { id: v.id("orders"), at: v.number() },
  handler: async (ctx, { id, at }) => {
    await ctx.db.patch(id, { status: "shipped", shippedAt: at });
  },
});

export const mine = query({
  args: { status: orderStatus },
  handler: async (ctx, { status }) => {
    const buyer = await requireViewer(ctx);
    return await ctx.db
      .query("orders")
      .withIndex("by_buyer_status", (q) => q.eq("buyer", buyer._id).eq("status", status))
      .order("desc")
      .collect();
  },
});
