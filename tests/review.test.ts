import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { writeTree } from "../src/support/files.ts";
import { cloneOf, commit, git, monorepo, remoteWith } from "./support/checkout.ts";
import { assertExit, assertRefused, cli, cliWithReport, folderWith } from "./support/cli.ts";
import { startRegistry } from "./support/registry.ts";

const types = (result = "string", more = "") =>
  `export declare class Logger { close(): void }\nexport declare class Socket { close(): void; ${more} }\nexport declare function read(): ${result};\n`;
const edit = (checkout: string, text: string) => writeTree(checkout, { "packages/lib/types.txt": text });
const narrow = ["--lane=api", "--flags=default"];

test("a branch is compared with its merge base, an addition passes, and an accepted break covers no other", async () => {
  const remote = remoteWith(monorepo(types()));
  const checkout = cloneOf(remote);
  git(checkout, "switch", "--create", "work");
  // What the default branch gained since is not missing from this one.
  commit(remote, { "packages/lib/types.txt": `${types()}export declare const later: 1;` });
  git(checkout, "fetch");
  edit(checkout, types("string", "ping(): void"));
  const stateOf = () => [
    readdirSync(checkout, { recursive: true }).sort(),
    readFileSync(path.join(checkout, ".git/index")),
    git(checkout, "for-each-ref"),
  ];
  const before = stateOf();

  const added = await cliWithReport(checkout, ["review"]);
  assertExit(added, 0);
  assert.deepEqual(
    added.report.findings.map(({ kind, level, subject }) => [kind, level, subject.name]),
    [["api-added", "note", "Socket.ping"]],
  );
  assert.match(added.stdout, /minor release of lib\. package\.json has 1\.2\.0, which is too low: use 1\.3\.0/);
  assert.deepEqual(stateOf(), before);

  const accept = path.join(
    folderWith({ "a.json": '{ "accepted": [{ "reason": "Old.", "changes": ["lib: x"] }] }' }),
    "a.json",
  );
  const review = (...more: string[]) => cli(checkout, ["review", ...narrow, `--accept=${accept}`, ...more]);
  edit(checkout, types("string | null"));
  const updated = await review("--update", "--reason=It may be <b>absent</b>, @all.", "--report=changelog");
  assertExit(updated, 0);
  assert.doesNotMatch(updated.stderr, /Building lib from origin/, "the base is kept");
  assert.match(updated.stderr, /1 added, 1 dropped/);
  assert.match(updated.stdout, /^## lib 2\.0\.0\n\n### Breaking\n\n- It may be &#60;b&#62;absent.*@&#8203;all/);

  edit(checkout, types("string | null", "ping(): void"));
  assertExit(await review(), 0);
  edit(checkout, types("number"));
  const other = await review();
  assertExit(other, 1);
  assert.match(other.stdout, /BREAKING lib: read/);
});

test("what cannot be reviewed gets a message that names the fix", async () => {
  const sound = monorepo(types());
  const failing = { "packages/lib/build.js": 'console.error("no such module"); process.exit(1);' };
  const remote = remoteWith({ "README.md": "" }, { ...sound, ...failing }, sound);
  const checkout = cloneOf(remote);
  const refused = async (folder: string, args: string[], message: RegExp, code = 2, env = {}) =>
    assertRefused(await cli(folder, ["review", ...narrow, ...args], env), message, code);

  await refused(folderWith(), [], /is not in a git checkout/);
  await refused(checkout, ["--against=--output=x"], /git knows no such ref\. Check its name/);
  await refused(cloneOf(remote, "--depth=1"), ["--against=HEAD~1"], /shallow\. Run `git fetch --unshallow`/);
  await refused(checkout, ["--against=HEAD~2"], /lib is new.*--against npm:latest/, 3);
  await refused(
    checkout,
    ["--against=HEAD~1"],
    /build lib from HEAD~1 at.*no such module.*Name a base that builds/s,
    3,
  );
  await refused(checkout, ["--against=npm:latest"], /lib has not been published/, 3, {
    npm_config_registry: (await startRegistry()).url,
  });
  writeTree(checkout, failing);
  await refused(checkout, [], /build lib from the working tree.*no such module.*Mend the build/s, 3);
  writeTree(checkout, { "packages/two/package.json": '{ "name": "two", "version": "1.0.0" }' });
  await refused(checkout, [], /several packages\. Review each by its folder: packages.lib, packages.two/);
});
