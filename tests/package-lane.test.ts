import assert from "node:assert/strict";
import { test } from "node:test";
import { assertExit, cliWithReport, suiteWith } from "./support/cli.ts";
import { packageFolder } from "./support/registry.ts";

test("each fault of an entry point fails the test that names it, and no other entry point's", async () => {
  const entry = (name: string) => ({ types: `./${name}.d.ts`, default: `./${name}.js` });
  const library = packageFolder(
    {
      name: "library",
      version: "1.0.0",
      type: "module",
      bin: { library: "./command.js" },
      exports: Object.fromEntries(["sound", "absent", "hollow", "builtin"].map((name) => [`./${name}`, entry(name)])),
    },
    {
      ...Object.fromEntries(
        ["sound", "absent", "hollow", "builtin"].map((name) => [`${name}.d.ts`, "export declare const a: 1;"]),
      ),
      "sound.js": "export const a = 1;",
      "hollow.js": "export const b = 1;",
      "builtin.js": 'export { sep as a } from "node:path";',
      "command.js": '#!/usr/bin/env node\nthrow new Error("broken");',
    },
  );
  const manifest = { packages: { library: "*" }, entryPointsOf: ["library"] };
  const suite = suiteWith({ "fixtures/a/fixture.json": JSON.stringify(manifest) });
  const outcome = await cliWithReport(suite, ["run", "--lane=package", `--with=library@file:${library}`]);
  assertExit(outcome, 1);
  const failed = outcome.report.cells[0].tests.filter(({ status }) => status === "fail").map(({ id }) => id);
  assert.deepEqual(
    failed.map((id) => id.replace("package library", "")),
    [
      "/absent > loads by import, with all its values",
      "/absent > bundles for a browser",
      "/absent > bundles for Convex's runtime",
      "/hollow > loads by import, with all its values",
      "/builtin > bundles for a browser",
      "/builtin > bundles for Convex's runtime",
      " > passes publint",
      " > the command library starts",
    ],
  );
});
