// What `check` prints to install has been installed, and is what was checked.

import assert from "node:assert/strict";
import { existsSync, readFileSync, symlinkSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { graftPackages } from "../src/engine/project/graft.ts";
import { runInstallLine } from "../src/engine/project/install-line.ts";
import { assertExit, cliWithReport, folderWith } from "./support/cli.ts";
import { json } from "./support/projects.ts";
import { startRegistry } from "./support/registry.ts";
import { tsconfig } from "./support/shop.ts";

async function checkWith(registry, dependencies, ...args) {
  const folder = folderWith({
    ".npmrc": `@own:registry=${registry.url}`,
    "package.json": json({ type: "module", dependencies: { convex: "1.27.0", ...dependencies } }),
    "tsconfig.json": tsconfig(),
    "a.ts": 'import { value } from "@own/kit";\nexport const one: 1 = value;',
  });
  const run = await cliWithReport(folder, ["check", ".", ...args]);
  return { ...run, ...run.report.comparison.project };
}
const constant = (type) => ({ "index.d.ts": `export declare const value: ${type};` });

test("a package whose range refuses the upgrade is named, and the newest release that it takes is advised", async () => {
  const registry = await startRegistry();
  for (const [version, node] of Object.entries({ "1.0.0": ">=18", "1.1.0": ">=18", "2.0.0": ">=22" }))
    registry.publish({ name: "@own/kit", version, engines: { node } }, constant(1));
  registry.publish({ name: "@own/plugin", version: "1.0.0", peerDependencies: { "@own/kit": "^1" } }, {});
  const run = await checkWith(registry, { "@own/kit": "1.0.0", "@own/plugin": "1.0.0" }, "--with=@own/kit@2.0.0");
  assertExit(run, 1);
  assert.match(run.stdout, /The upgrade does not install, since it is refused by @own\/plugin/);
  assert.match(run.stdout, /@own\/kit 2\.0\.0 needs Node >=22, up from >=18/);
  assert.deepEqual(run.advice.install.commands, [["npm", "install", "--save-exact", "@own/kit@1.1.0"]]);
  assert.doesNotMatch(run.stdout, /\b(cell|lane|fixture)s?\b/);
});

test("a peer that the package manager moves is in the tree that is checked", async () => {
  const registry = await startRegistry();
  for (const major of [1, 2]) {
    registry.publish({ name: "@own/core", version: `${major}.0.0` }, constant(major));
    const files = { "index.d.ts": 'export * from "@own/core";' };
    registry.publish(
      { name: "@own/kit", version: `${major}.0.0`, peerDependencies: { "@own/core": `^${major}` } },
      files,
    );
  }
  const run = await checkWith(registry, { "@own/kit": "1.0.0" }, "--with=@own/kit@2.0.0", "--no-advice");
  assert.match(run.stdout, /The upgrade breaks 1 file: a\.ts/);
  assert.doesNotMatch(run.stdout, /\b(cell|lane|fixture)s?\b/);
});

test("a project whose peers conflict today gets the flag that it needs, unless the upgrade ends that", async () => {
  const registry = await startRegistry();
  for (const version of ["1.0.0", "2.0.0", "3.0.0"]) registry.publish({ name: "@own/kit", version });
  registry.publish({ name: "@own/plugin", version: "1.0.0", peerDependencies: { "@own/kit": "^3" } });
  const lineTo = async (version) => {
    const root = folderWith({
      ".npmrc": `@own:registry=${registry.url}`,
      "package.json": json({ dependencies: { "@own/kit": "1.0.0", "@own/plugin": "1.0.0" } }),
    });
    const places = { root, cwd: root, manifests: [path.join(root, "package.json")] };
    const line = { commands: [["npm", "install", `@own/kit@${version}`]] };
    return (await runInstallLine({ name: "npm", version: "latest" }, line, places, {})).commands.flat().join(" ");
  };
  assert.equal(await lineTo("2.0.0"), "npm install @own/kit@2.0.0 --legacy-peer-deps");
  assert.equal(await lineTo("3.0.0"), "npm install @own/kit@3.0.0");
});

test("a copy takes what another install changes, and keeps its own of the rest", async () => {
  const at = (folder, version, more = {}) => ({ [`node_modules/${folder}/package.json`]: json({ version }), ...more });
  const to = folderWith({
    ...at("patched", "1", { "node_modules/patched/a.js": "patched" }),
    ...{
      ...at("@s/moved", "1"),
      ...at("patched/node_modules/hoisted", "1"),
      ...at("handmade", "1"),
      ...at("linked", "1"),
    },
  });
  const from = folderWith({
    ...at("patched", "1", { "node_modules/patched/a.js": "stock" }),
    ...{ ...at("@s/moved", "2"), ...at("hoisted", "2"), ...at(".pnpm/linked@2/node_modules/linked", "2") },
  });
  symlinkSync(
    path.join(from, "node_modules/.pnpm/linked@2/node_modules/linked"),
    path.join(from, "node_modules/linked"),
    "junction",
  );
  await graftPackages([path.join(from, "node_modules")], from, to);
  const read = (file) => readFileSync(path.join(to, "node_modules", file), "utf8");
  const versions = ["@s/moved", "hoisted", "linked", "handmade"].map(
    (name) => JSON.parse(read(`${name}/package.json`)).version,
  );
  assert.deepEqual([read("patched/a.js"), ...versions], ["patched", "2", "2", "2", "1"]);
  assert.equal(existsSync(path.join(to, "node_modules/patched/node_modules/hoisted")), false);
});
