// What `check` says below its verdict.
import assert from "node:assert/strict";
import { describe, test } from "node:test";
import fc from "fast-check";
import semver from "semver";
import { agreeingSet } from "../src/checks/advice/family.ts";
import { installCommands } from "../src/checks/advice/install-command.ts";
import { assertExit, assertRefused, cli, folderWith, latestConvex } from "./support/cli.ts";
import { assertDocumented } from "./support/docs.ts";
import { foundingBug, json } from "./support/projects.ts";
import { advised, base, breaksOnUpgrade, plain, tsconfig, upgrade, withoutVitest } from "./support/shop.ts";

const shop = { ...base, "package.json": json(withoutVitest) };
const on = (dependencies: object) => json({ ...withoutVitest, dependencies });
const notesOf = (run) => run.advice.notes.map(({ kind, name, file, line }) => `${kind} ${name} ${file}:${line}`);

describe("a safe upgrade", () => {
  test("that touches nothing takes six lines, and ends with the install", async () => {
    const run = await advised(folderWith(plain), ".", ...upgrade);
    assertExit(run, 0);
    assert.ok(run.stdout.trim().split("\n").length <= 6, run.stdout);
    assert.ok(run.stdout.endsWith(`\nTo upgrade: npm install --save-exact convex@${latestConvex}\n`));
    assert.match(run.stdout, /\nThe upgrade is safe\.\nconvex \S+ needs Node >=22/);
  });

  test("names the known issues that it fixes, only under the flags that show them", async () => {
    const files = {
      ...plain,
      "src/bug.ts": 'import { v } from "convex/values";\n\nexport const name = v.optional(v.string());',
    };
    const exact = { ...files, "tsconfig.json": tsconfig({}, { exactOptionalPropertyTypes: true }) };
    const fixes = async (own) =>
      notesOf(await advised(folderWith(own), ".", "--with", "convex@1.27.1")).filter((note) =>
        note.startsWith("fixes"),
      );
    assert.deepEqual(await fixes(exact), ["fixes optional-fields-hold-undefined src/bug.ts:3"]);
    assert.deepEqual(await fixes(files), []);
  });
});

describe("a candidate's declarations", () => {
  const kit = (version: string, declarations: string) => ({
    "package.json": json({ name: "kit", version, types: "index.d.ts" }),
    "index.d.ts": declarations,
  });
  const run = async () => {
    const old = kit(
      "1.0.0",
      `export interface Cart { total: number; add(id: string): void; clear(): void }
      export declare function open(): Cart;
      export declare function open(id: string): Cart;
      export declare function find(): { price: number };
      export declare function unused(): 1;`,
    );
    const next = kit(
      "2.0.0",
      `import type { Price } from "./gone";
      export interface Cart { total: number; add(id: string | number, count?: number): void; clear(all: true): void }
      export declare function open(): Cart;
      /** @deprecated Use {@link find}
       * instead. */
      export declare function open(id: string): Cart;
      export declare function find(): { price: Price };
      /** @deprecated */
      export declare function unused(): 2;`,
    );
    const below = (folder: string, files: object) =>
      Object.entries(files).map(([file, text]) => [`${folder}/${file}`, text]);
    const folder = folderWith({
      ...Object.fromEntries([...below("next", next), ...below("app/node_modules/kit", old)]),
      "app/package.json": on({ convex: "1.27.0", kit: "1.0.0" }),
      "app/node_modules/convex/package.json": json({ name: "convex", version: "1.27.0" }),
      "app/tsconfig.json": tsconfig({ include: ["src"] }),
      "app/src/a.ts": `import { find, open } from "kit";
        open().add("a");
        open("b");
        export const found = find();
        export const other = { clear() {}, unused: 1 }.clear();`,
    });
    return advised(folder, "app", "--with", "kit@file:next", "--tsconfig", "app/tsconfig.json", "--verbose");
  };

  test("give what the project uses, at its own lines, and nothing else", async () => {
    const outcome = await run();
    assert.deepEqual(notesOf(outcome), [
      "any found.price src/a.ts:4",
      "declarations kit/index.d.ts src/a.ts:1",
      "deprecation open src/a.ts:3",
      "change Cart.add src/a.ts:2",
      "change find src/a.ts:4",
    ]);
    assert.match(outcome.stdout, /src\/a\.ts:3: open is now deprecated\. Use `find` instead\.\n/);
    assert.match(
      outcome.stdout,
      /skipLibCheck hides 1 new error in the declarations of kit, as in kit\/index\.d\.ts:1: TS2307/,
    );
    assert.equal(outcome.advice.install, undefined);
  });
});

describe("an upgrade that breaks", () => {
  test("says since which release, why, and what is safe", async () => {
    const folder = folderWith({ ...plain, "src/runner.ts": breaksOnUpgrade });
    const run = await advised(folder, ".", ...upgrade);
    assertExit(run, 1);
    assert.match(run.stdout, /\nsrc\/runner\.ts:2: breaks because convex's GenericQueryCtx\.runQuery changed/);
    assert.deepEqual(run.advice.release, {
      package: "convex",
      newestSafe: "1.40.0",
      firstUnsafe: "1.41.0",
      skipped: [],
    });
    assert.equal(run.answer, "To upgrade: npm install --save-exact convex@1.40.0");
  });

  const cached = {
    ...shop,
    "package.json": on({ convex: "1.40.0", "@convex-dev/action-cache": "0.3.0" }),
    "convex/prices.ts": `import type { ActionCache } from "@convex-dev/action-cache";
      import type { ActionCtx } from "./_generated/server";
      export const forget = (cache: ActionCache<any>, ctx: ActionCtx) => cache.remove(ctx, {});`,
  };

  test("names the newer companion that mends it, on one screen", async () => {
    const run = await advised(folderWith(cached), ".", ...upgrade);
    assertExit(run, 1);
    assertDocumented("docs/upgrade.md", run.stdout);
    assert.ok(run.stdout.trim().split("\n").length <= 32, run.stdout);
    assert.match(run.stdout, /convex\/prices\.ts:3: breaks because convex's GenericMutationCtx\.runMutation changed/);
    assert.match(
      run.stdout,
      /convex 1\.41\.0 is the first release that breaks it, and 1\.40\.0 the newest that is safe/,
    );
    assert.match(run.answer, /^To upgrade: npm install --save-exact convex@[\d.]+ @convex-dev\/action-cache@[\d.]+$/);
  });

  test("is safe with --family", async () => {
    const run = await advised(folderWith(cached), ".", "--family", ...upgrade);
    assertExit(run, 0);
    assert.ok(semver.gt(run.report.cells[0].packages["@convex-dev/action-cache"], "0.3.0"));
    assert.match(run.answer, / convex@[\d.]+ @convex-dev\/action-cache@/);
  });
});

test("--family needs a project, and one version of each package", async () => {
  const folder = folderWith({ ...shop, "loose/a.ts": foundingBug });
  const twice = ["--with", "convex@1.40.0", "--with", "convex@1.41.0"];
  assertRefused(await cli(folder, ["check", ".", "--family", ...twice]), /Give --with convex once/);
  assertRefused(
    await cli(folderWith({ "a.ts": foundingBug }), ["check", "a.ts", "--family"]),
    /--family needs a project/,
  );
});

test("the family is the first set that agrees, as trying every set would find", () => {
  const names = ["a", "b", "c"];
  const range = fc.constantFrom("*", "1", "2", "3", ">=2", "<3");
  const peers = fc.dictionary(fc.constantFrom(...names), range);
  fc.assert(
    fc.property(fc.array(peers, { minLength: 9, maxLength: 9 }), (all) => {
      const lists = names.map((name, row) =>
        [3, 2, 1].map((major, column) => ({ name, version: `${major}.0.0`, peers: all[row * 3 + column] })),
      );
      const sets = lists[0].flatMap((a) => lists[1].flatMap((b) => lists[2].map((c) => [a, b, c])));
      const agrees = (set) =>
        set.every((one) =>
          set.every((other) => one === other || semver.satisfies(other.version, one.peers[other.name] ?? "*")),
        );
      assert.deepEqual(
        agreeingSet(lists, () => false),
        sets.find(agrees),
      );
    }),
    { seed: 1 },
  );
});

test("the install is in the words of the project's package manager", () => {
  const member = (dir: string, convex?: string) => ({ dir, manifest: { dependencies: convex ? { convex } : {} } });
  const members = [member("/r"), member("/r/a", "^1.0.0"), member("/r/b", "^1.0.0")];
  const commands = (name: string, own = members) => {
    const project = { manager: { name, version: "1" }, dir: "/r", root: "/r", members: own };
    const { commands, catalog = [] } = installCommands(project, { convex: "2.0.0" }, false);
    return [...catalog, ...commands.map((each) => each.join(" "))];
  };
  assert.deepEqual(commands("npm"), ["npm install convex@2.0.0 -w ./a -w ./b"]);
  assert.deepEqual(commands("pnpm"), ["pnpm add convex@2.0.0 --filter ./a --filter ./b"]);
  assert.deepEqual(commands("yarn"), ["yarn --cwd ./a add convex@2.0.0", "yarn --cwd ./b add convex@2.0.0"]);
  assert.deepEqual(commands("bun", [member("/r", "1.0.0")]), ["bun add --exact convex@2.0.0"]);
  assert.deepEqual(commands("pnpm", [member("/r", "^1.0.0"), member("/r/a")]), ["pnpm add convex@2.0.0 -w"]);
  assert.deepEqual(commands("pnpm", [member("/r"), member("/r/a", "catalog:")]), ["convex@2.0.0", "pnpm install"]);
});
