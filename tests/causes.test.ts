// What `check` says of a cause: a flag, a module behind `api`, a compiler that tools cannot load, and where checking goes.
import assert from "node:assert/strict";
import { test } from "node:test";
import { writeTree } from "../src/support/files.ts";
import { cloneOf, remoteWith } from "./support/checkout.ts";
import { assertExit, cliWithReport, folderWith, nativeTypeScript } from "./support/cli.ts";
import { foundingBug, json } from "./support/projects.ts";
import { advised, base, plain, upgrade, withoutVitest } from "./support/shop.ts";

const shop = { ...base, "package.json": json(withoutVitest) };
const imports = 'import { api } from "./_generated/api";\nimport { action, query } from "./_generated/server";\n';
const total = (annotation = "") => `${imports}export const count = query({ args: {}, handler: () => 1 });
export const total = action({ args: {}, handler: async (ctx)${annotation} => ({ sum: await ctx.runQuery(api.report.count) }) });`;

test("a flag is not called an upgrade", async () => {
  const run = await advised(
    folderWith({ ...plain, "src/bug.ts": foundingBug }),
    ".",
    "--flags=exact",
    "--with=convex@1.27.0",
  );
  assert.equal(run.answer, "exactOptionalPropertyTypes breaks 1 file: src/bug.ts.");
  assert.doesNotMatch(run.stdout, /\b(cell|lane|fixture)s?\b/);
});

test("an upgrade that ends TS2589 passes, and the module behind it is named", async () => {
  const folder = folderWith({
    ...shop,
    "convex/report.ts": total(": Promise<object>"),
    "convex/hooks.ts": `${imports}export const last = query({ args: {}, handler: (): { body: any; extra: unknown } => ({ body: 1, extra: 1 }) });`,
    "convex/hooks/stats.ts":
      'import { query } from "../_generated/server";\nexport const count = query({ args: {}, handler: () => 1 });',
  });
  const run = await advised(folder, ".");
  assertExit(run, 0);
  assert.match(
    run.stdout,
    /The upgrade is safe, and fixes \d files?\.\nconvex\/hooks\.ts:1: `hooks` is both a module and a folder/,
  );
  assert.match(run.stdout, /convex-backend\/issues\/345/);
});

test("a circular api gets the one annotation that ends it", async () => {
  const innocent = `${imports}export const log = action({ args: {}, handler: async (ctx) => { await ctx.runAction(api.report.total); } });`;
  const run = await advised(
    folderWith({ ...shop, "convex/report.ts": total(), "convex/innocent.ts": innocent }),
    ".",
    ...upgrade,
  );
  assert.deepEqual(
    run.advice.culprits.map(({ file, line, fix }) => `${file}:${line} ${fix}`),
    ["convex/report.ts:4 Give its handler the return type `Promise<{ sum: number; }>`."],
  );
});

test("TypeScript 7 goes beside the compiler that a tool loads", async () => {
  const devDependencies = { typescript: "5.9.3", "ts-node": "10.9.2" };
  const run = await advised(
    folderWith({ ...plain, "package.json": json({ ...withoutVitest, devDependencies }) }),
    ".",
    "--with=typescript@7",
  );
  assert.match(run.stdout, /The upgrade breaks nothing, but it is refused by ts-node\./);
  assert.equal(
    run.answer,
    `To upgrade: npm install -D --save-exact @typescript/native@npm:typescript@${nativeTypeScript}`,
  );
});

test("--cost names the module that a change makes costly", async () => {
  const checkout = cloneOf(remoteWith({ ...shop, "convex/report.ts": total(": Promise<object>") }));
  const digits =
    "type Digit = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9;\ntype Box<T> = T extends unknown ? [T, Promise<T>] : never;";
  writeTree(checkout, {
    "convex/heavy.ts": `${digits}\nexport type All = Box<\`\${Digit}\${Digit}\${Digit}\${Digit}\`>;`,
  });
  const { report, ...run } = await cliWithReport(checkout, ["check", ".", "--cost", "--against=HEAD"]);
  assertExit(run, 0);
  assert.deepEqual([report.modules[0].file, report.modules[0].base], ["heavy.ts", 0]);
  assert.match(run.stdout, /The working tree adds [\d,]+ \(\d+%\) against HEAD at \w+, most in heavy\.ts/);
});
