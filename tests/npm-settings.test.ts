// npm as people have it: three major releases, and the settings of their projects.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { chmodSync, existsSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import path from "node:path";
import { describe, test } from "node:test";
import { pathToFileURL } from "node:url";
import { npmCli } from "../bin/lib/npm.js";
import { createPackageSource } from "../src/engine/installs/registry.ts";
import { installWith } from "../src/engine/project/package-managers.ts";
import { assertExit, assertRefused, cli, cliWithReport, folderWith, launcher, start } from "./support/cli.ts";
import { npmMajors, withNpm } from "./support/npm-releases.ts";
import { packageFolder, packFolder, startRegistry } from "./support/registry.ts";
import { installer } from "./support/stock-tsc.ts";
import { startTinyWorld } from "./support/tiny-world.ts";

const { registry, suite } = await startTinyWorld();
const tinyConvex = {
  "index.d.ts": "export type One = 1;",
  "dist/cli.bundle.cjs": `const fs = require("node:fs");
    fs.mkdirSync("convex/_generated", { recursive: true });
    fs.writeFileSync("convex/_generated/api.d.ts", "export type Api = 1;");`,
};
registry.publish({ name: "convex", version: "3.0.0", published: new Date().toISOString() }, tinyConvex);

/** A repository whose scripts leave a mark. */
function gitDependency() {
  const mark = path.join(folderWith(), "mark");
  const run = "node mark.cjs";
  const manifest = { name: "from-git", version: "1.0.0", scripts: { prepare: run, prepack: run, postinstall: run } };
  const source = packageFolder(manifest, { "mark.cjs": `require("fs").writeFileSync(${JSON.stringify(mark)}, "")` });
  const git = (...args) =>
    execFileSync("git", ["-c", "user.name=t", "-c", "user.email=t@example.com", ...args], { cwd: source });
  git("init", "-q");
  git("add", ".");
  git("commit", "-qm", "Start");
  // Without the space that the other folders have, which not every manager takes in an address.
  const plain = `${path.dirname(source)}/${path.basename(source).slice(-6)}.git`;
  git("clone", "-q", "--bare", ".", plain);
  return { mark, spec: `git+${pathToFileURL(plain)}` };
}

const source = createPackageSource({ offline: false });

for (const major of npmMajors) {
  describe(`npm ${major}`, async () => {
    const npm = await withNpm(major);

    test("takes a candidate from a URL, and runs no script of its git dependency", async () => {
      const { mark, spec } = gitDependency();
      const candidate = packageFolder(
        { name: "convex", version: "1.4.0", dependencies: { "from-git": spec } },
        tinyConvex,
      );
      registry.tampered.set(`/candidate-${major}.tgz`, readFileSync(packFolder(candidate)));
      const env = { ...registry.env(), ...npm, npm_config_allow_git: "all" };
      assertExit(await cli(suite, ["--with", `convex@${registry.url}/candidate-${major}.tgz`], env), 0);
      assert.equal(existsSync(mark), false);
    });
  });
}

for (const [name, version] of [
  ["yarn", "1"],
  ["yarn", "4"],
  ["pnpm", "10"],
  ["bun", "latest"],
] as const) {
  test(`${name} ${version} runs no script of a git dependency`, async () => {
    const { mark, spec } = gitDependency();
    const root = packageFolder(
      { name: "app", version: "1.0.0", dependencies: { "from-git": spec } },
      { "yarn.lock": "" },
    );
    // Some refuse such a dependency, which is as safe.
    await installWith({ name, version, lockfile: undefined }, root, { installer, source, offline: false }).catch(
      (error) => assert.match(error.message, /from-git|git/),
    );
    assert.equal(existsSync(mark), false);
  });
}

test("min-release-age and before hold a release back, and are named where one is asked for", async () => {
  const versionUnder = async (setting: object) =>
    (await cliWithReport(suite, ["--with", "convex@latest"], { ...registry.env(), ...setting })).report.cells[0]
      .packages.convex;
  assert.equal(await versionUnder({}), "3.0.0");
  assert.equal(await versionUnder({ npm_config_min_release_age: "7" }), "2.0.0");
  const before = { ...registry.env(), npm_config_before: "2024-01-01" };
  assert.equal(await versionUnder(before), "2.0.0");
  const named = await cli(suite, ["--with", "convex@3.0.0"], before);
  assertExit(named, 3);
  assert.match(named.stdout, /newer than `min-release-age` or `before`/);
});

test("checked code brings its own registry, and its settings leave no mark on the install", async () => {
  registry.publish({ name: "a-peer", version: "1.0.0" }, { "index.d.ts": "export type Peer = 1;" });
  const user = { name: "user", version: "1.0.0", peerDependencies: { "a-peer": "*" } };
  registry.publish(user, { "index.d.ts": 'export type { Peer } from "a-peer";' });
  const code = folderWith({
    ".npmrc": `registry=${registry.url}\nlegacy-peer-deps=true\nomit=peer\n//${new URL(registry.url).host}/:_authToken=hunter2\n`,
    "a.ts": 'import type { Peer } from "user";\n// @ts-expect-error\nexport const two: Peer = 2;',
  });
  writeFileSync(path.join(suite, ".npmrc"), "registry=http://127.0.0.1:1\n");
  const args = ["check", path.join(code, "a.ts"), "--config", "matrix.json"];
  const outcome = await cliWithReport(suite, args, { ...registry.env(), npm_config_registry: undefined });
  assertExit(outcome, 0);
  assert.doesNotMatch(JSON.stringify(outcome), /hunter2/);
});

describe("an old Node", () => {
  const old = `data:text/javascript,Object.defineProperty(process.versions,"node",{value:"20.0.0"})`;
  // Without conda, and with our own server for nodejs.org.
  const folder = folderWith();
  for (const tool of ["tar", "gzip"])
    symlinkSync(execFileSync("which", [tool], { encoding: "utf8" }).trim(), path.join(folder, tool));
  const env = { PATH: folder, npm_execpath: npmCli(), NODEJS_ORG_MIRROR: `${registry.url}/dist` };
  const launch = () =>
    start(folderWith(), ["--version"], { ...registry.env(), ...env }, [process.execPath, "--import", old, launcher])
      .done;

  test("for which no newer one runs says which to install, and whose build it tried last", async () => {
    assertRefused(await launch(), /Install Node 24, or 22\.18 or later/, 3);
    registry.publish(
      { name: `node-${process.platform}-${process.arch}`, version: "24.0.0" },
      { "bin/node": "for another libc" },
    );
    assertRefused(await launch(), /not published by Node's makers.*Install Node 24, or 22\.18 or later.*musl/s, 3);
  });

  test("takes the makers' build, if its checksum is right", async () => {
    const build = folderWith({ "bin/node": "#!/bin/sh\necho from the makers\n" });
    chmodSync(path.join(build, "bin/node"), 0o755);
    const [name, bytes] = [`node-v24.0.0-${process.platform}-${process.arch}.tar.gz`, readFileSync(packFolder(build))];
    const serve = (file, content) => registry.tampered.set(`/dist/latest-v24.x/${file}`, Buffer.from(content));
    serve(name, bytes);
    serve("SHASUMS256.txt", `0  ${name}\n`);
    assertRefused(await launch(), /wrong checksum/, 3);
    serve("SHASUMS256.txt", `${createHash("sha256").update(bytes).digest("hex")}  ${name}\n`);
    const outcome = await launch();
    assert.deepEqual([outcome.stdout, outcome.stderr.includes("warning")], ["from the makers\n", false]);
  });
});

test("what came from the registry of one ~/.npmrc is not served under another", async () => {
  const other = await startRegistry();
  for (const [index, each] of [registry, other].entries())
    each.publish({ name: "@own/answer", version: "1.0.0" }, { "index.d.ts": `export type Answer = ${index};` });
  const code = folderWith({ "a.ts": 'import type { Answer } from "@own/answer";\nexport const answer: Answer = 0;' });
  const shared = registry.env();
  const under = ({ url }) =>
    cli(code, ["check", "a.ts", "--config", path.join(suite, "matrix.json")], {
      ...shared,
      HOME: folderWith({ ".npmrc": `@own:registry=${url}` }),
      npm_config_userconfig: undefined,
    });
  assertExit(await under(registry), 0);
  assertExit(await under(other), 1);
});
