import { existsSync, readdirSync } from "node:fs";
import path from "node:path";
import { z } from "zod";
import { UsageError } from "../support/errors.ts";
import { type FileTree, isDirectory, listFiles, readText, readTree } from "../support/files.ts";
import { noteInput } from "../support/inputs.ts";
import { assertKnown, suggest } from "../support/suggest.ts";
import type { Dialect } from "./dialects.ts";
import { fileHeader, type LaneName, packageName, range, selector } from "./fields.ts";
import { readJson } from "./read-json.ts";

/** As a pin, installs the release before the cell's convex under another name. */
export const previousConvex = "npm:convex@previous";

export const fixtureManifestSchema = z.strictObject({
  ...fileHeader,
  description: z.string().optional(),
  packages: z
    .record(packageName, range)
    .default({ "convex-test": "*" })
    .describe("The companions to install, and the versions (of convex too) outside which the fixture is skipped."),
  pins: z
    .record(packageName, z.union([z.literal(previousConvex), selector]))
    .default({})
    .describe("Versions that replace the matrix's axis."),
  profiles: z.array(z.string()).min(1).optional().describe("The profiles that run the fixture. By default, all."),
  flags: z.array(z.string()).min(1).optional().describe("The flag sets that can change its result. By default, all."),
  isolate: z.boolean().default(false).describe("Never share a program: for tests near the compiler's depth limits."),
  generate: z.string().optional().describe("A Node script in the fixture that writes more source before codegen."),
  entryPointsOf: z.array(packageName).min(1).optional().describe("The packages that the package lane checks."),
  nodeOnly: z
    .array(z.string())
    .optional()
    .describe("Their entry points that are not meant to be bundled. * stands for any text."),
  variables: z.record(z.string(), z.string()).optional().describe("Environment variables that modules read at import."),
});

export interface Fixture extends Omit<z.infer<typeof fixtureManifestSchema>, "$schema" | "formatVersion"> {
  name: string;
  /** Every file that a cell may read, by its path in reports. */
  files: FileTree;
  /** The files that codegen sees. */
  sources: string[];
  /** The folder that holds the functions folder, or "." */
  projectDir: string;
  /** Relative to `projectDir`. Null if there is nothing to generate. */
  functionsDir: string | null;
  /** For each lane that the fixture has, its test files and the other files that it reads. */
  lanes: Partial<Record<LaneName, { tests: string[]; helpers: string[] }>>;
  /** Generated files to use as they are, in place of running codegen. */
  generated?: FileTree;
  /** What its agreement lane generates. */
  dialects?: Dialect[];
  /** Set for someone else's code, which is judged as stock tools would judge it and not by the suite's rules. */
  foreign?: ForeignCode;
}

export interface ForeignCode {
  /** Workspace packages, by name: the folders among `files` that imports of them lead to. */
  links: Record<string, string>;
  /** The tsconfig's `paths`, relative to the fixture, for the runtime lane. */
  aliases: Record<string, string>;
}

const testKinds: Record<"types" | "tsd" | "runtime", { folder: string; suffix: RegExp }> = {
  types: { folder: "type-tests", suffix: /\.test-d\.tsx?$/ },
  tsd: { folder: "type-tests", suffix: /\.tsd\.ts$/ },
  runtime: { folder: "runtime-tests", suffix: /\.test\.tsx?$/ },
};

/** Beside the fixtures' own folders of tests, holds helpers for any of them to import. */
export const sharedFolder = "_shared";

const testNaming =
  "Tests are type-tests/<fixture>/*.test-d.ts, type-tests/<fixture>/*.tsd.ts or runtime-tests/<fixture>/*.test.ts.";

export function isCode(file: string): boolean {
  return /\.[cm]?[jt]sx?$/.test(file);
}

export function pickFiles(fixture: Fixture, files: string[]): FileTree {
  return Object.fromEntries(files.map((file) => [file, fixture.files[file] ?? ""]));
}

/** All that a cell of this lane can read. */
export function filesOfLane(fixture: Fixture, lane: LaneName): FileTree {
  const { tests = [], helpers = [] } = fixture.lanes[lane] ?? {};
  return pickFiles(fixture, [...fixture.sources, ...helpers, ...tests]);
}

function filesIn(root: string, folder: string): string[] {
  const files = listFiles(path.join(root, folder), ["node_modules", "_generated"]);
  return files.filter((file) => isCode(file) || file.endsWith(".json")).map((file) => `${folder}/${file}`);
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

export function readManifest(file: string, profiles?: string[]): z.infer<typeof fixtureManifestSchema> {
  if (!existsSync(file)) return fixtureManifestSchema.parse({});
  const { value, locate } = readJson(file, fixtureManifestSchema);
  if (profiles) assertKnown("profile", value.profiles ?? [], profiles, locate("profiles"));
  return value;
}

function readFixture(root: string, name: string, projectDir: string, profiles: string[]): Fixture {
  const manifest = readManifest(path.join(root, projectDir, "fixture.json"), profiles);
  const sources = filesIn(root, projectDir === "." ? "convex" : projectDir);
  if (projectDir === "." && existsSync(path.join(root, "convex.json"))) sources.push("convex.json");
  const lanes: Fixture["lanes"] = {};
  const others = new Set(sources);
  const allTests: string[] = [];
  for (const [lane, { folder, suffix }] of Object.entries(testKinds)) {
    const own = filesIn(root, `${folder}/${name}`);
    const text = own.map((file) => readText(path.join(root, file))).join();
    const files = [...own, ...(text.includes(`/${sharedFolder}/`) ? filesIn(root, `${folder}/${sharedFolder}`) : [])];
    const kinds = Object.values(testKinds).filter((kind) => kind.folder === folder);
    const helpers = files.filter((file) => !kinds.some((kind) => kind.suffix.test(file)));
    const tests = files.filter((file) => suffix.test(file));
    if (tests.length > 0) lanes[lane as LaneName] = { tests, helpers };
    for (const helper of helpers) others.add(helper);
    allTests.push(...tests);
  }
  const files = readTree(root, [...others, ...allTests]);
  const stray = [...others].find((file) => looksLikeTest(file, files[file] ?? ""));
  if (stray) throw new UsageError(`${stray} looks like a test but would never run. ${testNaming}`);
  if (manifest.entryPointsOf) lanes.package = { tests: [], helpers: [] };
  if (Object.keys(lanes).length === 0) throw new UsageError(`The fixture "${name}" has no tests. ${testNaming}`);

  const hasFunctions = manifest.generate !== undefined || isDirectory(path.join(root, projectDir, "convex"));
  return { ...manifest, name, files, sources, projectDir, functionsDir: hasFunctions ? "convex" : null, lanes };
}

function looksLikeTest(file: string, text: string): boolean {
  return /\.(test|spec|tsd)(-d)?\.[cm]?[jt]sx?$/.test(file) || (isCode(file) && /^(test|it|describe)[.(]/m.test(text));
}
