import assert from "node:assert/strict";
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import type { FileTree } from "../../src/support/files.ts";
import { hashBytes } from "../../src/support/hash.ts";
import { folderWith, latestConvex, nativeTypeScript } from "./cli.ts";
import { installer } from "./stock-tsc.ts";

export const json = (value: object) => JSON.stringify(value, null, 2);

/** Projects with the same manifest share an install. */
export const onLatestConvex = json({ type: "module", dependencies: { convex: latestConvex } });

export const exactOptions = {
  strict: true,
  exactOptionalPropertyTypes: true,
  skipLibCheck: true,
  target: "ESNext",
  lib: ["ES2023", "dom"],
  module: "ESNext",
  moduleResolution: "Bundler",
  noEmit: true,
};

/** The founding bug in one file: it compiles from convex 1.27.1, or with the flag off. */
export const foundingBug = `import { type Infer, v } from "convex/values";
const note = v.object({ text: v.optional(v.string()) });
declare const stored: Infer<typeof note>;
export const plain: { text?: string } = stored;
`;

/** Every path below a folder, with its content. */
export function snapshot(folder: string): Record<string, string> {
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true }).map((entry) => {
    const file = path.join(entry.parentPath, entry.name);
    return [path.relative(folder, file), entry.isFile() ? hashBytes(readFileSync(file)) : "not a file"];
  });
  return Object.fromEntries(entries);
}

/** 20 tables and 30 modules on convex 1.27.0. Only one module meets the founding bug, and only in one table. */
export function projectWithBuriedBug(): FileTree {
  const table = (index: number) => `  // The records of kind ${index}.
  table${index}: defineTable({
    name: v.string(),
    rank: v.number(),
    owner: v.optional(v.id("table0")),
    tags: v.array(v.string()),
    address: v.object({
      city: v.string(),
      zip: ${index === 13 ? "v.optional(v.string())" : "v.string()"},
    }),
  })
    .index("by_name", ["name"])
    .index("by_rank", ["rank"]),`;
  const module = (index: number) => `import { v } from "convex/values";
import { mutation, query } from "./_generated/server";
import { type Address, label } from "../lib/address";

export const list = query({
  args: { name: v.string() },
  handler: async (ctx, { name }) => {
    return await ctx.db
      .query("table${index % 20}")
      .withIndex("by_name", (q) => q.eq("name", name))
      .collect();
  },
});

export const describe = query({
  args: { id: v.id("table${index % 20}") },
  handler: async (ctx, args) => {
    const found = await ctx.db.get(args.id);
    if (!found) return null;
    const address: Address = found.address;
    return label(address);
  },
});

export const rename = mutation({
  args: { id: v.id("table${(index + 1) % 20}"), name: v.string() },
  handler: async (ctx, { id, name }) => {
    await ctx.db.patch(id, { name });
  },
});
`;
  const times = <T>(count: number, make: (index: number) => T) =>
    Array.from({ length: count }, (_, index) => make(index));
  return {
    "package.json": json({
      name: "buried",
      dependencies: { convex: "1.27.0" },
      devDependencies: { typescript: nativeTypeScript },
    }),
    "convex/tsconfig.json": json({ compilerOptions: { ...exactOptions, noUnusedLocals: true, isolatedModules: true } }),
    "convex/schema.ts": `import { defineSchema, defineTable } from "convex/server";
import { v } from "convex/values";

export default defineSchema({
${times(20, table).join("\n")}
});
`,
    "lib/address.ts": `export type Address = { city: string; zip?: string };

export function label(address: Address): string {
  return [address.zip, address.city].join(" ");
}
`,
    ...Object.fromEntries(times(30, (index) => [`convex/module${index}.ts`, module(index)])),
  };
}

/** The latest convex as a folder, with one replacement in each of these files. */
export async function editedConvex(edits: Record<string, [from: string, to: string]>): Promise<string> {
  const folder = folderWith();
  const { dir } = await installer.ensure({ convex: { version: latestConvex } });
  cpSync(path.join(dir, "node_modules", "convex"), folder, { recursive: true });
  for (const [name, [from, to]] of Object.entries(edits)) {
    const text = readFileSync(path.join(folder, name), "utf8");
    assert.ok(text.includes(from), `${name} lacks ${from}`);
    writeFileSync(path.join(folder, name), text.replace(from, to));
  }
  return folder;
}
