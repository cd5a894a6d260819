// Finds a suite's fixtures and tests among its folders.
import { existsSync, readdirSync } from "node:fs";
import path from "node:path";
import { distance } from "fastest-levenshtein";
import { globSync } from "tinyglobby";
import { unique } from "../support/collections.ts";
import { UsageError } from "../support/errors.ts";
import {
  displayPath,
  type FileTree,
  isDirectory,
  listFiles,
  readText,
  readTree,
  relativePath,
} from "../support/files.ts";
import { noteInput } from "../support/inputs.ts";
import { ancestorsOf, isInside } from "../support/paths.ts";
import { suggest } from "../support/suggest.ts";
import type { LaneName } from "./fields.ts";
import { type Fixture, isCode, readData, readManifest, sharedFolder } from "./fixtures.ts";
import { createImportFollower } from "./imports.ts";

const testKinds: Record<"types" | "tsd" | "runtime", { folder: string; suffix: RegExp }> = {
  types: { folder: "type-tests", suffix: /\.test-d\.tsx?$/ },
  tsd: { folder: "type-tests", suffix: /\.tsd\.ts$/ },
  runtime: { folder: "runtime-tests", suffix: /\.test\.tsx?$/ },
};
const testFolders = ["type-tests", "runtime-tests"];
const anyTestName = /\.(test|spec|tsd)(-d)?\.[cm]?[jt]sx?$/;

const testNaming =
  "Tests are type-tests/<fixture>/*.test-d.ts, type-tests/<fixture>/*.tsd.ts or runtime-tests/<fixture>/*.test.ts.";

function allFilesIn(root: string, folder: string): string[] {
  return listFiles(path.join(root, folder), ["node_modules", "_generated"]).map((file) => `${folder}/${file}`);
}

function isModule(file: string): boolean {
  return isCode(file) || file.endsWith(".json");
}

function filesIn(root: string, folder: string): string[] {
  return allFilesIn(root, folder).filter(isModule);
}

/** Finds the fixtures of a suite, and refuses a layout in which a test would never run. */
export function readFixtures(root: string, profiles: string[]): Fixture[] {
  const folder = path.join(root, "fixtures");
  noteInput("fixtures", folder, () => readdirSync(folder).join("\n"));
  const names = isDirectory(folder) ? readdirSync(folder).filter((name) => isFixtureFolder(folder, name)) : [];
  const projectDirs = new Map(names.sort().map((name) => [name, `fixtures/${name}`]));
  const hasAppTests = ["type-tests/app", "runtime-tests/app"].some((tests) => isDirectory(path.join(root, tests)));
  if (isDirectory(path.join(root, "convex"))) {
    if (projectDirs.has("app")) throw new UsageError('The name "app" belongs to convex/. Rename fixtures/app.');
    projectDirs.set("app", ".");
  } else if (hasAppTests && !projectDirs.has("app")) {
    throw new UsageError('The tests of "app" need a convex/ folder beside matrix.json.');
  }
  if (projectDirs.size === 0) throw new UsageError("The suite has no fixtures. Add convex/ or fixtures/<name>/.");

  for (const file of [...filesIn(root, "type-tests"), ...filesIn(root, "runtime-tests")].filter(isCode)) {
    const [, owner = "", rest] = file.split("/");
    if (rest === undefined) throw new UsageError(`${file} would never run. ${testNaming}`);
    if (projectDirs.has(owner) || (owner === sharedFolder && !looksLikeTest(file, readText(path.join(root, file)))))
      continue;
    const hint = suggest(owner, [...projectDirs.keys()]);
    throw new UsageError(`${file} would never run: there is no fixture "${owner}". ${hint}`);
  }
  return [...projectDirs.keys()].sort().map((name) => readFixture(root, name, projectDirs.get(name) ?? ".", profiles));
}

function isFixtureFolder(parent: string, name: string): boolean {
  return !name.startsWith(".") && name !== "node_modules" && isDirectory(path.join(parent, name));
}

/** The files that these import from elsewhere in the suite's folder, such as code shared with a frontend. */
function importedFromElsewhere(root: string, starts: string[], known: FileTree): string[] {
  const bare = (file: string): string => file.replace(/(\.d)?\.([cm]?[jt]sx?|json)$/, "");
  const names = new Set(Object.keys(known).map(bare));
  const leaves = (file: string): boolean =>
    [...(known[file] ?? "").matchAll(/(?:from|import|require)\s*\(?\s*["'](\.[^"']*)["']/g)].some(
      ([, specifier = ""]) => {
        const target = path.posix.join(file, "..", specifier);
        // A folder that does not exist yet is a script's to generate.
        return !target.includes("_generated") && !names.has(bare(target)) && existsSync(path.join(root, target, ".."));
      },
    );
  // Following imports loads a compiler, which most runs can do without.
  const leaving = starts.filter(leaves).map((file) => path.join(root, file));
  const reached = leaving.length > 0 ? [...createImportFollower({})(leaving).files] : [];
  const outside = reached.find((file) => !isInside(root, file));
  if (outside) {
    throw new UsageError(
      `${displayPath(outside)} is imported from outside the suite. Move matrix.json up, or use \`convex-compat check\`.`,
    );
  }
  const files = reached.map((file) => relativePath(root, file));
  return files.filter((file) => !Object.hasOwn(known, file) && !file.includes("_generated/")).sort();
}

function readFixture(root: string, name: string, projectDir: string, profiles: string[]): Fixture {
  const manifest = readManifest(path.join(root, projectDir, "fixture.json"), profiles);
  const home = projectDir === "." ? "convex" : projectDir;
  const files = readTree(root, filesIn(root, home));
  if (projectDir === "." && existsSync(path.join(root, "convex.json")))
    Object.assign(files, readTree(root, ["convex.json"]));
  // Convex's docs keep tests, and the module that sets them up, among the functions.
  const appTests = Object.keys(files).filter((file) => /(^|\/)convex\/.*\.(test|spec)\.[cm]?[jt]sx?$/.test(file));
  const isSetup = (file: string): boolean =>
    /import\.meta\.glob|from ["'](vitest|convex-test)["']/.test(files[file] ?? "");
  const appHelpers = Object.keys(files).filter((file) => !anyTestName.test(file) && isSetup(file));
  const sources = Object.keys(files).filter((file) => ![...appTests, ...appHelpers].includes(file));
  sources.push(...importedFromElsewhere(root, sources, files));
  Object.assign(files, readTree(root, sources));

  const lanes: Fixture["lanes"] = {};
  const strictTests: string[] = [];
  const others = [...sources];
  for (const [lane, { folder, suffix }] of Object.entries(testKinds)) {
    const own = readTree(root, filesIn(root, `${folder}/${name}`));
    const usesShared = Object.values(own).some((text) => text.includes(`/${sharedFolder}/`));
    if (usesShared) Object.assign(own, readTree(root, filesIn(root, `${folder}/${sharedFolder}`)));
    Object.assign(files, own);
    const kinds = Object.values(testKinds).filter((kind) => kind.folder === folder);
    const helpers = Object.keys(own).filter((file) => !kinds.some((kind) => kind.suffix.test(file)));
    const tests = Object.keys(own).filter((file) => suffix.test(file));
    others.push(...helpers);
    strictTests.push(...tests);
    if (lane === "runtime") {
      tests.push(...appTests);
      helpers.push(...appHelpers);
    }
    const known = Object.fromEntries([...sources, ...helpers, ...tests].map((file) => [file, files[file] ?? ""]));
    helpers.push(...importedFromElsewhere(root, [...helpers, ...tests], known));
    Object.assign(files, readTree(root, helpers));
    const hasCode = lane === "types" && [...sources, ...helpers].some((file) => /\.[cm]?tsx?$/.test(file));
    if (tests.length > 0 || hasCode) lanes[lane as LaneName] = { tests, helpers };
  }
  if (lanes.runtime) {
    const beside = [home, `runtime-tests/${name}`].flatMap((folder) => allFilesIn(root, folder));
    lanes.runtime.data = readData(
      root,
      beside.filter((file) => !isModule(file)),
    );
  }
  const stray = others.find((file) => looksLikeTest(file, files[file] ?? ""));
  if (stray) throw new UsageError(`${stray} looks like a test but would never run. ${testNaming}`);
  if (manifest.entryPointsOf) lanes.package = { tests: [], helpers: [] };
  else if (strictTests.length + appTests.length === 0) {
    throw new UsageError(`The fixture "${name}" has no tests. ${testNaming}`);
  }

  const needsConvexTest = Object.values(files).some((text) => /from ["']convex-test["']/.test(text));
  const hasFunctions = manifest.generate !== undefined || isDirectory(path.join(root, projectDir, "convex"));
  return {
    ...manifest,
    packages: {
      ...manifest.packages,
      ...(needsConvexTest && { "convex-test": manifest.packages["convex-test"] ?? "*" }),
    },
    name,
    files,
    sources: unique(sources),
    projectDir,
    functionsDir: hasFunctions ? "convex" : null,
    lanes,
    strictTests,
    compilesSources: true,
  };
}

function looksLikeTest(file: string, text: string): boolean {
  return anyTestName.test(file) || (isCode(file) && /^(test|it|describe)[.(]/m.test(text));
}

/** Refuses a test of ours that lies outside the folders that are read. A project's own tests are left alone. */
export function refuseStrayTests(root: string): void {
  const ignore = ["**/node_modules/**", ...[...testFolders, "fixtures", "convex", "dist"].map((name) => `${name}/**`)];
  const isRepro = (folder: string): boolean =>
    folder.length > root.length &&
    ["convex", "matrix.json", "fixture.json", "package.json"].some((name) => existsSync(path.join(folder, name)));
  for (const file of globSync("**/*.{test,test-d,tsd}.{ts,tsx}", { cwd: root, ignore }).sort()) {
    const top = file.split("/")[0] ?? "";
    const meant = testFolders.find((folder) => distance(folder, top.toLowerCase()) <= 2);
    if (meant) throw new UsageError(`${file} would never run. Rename ${top}/ to ${meant}/.`);
    if (testKinds.runtime.suffix.test(file) || ancestorsOf(path.dirname(path.join(root, file))).some(isRepro)) continue;
    if (/from ["'](convex-compat\/|tsd["'])/.test(readText(path.join(root, file)))) {
      throw new UsageError(`${file} would never run. ${testNaming}`);
    }
  }
}
