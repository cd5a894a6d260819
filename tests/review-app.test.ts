// `review` on an app, through the real command line.
import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { writeTree } from "../src/support/files.ts";
import { cloneOf, git, monorepo, remoteWith } from "./support/checkout.ts";
import {
  assertExit,
  assertRefused,
  cli,
  cliWithReport,
  folderWith,
  latestConvex,
  nativeTypeScript,
} from "./support/cli.ts";
import { assertDocumented } from "./support/docs.ts";
import { exactOptions, json } from "./support/projects.ts";
import { entriesOf, writeZip } from "./support/snapshots.ts";

const manifest = json({
  private: true,
  type: "module",
  dependencies: { convex: latestConvex },
  devDependencies: { typescript: nativeTypeScript },
});
const app = {
  "package.json": manifest,
  "convex/tsconfig.json": json({ compilerOptions: exactOptions, exclude: ["_generated"] }),
  "convex/schema.ts": `import { defineSchema, defineTable } from "convex/server";
import { v } from "convex/values";

export default defineSchema({
  notes: defineTable({
    title: v.optional(v.string()),
    state: v.union(v.literal("draft"), v.literal("archived")),
  }),
});`,
  "convex/notes.ts": `import { v } from "convex/values";
import { internal } from "./_generated/api";
import { internalMutation, mutation, query } from "./_generated/server";
import { summary } from "../lib/summary";

export const list = query({ args: {}, handler: (ctx) => ctx.db.query("notes").collect() });
export const stats = query({ args: {}, handler: () => summary });
export const add = mutation({
  args: { title: v.optional(v.string()) },
  handler: async (ctx): Promise<void> => void (await ctx.scheduler.runAfter(1e8, internal.notes.publish, {})),
});
export const publish = internalMutation({ args: {}, handler: () => null });`,
  "lib/summary.ts": "export const summary = { total: 1 };",
  "src/page.svelte": "<script>\nuseQuery(api.notes.list); useQuery(api.notes.stats).total;\n</script>",
};
const narrowed = app["convex/schema.ts"]
  .replace("v.optional(v.string())", "v.string()")
  .replace(', v.literal("archived")', "");
const linesOf = ({ findings }) => findings.map(({ level, kind, subject }) => `${level} ${kind} ${subject.name}`).sort();

test("each unsafe change is named by who it hurts, and a count or an accept file clears it", async () => {
  const checkout = cloneOf(remoteWith(app));
  writeTree(checkout, { "src/other.ts": "" });
  const untouched = await cli(checkout, ["review"], {
    CONVEX_COMPAT_CACHE: folderWith(),
    npm_config_registry: "http://127.0.0.1:9",
  });
  assertExit(untouched, 0);
  assert.match(untouched.stdout, /Nothing in convex, nor what it imports, differs from origin/);

  writeTree(checkout, {
    "convex/schema.ts": narrowed,
    "convex/notes.ts": app["convex/notes.ts"]
      .replace("list", "all")
      .replaceAll("publish", "goLive")
      .replace("v.optional(v.string())", "v.string()"),
    "lib/summary.ts": "export const summary = { sum: 1 };",
  });
  const status = git(checkout, "status", "--porcelain", "--ignored");
  const run = await cliWithReport(checkout, ["review"]);
  assertExit(run, 1);
  assert.deepEqual(linesOf(run.report), [
    "error client-break notes:list",
    "error client-break notes:stats",
    "error job-break notes:publish",
    "error schema-narrowed notes.state",
    "error schema-narrowed notes.title",
    "warning client-may-break notes:add",
  ]);
  assert.match(run.stdout, /convex\/schema\.ts:7: `state` no longer takes `"archived"`/);
  assert.match(run.stdout, /`result\.total` is gone\.\n {2}The base uses it at src\/page\.svelte:2/);
  assert.match(run.stdout, /beside the new one for a release: `export const list = all;`/);
  assertDocumented("README.md", run.stdout);
  assert.match(run.stdout, /That goes for a finished migration too/);
  assert.ok(run.stdout.split("\n").length <= 48, run.stdout);
  assert.equal(git(checkout, "status", "--porcelain", "--ignored"), status);

  const outside = folderWith();
  const data = await writeZip(
    path.join(outside, "a.zip"),
    entriesOf({ notes: ['"title":"SECRET","state":"archived"'] }),
  );
  const counted = await cliWithReport(checkout, ["review", `--data=${data}`, "--report=github"]);
  assert.deepEqual(
    linesOf(counted.report).filter((line) => line.includes("schema")),
    ["error schema-narrowed notes.state", "note schema-changed notes.title"],
  );
  assert.match(counted.stdout, /::error file=convex\/schema\.ts,line=7,.*The snapshot has 1 such row in 1/);
  assert.doesNotMatch(JSON.stringify(counted), /SECRET/);

  const accept = `--accept=${path.join(outside, "accept.json")}`;
  assertExit(await cli(checkout, ["review", accept, "--update", "--reason=Migrated."]), 0);
  writeTree(checkout, {
    "convex/schema.ts": narrowed.replace("title", "rank: v.number(), title"),
    "convex/bad.ts": "export const a: 1 = 2;",
  });
  const more = await cliWithReport(checkout, ["review", accept]);
  assert.deepEqual(
    linesOf(more.report).filter((line) => line.startsWith("error")),
    ["error schema-narrowed notes.rank", "error type-error convex/bad.ts"],
  );
  assertRefused(await cli(checkout, ["review", "--against=npm:latest"]), /is for a package/);
});

test("an app that the change deletes is no pass", async () => {
  const checkout = cloneOf(remoteWith(app));
  git(checkout, "rm", "-r", "convex");
  const run = await cli(checkout, ["review"]);
  assertExit(run, 3);
  assert.match(run.stdout, /The app in convex is gone/);
  assertRefused(await cli(checkout, ["review", "src"]), /holds no app/);
});

test("a monorepo gets both kinds of review, and a base that does not load is a gap", async () => {
  const inFolder = Object.fromEntries(Object.entries(app).map(([file, text]) => [`app/${file}`, text]));
  const throwing = { "app/convex/broken.ts": 'throw new Error("at import");\nexport {};' };
  const checkout = cloneOf(remoteWith({ ...monorepo("export declare const a: 1, b: 1;"), ...inFolder, ...throwing }));
  writeTree(checkout, { "packages/lib/types.txt": "export declare const a: 1;", "app/convex/broken.ts": "export {};" });
  const { report, ...run } = await cliWithReport(checkout, ["review", "--flags=default"]);
  assertExit(run, 1);
  assert.deepEqual(linesOf(report), ["error api-break lib loses b"]);
  assert.match(
    report.gaps.map(({ reason }) => reason).join(),
    /^Documents, clients and jobs: origin.* does not load.*at import/,
  );
  assert.equal(report.review.apps[0].folder, "app/convex");
});
