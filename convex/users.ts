import { ConvexError, v } from "convex/values";
import type { Doc } from "./_generated/dataModel.js";
import { mutation, type QueryCtx, query } from "./_generated/server.js";
import { address } from "./schema.js";

async function findViewer(ctx: QueryCtx) {
  const identity = await ctx.auth.getUserIdentity();
  if (identity === null) return null;
  return await ctx.db
    .query("users")
    .withIndex("by_subject", (q) => q.eq("subject", identity.subject))
    .unique();
}

export async function requireViewer(ctx: QueryCtx): Promise<Doc<"users">> {
  const user = await findViewer(ctx);
  if (user === null) throw new ConvexError({ code: "not-registered" });
  return user;
}

export const me = query({ args: {}, handler: (ctx) => findViewer(ctx) });

export const register = mutation({
  args: { name: v.string(), email: v.optional(v.string()) },
  returns: v.id("users"),
  handler: async (ctx, profile) => {
    const identity = await ctx.auth.getUserIdentity();
    if (identity === null) throw new ConvexError({ code: "not-signed-in" });
    const existing = await findViewer(ctx);
    return existing?._id ?? (await ctx.db.insert("users", { ...profile, subject: identity.subject, phone: null }));
  },
});

export const move = mutation({
  args: { address },
  returns: v.null(),
  handler: async (ctx, args) => {
    await ctx.db.patch((await requireViewer(ctx))._id, args);
    return null;
  },
});
