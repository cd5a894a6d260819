// An install that takes files from another holds what npm alone would have put there.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { createPackageSource } from "../src/engine/installs/registry.ts";
import { packageFolder, startRegistry } from "./support/registry.ts";
import { installer } from "./support/stock-tsc.ts";

const registry = await startRegistry();
Object.assign(process.env, registry.env());
const version = "1.0.0";
const files = { "cli.js": "", ".internal/a.js": "" };
for (const name of ["needed", "native", "other"]) registry.publish({ name, version });
registry.publish({ name: "@own/kit", version, bin: "cli.js", dependencies: { needed: "1" } }, files);
registry.publish({ name: "compiler", version, optionalDependencies: { native: "1" } });

test("a release is unpacked once, and still gets its dependencies and its command", async () => {
  const pins = { "@own/kit": { version }, compiler: { version } };
  const first = await installer.ensure(pins);
  // With nothing in npm's own cache, unpacking would show as a download.
  Object.assign(process.env, { npm_config_cache: registry.env().npm_config_cache });
  registry.requests.length = 0;
  const { inventory, dir } = await installer.ensure({ ...pins, other: { version } });
  assert.deepEqual(Object.keys(inventory).sort(), [...Object.keys(first.inventory), "other/package.json"].sort());
  assert.ok(inventory["native/package.json"] && inventory["@own/kit/.internal/a.js"]);
  if (process.platform === "win32") return;
  assert.deepEqual(readdirSync(path.join(dir, "node_modules/.bin")), ["kit"]);
  assert.deepEqual(
    registry.requests.filter((each) => each.includes("kit/-/")),
    [],
  );
});

test("a candidate that takes another's place keeps its hidden folders", async () => {
  const { candidate } = createPackageSource({ offline: false });
  const install = async (code) =>
    installer.ensure({
      own: await candidate("own", `file:${packageFolder({ name: "own", version }, { ...files, "cli.js": code })}`),
    });
  const [byNpm, swapped] = [await install("1"), await install("2")];
  assert.deepEqual(Object.keys(swapped.inventory).sort(), Object.keys(byNpm.inventory).sort());
});
