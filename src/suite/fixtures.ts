import { existsSync } from "node:fs";
import path from "node:path";
import { z } from "zod";
import { mapValues } from "../support/collections.ts";
import { type FileTree, readBytes } from "../support/files.ts";
import { assertKnown } from "../support/suggest.ts";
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
    .describe(
      "The companions to install, and the versions (of convex too) outside which the fixture is skipped. convex-test is added if a test imports it.",
    ),
  pins: z
    .record(packageName, z.union([z.literal(previousConvex), selector]))
    .default({})
    .describe("Versions that replace the matrix's axis."),
  profiles: z.array(z.string()).min(1).optional().describe("The profiles that run the fixture. By default, all."),
  flags: z.array(z.string()).min(1).optional().describe("The flag sets that can change its result. By default, all."),
  isolate: z.boolean().default(false).describe("Never share a program: for tests near the compiler's depth limits."),
  readsDeclarations: z
    .boolean()
    .optional()
    .describe("Its runtime tests read the packages' types, so a change to those runs them again."),
  generate: z.string().optional().describe("A Node script in the fixture that writes more source before codegen."),
  entryPointsOf: z.array(packageName).min(1).optional().describe("The packages that the package lane checks."),
  nodeOnly: z
    .array(z.string())
    .optional()
    .describe("Their entry points that are not meant to be bundled. * stands for any text."),
  variables: z.record(z.string(), z.string()).optional().describe("Environment variables that modules read at import."),
});

export interface Fixture extends Omit<z.infer<typeof fixtureManifestSchema>, "$schema" | "formatVersion"> {
  /** None of its code may be executed, so its modules are not loaded for codegen. */
  isInert?: boolean;
  name: string;
  /** Every file that a cell may read, by its path in reports. */
  files: FileTree;
  /** The files that codegen sees. */
  sources: string[];
  /** The folder that holds the functions folder, or "." */
  projectDir: string;
  /** Relative to `projectDir`. Null if there is nothing to generate. */
  functionsDir: string | null;
  /** For each lane that the fixture has, its test files and the other code that it reads. */
  lanes: Partial<Record<LaneName, { tests: string[]; helpers: string[]; data?: Base64Tree }>>;
  /** The tests that are refused if they could pass unchecked. Others mean what they mean to stock tools. */
  strictTests: string[];
  /** Whether the types lane compiles all the sources, or only those that its tests import. */
  compilesSources: boolean;
  /** Generated files to use as they are, in place of running codegen. */
  generated?: FileTree;
  /** What its agreement lane generates. */
  dialects?: Dialect[];
  /** Workspace packages, by name: the folders among `files` that imports of them lead to. */
  links?: Record<string, string>;
  /** A tsconfig's `paths`, relative to the fixture, for the runtime lane. */
  aliases?: Record<string, string>;
  /** Keeps packages that are unrelated to convex out of the ids of cells. */
  hasManyPackages?: boolean;
  /** A runtime test fails only if it fails twice. */
  mayBeFlaky?: boolean;
  /** The package lane only loads the entry points in Node. */
  onlyLoads?: boolean;
  /** Its code is not the user's to change, so it gets no advice. */
  isReadOnly?: boolean;
  /** The published package, as NAME@VERSION, that reports name in place of the fixture. */
  dependent?: string;
  /** Why none of its cells can run. */
  problem?: string;
}

/** Snapshots and data files, which need not be text. */
export type Base64Tree = Record<string, string>;

/** Beside the fixtures' own folders of tests, holds helpers for any of them to import. */
export const sharedFolder = "_shared";

export function isCode(file: string): boolean {
  return /\.[cm]?[jt]sx?$/.test(file);
}

/** The start of a fixture that is made from someone's code, and not read from a suite. */
export function blankFixture(name: string): Fixture {
  return {
    ...fixtureManifestSchema.parse({ packages: {} }),
    name,
    files: {},
    sources: [],
    projectDir: ".",
    functionsDir: null,
    lanes: {},
    strictTests: [],
    compilesSources: false,
  };
}

export function pickFiles(fixture: Fixture, files: string[]): FileTree {
  return Object.fromEntries(files.map((file) => [file, fixture.files[file] ?? ""]));
}

/** All that a cell of this lane can read. */
export function filesOfLane(fixture: Fixture, lane: LaneName): FileTree {
  const { tests = [], helpers = [] } = fixture.lanes[lane] ?? {};
  return pickFiles(fixture, [...fixture.sources, ...helpers, ...tests]);
}

/** For searching what a lane's code names. */
export const textOfLane = (fixture: Fixture, lane: LaneName): string =>
  Object.values(filesOfLane(fixture, lane)).join("\n");

export function readData(root: string, files: string[]): Base64Tree {
  return Object.fromEntries(files.map((file) => [file, readBytes(path.join(root, file)).toString("base64")]));
}

export function dataOfLane(fixture: Fixture, lane: LaneName): Record<string, Buffer> {
  return mapValues(fixture.lanes[lane]?.data ?? {}, (text) => Buffer.from(text, "base64"));
}

export function readManifest(file: string, profiles?: string[]): z.infer<typeof fixtureManifestSchema> {
  if (!existsSync(file)) return fixtureManifestSchema.parse({});
  const { value, locate } = readJson(file, fixtureManifestSchema);
  if (profiles) assertKnown("profile", value.profiles ?? [], profiles, locate("profiles"));
  return value;
}
