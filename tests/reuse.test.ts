// An install that takes packages from earlier ones holds what npm would have installed without them.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { mapValues } from "../src/support/collections.ts";
import { npmMajors, withNpm } from "./support/npm-releases.ts";
import { startRegistry } from "./support/registry.ts";
import { installer } from "./support/stock-tsc.ts";

const npms = await Promise.all(npmMajors.map(withNpm));
const registry = await startRegistry();
let worlds = 0;

/** Publishes releases in a scope that no cache has seen. Names are given and returned without it. */
function world(releases: Record<string, object>, env: object = {}) {
  const scope = `@reuse-${Date.now()}-${worlds++}/`;
  const scoped = (record = {}) =>
    Object.fromEntries(Object.entries(record).map(([name, value]) => [scope + name, value]));
  for (const [release, { bin, published, ...lists }] of Object.entries(releases)) {
    const [name, version] = release.split("@");
    registry.publish(
      { name: scope + name, version, bin, published, ...mapValues(lists, scoped) },
      { "main.js": release },
    );
  }
  async function install(...wanted: string[]) {
    const { CONVEX_COMPAT_CACHE: _shared, ...emptyNpm } = registry.env();
    Object.assign(process.env, emptyNpm, env);
    registry.requests.length = 0;
    const pins = Object.fromEntries(wanted.map((each) => [each.split("@")[0], { version: each.split("@")[1] }]));
    const { dir, inventory } = await installer.ensure(scoped(pins));
    const mains = Object.keys(inventory).filter((file) => file.endsWith("/main.js"));
    const files = mains.map((file) => path.join(dir, "node_modules", file));
    const fetched = registry.requests.filter((each) => each.endsWith(".tgz")).map((each) => each.split("/")[2]);
    return { files, held: files.map((file) => readFileSync(file, "utf8")).sort(), fetched: fetched.sort() };
  }
  return install;
}

const needsLeaf = (range: string) => ({ dependencies: { leaf: range } });
const leaves = { "leaf@1.0.0": {}, "leaf@1.1.0": {} };

for (const [index, major] of npmMajors.entries()) {
  test(`npm ${major} fetches only what is new, adds missing peers, and gets nothing else of the donor`, async () => {
    const install = world(
      {
        "tool@1.0.0": {
          ...needsLeaf("^1"),
          peerDependencies: { host: "*", bystander: "*" },
          peerDependenciesMeta: { bystander: { optional: true } },
          bin: { tool: "main.js" },
        },
        "brings@1.0.0": { dependencies: { bystander: "*" } },
        "leaf@1.0.0": { peerDependencies: { tree: "*" } },
        ...Object.fromEntries(["host", "tree", "bystander", "new"].map((name) => [`${name}@1.0.0`, {}])),
      },
      npms[index],
    );
    await install("tool@1.0.0", "host@1.0.0", "brings@1.0.0");
    const { held, fetched } = await install("tool@1.0.0", "new@1.0.0");
    assert.deepEqual(held, ["host@1.0.0", "leaf@1.0.0", "new@1.0.0", "tool@1.0.0", "tree@1.0.0"]);
    assert.deepEqual(fetched, ["host", "new"]);
  });
}

for (const [cause, neighbour] of [
  ["a pin", "leaf@1.0.0"],
  ["another package", "narrow@1.0.0"],
]) {
  test(`a dependency that ${cause} held back is not passed on`, async () => {
    const install = world({ ...leaves, "wide@1.0.0": needsLeaf("^1"), "narrow@1.0.0": needsLeaf("~1.0.0") });
    assert.ok(!(await install("wide@1.0.0", neighbour)).held.includes("leaf@1.1.0"));
    assert.deepEqual((await install("wide@1.0.0")).held, ["leaf@1.1.0", "wide@1.0.0"]);
  });
}

test("a pin on a dependency leaves one copy of it, and nothing that the other release brought", async () => {
  const install = world(
    {
      "leaf@1.0.0": { peerDependencies: { twig: "*" }, peerDependenciesMeta: { twig: { optional: true } } },
      "leaf@1.1.0": { dependencies: { twig: "*" } },
      "twig@1.0.0": {},
      "wide@1.0.0": needsLeaf("^1"),
    },
    npms[0],
  );
  await install("wide@1.0.0");
  assert.deepEqual((await install("wide@1.0.0", "leaf@1.0.0")).held, ["leaf@1.0.0", "wide@1.0.0"]);
});

test("a dependency that is too new for a newcomer does not stay as a second copy", async () => {
  const install = world({ ...leaves, "wide@1.0.0": needsLeaf("^1"), "narrow@1.0.0": needsLeaf("~1.0.0") });
  await install("wide@1.0.0");
  assert.deepEqual((await install("wide@1.0.0", "narrow@1.0.0")).held, ["leaf@1.0.0", "narrow@1.0.0", "wide@1.0.0"]);
});

test("packages that need different releases of one dependency each get theirs", async () => {
  const install = world({ ...leaves, "old@1.0.0": needsLeaf("1.0.0"), "young@1.0.0": needsLeaf("1.1.0") });
  await install("old@1.0.0");
  await install("young@1.0.0");
  const { held, fetched } = await install("old@1.0.0", "young@1.0.0");
  assert.deepEqual(fetched, ["leaf", "young"]);
  assert.deepEqual(held, ["leaf@1.0.0", "leaf@1.1.0", "old@1.0.0", "young@1.0.0"]);
});

test("a dependency that `before` held back is not passed on", async () => {
  const env = { npm_config_before: "2021-01-01" };
  const releases = { "leaf@1.1.0": { published: "2022-01-01" }, "wide@1.0.0": needsLeaf("^1"), "other@1.0.0": {} };
  const install = world({ ...leaves, ...releases }, env);
  assert.ok((await install("wide@1.0.0", "other@1.0.0")).held.includes("leaf@1.0.0"));
  env.npm_config_before = "2023-01-01";
  assert.deepEqual((await install("wide@1.0.0")).held, ["leaf@1.1.0", "wide@1.0.0"]);
});

test("a damaged install lends nothing", async () => {
  const install = world({ ...leaves, "other@1.0.0": {} });
  writeFileSync((await install("leaf@1.0.0")).files[0], "damaged");
  assert.deepEqual((await install("leaf@1.0.0", "other@1.0.0")).held, ["leaf@1.0.0", "other@1.0.0"]);
});
