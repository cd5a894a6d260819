// --no-exec runs nothing of a stranger's project.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { assertExit, assertRefused, cli, folderWith } from "./support/cli.ts";
import { json } from "./support/projects.ts";
import { tsconfig } from "./support/shop.ts";

const functions = {
  "convex/a.ts":
    'import { query } from "./_generated/server";\nexport const one = query({ args: {}, handler: () => 1 });\nif (Date.now()) throw new Error("was loaded");',
  "convex/b.ts": 'import type { api } from "./_generated/api";\nconst wrong: (typeof api.a.one)["_returnType"] = "";',
};

test("a project's tools, settings, tests and modules do not run, and its types are checked", async () => {
  const marks = folderWith();
  const mark = (name) => `process.getBuiltinModule("fs").writeFileSync(${JSON.stringify(path.join(marks, name))}, "");`;
  const tool = (name, version, bin = name) => ({
    [`node_modules/${name}/package.json`]: json({ name, version, bin: { [bin]: `bin/${bin}` } }),
    [`node_modules/${name}/bin/${bin}`]: mark(bin),
  });
  const devDependencies = {
    typescript: "5.9.3",
    eslint: "9",
    "@convex-dev/eslint-plugin": "1",
    astro: "5",
    vitest: "3",
  };
  const installed = folderWith({
    "package.json": json({ dependencies: { convex: "1.27.0" }, devDependencies }),
    ...{
      ...tool("convex", "1.27.0"),
      ...tool("typescript", "5.9.3", "tsc"),
      ...tool("eslint", "9.0.0"),
      ...tool("astro", "5.0.0"),
    },
    ...{ ...tool("vitest", "3.0.0"), "node_modules/convex/dist/cli.bundle.cjs": mark("codegen"), "a.test.ts": "" },
    ...{ "convex/tsconfig.json": tsconfig(), "convex/wrong.ts": "export const a: 1 = 2;" },
  });
  const own = await cli(installed, ["check", ".", "--no-exec", "--with=convex@1.27.0"]);
  assert.match(own.stdout, /convex\/wrong\.ts:1.*as --no-exec asks/s);

  const bare = folderWith({
    "package.json": json({ type: "module", packageManager: "yarn@4.5.0", dependencies: { convex: "1.27.0" } }),
    ...{
      ".yarnrc.yml": "plugins:\n  - path: plugin.cjs\n",
      "plugin.cjs": mark("yarn"),
      ".npmrc": "registry=http://127.0.0.1:9",
      ...functions,
    },
  });
  for (const folder of [bare, folderWith(functions)]) {
    const run = await cli(folderWith(), [
      "check",
      folder,
      "--no-exec",
      "--with=convex@1.27.0",
      "--with=typescript@5.9.3",
      "--flags=default",
    ]);
    assertExit(run, 1);
    assert.match(run.stdout, /TS2322: Type 'string' is not assignable to type 'number'/);
    assert.doesNotMatch(run.stdout, /was loaded/);
  }
  assert.deepEqual(readdirSync(marks), []);

  await cli(installed, ["check", ".", "--lane=types", "--with=convex@1.27.0"]);
  assert.ok(readdirSync(marks).includes("tsc"), "without it, the marks are made");
  assertRefused(await cli(installed, ["check", ".", "--no-exec", "--lane=runtime"]), /checks only types/);
});
