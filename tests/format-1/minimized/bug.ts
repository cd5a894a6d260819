import { type Infer, v } from "convex/values";
const note = v.object({ text: v.optional(v.string()) });
declare const stored: Infer<typeof note>;
export const plain: { text?: string } = stored;
