import { v } from "convex/values";
import { mutation } from "./_generated/server.js";

export const add = mutation({
  args: { title: v.string() },
  handler: async (ctx, note) => ctx.db.get(await ctx.db.insert("notes", note)),
});
