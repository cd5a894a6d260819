// The copies of a project's packages that the cache keeps between runs.
import assert from "node:assert/strict";
import { lstatSync, readdirSync, readFileSync, renameSync, symlinkSync, utimesSync, writeFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { withScratch } from "../src/engine/cache.ts";
import { listCache } from "../src/engine/cache-maintenance.ts";
import { copyPackages } from "../src/engine/project/kept-packages.ts";
import { listModules } from "../src/engine/project/listing.ts";
import { remove, writeTree } from "../src/support/files.ts";
import { folderWith } from "./support/cli.ts";

process.env.CONVEX_COMPAT_CACHE = folderWith();

const modulesIn = (base) => listModules([path.join(base, "node_modules"), path.join(base, "web/node_modules")]);
function contentOf(base) {
  const { folders, files, links } = modulesIn(base);
  const text = (file) => [path.relative(base, file), readFileSync(file, "utf8")];
  return [folders.map((each) => path.relative(base, each)), files.map(text), links.map(text)];
}

function copied(listing, from, share, use) {
  return withScratch(async (scratch) => {
    const to = path.join(scratch, "tree");
    await copyPackages(listing, { from, to, share }, scratch);
    return use(to);
  });
}
/** As a run does: one real copy, and hard links to it. */
const inCopy = (project, use) =>
  copied(modulesIn(project), project, false, (own) => copied(modulesIn(own), own, true, use));

function installed() {
  const project = folderWith({
    "node_modules/a/index.js": "one",
    "node_modules/a/lib/b.js": "two",
    "web/node_modules/c/index.js": "six",
  });
  symlinkSync("a/index.js", path.join(project, "node_modules/link"));
  // Yarn gives every file the same time.
  for (const file of modulesIn(project).files) utimesSync(file, 1, 1);
  return project;
}

test("files that did not change are not copied again", async () => {
  const project = installed();
  const times = (copy) => modulesIn(copy).files.map((file) => lstatSync(file, { bigint: true }).mtimeNs);
  const first = await inCopy(project, times);
  await new Promise((resolve) => setTimeout(resolve, 20));
  assert.deepEqual(await inCopy(project, times), first);
});

const changes = {
  "a file is rewritten": (base) => writeFileSync(path.join(base, "node_modules/a/index.js"), "longer"),
  "a file is replaced by one of the same size and time": (base) => {
    writeFileSync(path.join(base, "new"), "ten");
    utimesSync(path.join(base, "new"), 1, 1);
    renameSync(path.join(base, "new"), path.join(base, "node_modules/a/index.js"));
  },
  "a package is added": (base) => writeTree(base, { "node_modules/d/index.js": "new" }),
  "a node_modules is removed": (base) => remove(path.join(base, "node_modules")),
  "a folder becomes a file": (base) => {
    remove(path.join(base, "node_modules/a/lib"));
    writeTree(base, { "node_modules/a/lib": "file" });
  },
  "a link leads elsewhere": (base) => {
    remove(path.join(base, "node_modules/link"));
    symlinkSync("a/lib/b.js", path.join(base, "node_modules/link"));
  },
};

for (const [title, change] of Object.entries(changes)) {
  test(`the next copy equals the project when ${title}, in it or in the last copy`, async () => {
    const project = installed();
    const before = contentOf(project);
    await inCopy(project, change);
    assert.deepEqual([contentOf(project), await inCopy(project, contentOf)], [before, before]);
    change(project);
    assert.deepEqual(await inCopy(project, contentOf), contentOf(project));
  });
}

test("a link that a test leaves in a folder's place does not bring the project's packages into the cache", async () => {
  const project = installed();
  await inCopy(project, (copy) => {
    remove(path.join(copy, "web"));
    symlinkSync(path.join(project, "web"), path.join(copy, "web"), "junction");
  });
  assert.deepEqual(readdirSync(path.join(project, "web")), ["node_modules"]);
});

test("runs at the same time each get a whole copy, and the cache keeps those of one", async () => {
  const projects = [installed(), installed(), folderWith({ "node_modules/e/index.js": "other" }), installed()];
  assert.deepEqual(await Promise.all(projects.map((each) => inCopy(each, contentOf))), projects.map(contentOf));
  assert.ok(listCache().length <= 3);
});
