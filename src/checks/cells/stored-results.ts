// A result is stored under two keys. One names the installs, and is known before anything is installed or generated.
// The other names only what the compiler read, and so serves every candidate and release in which that is the same.
import path from "node:path";
import { readAnswer, storeAnswer } from "../../engine/cache.ts";
import { assertionsDigest, harnessDigest } from "../../engine/harness-digest.ts";
import { type Footprint, footprintDigest, footprintOf } from "../../engine/installs/footprint.ts";
import type { Install, Installer } from "../../engine/installs/install.ts";
import type { OutlinedFixture } from "../../engine/outlines.ts";
import { unmetNeeds } from "../../suite/conditions.ts";
import type { LaneName } from "../../suite/fields.ts";
import { filesOfLane } from "../../suite/fixtures.ts";
import type { Cell } from "../../suite/plan/cells.ts";
import { remember, unique } from "../../support/collections.ts";
import { relativePath } from "../../support/files.ts";
import { hashData } from "../../support/hash.ts";
import { isInside } from "../../support/paths.ts";
import type { CellResult, StagedCell } from "./lane.ts";

export interface ResultStore {
  read(cell: Cell): CellResult | undefined;
  write(cell: Cell, result: CellResult): void;
  readByInput(staged: Omit<StagedCell, "dir">, install: Install): CellResult | undefined;
  /** `files` are all that the compiler read. */
  writeByInput(staged: StagedCell, install: Install, toolDir: string, files: string[], result: CellResult): void;
}

/** How many footprints of one cell are remembered. */
const maxFootprints = 24;

export function storeResult(key: string, result: CellResult): void {
  // An error, a gap or a timeout may not happen again.
  if (!result.error && !result.gaps?.length && !result.tests.some((test) => test.status === "error"))
    storeAnswer(key, result);
}

const laneFolders: Partial<Record<LaneName, string>> = { agreement: "types-vs-runtime", inspect: "inferred-types" };

function laneDigest(lane: LaneName): string[] {
  const shared = [
    "checks/cells/run-cells!",
    "checks/cells/stored-results",
    "checks/push/codegen-result",
    "engine/outlines",
    "engine/worker-pool",
    "engine/installs/stage",
  ];
  return [harnessDigest(`checks/${laneFolders[lane] ?? lane}/lane`, ...shared), assertionsDigest()];
}

export function createResultStore(
  installer: Installer,
  fixtureOf: (cell: Cell) => OutlinedFixture,
  isolate: boolean,
): ResultStore {
  const inputDigests = new Map<string, string>();
  const footprintDigests = new Map<string, string | undefined>();

  /** All that decides a result, other than the package set. */
  function settingOf(cell: Cell): unknown[] {
    const input = remember(inputDigests, `${cell.fixture} ${cell.lane}`, () => {
      const fixture = fixtureOf(cell);
      const { files: _ofAllLanes, outlines: _derived, lanes, ...settings } = fixture;
      return hashData([settings, lanes[cell.lane], filesOfLane(fixture, cell.lane)]);
    });
    const { lane, flags, compilerOptions, generation } = cell;
    return [
      laneDigest(lane),
      process.versions.node,
      isolate,
      installer.stored(cell.tool)?.digest,
      input,
      lane,
      flags,
      compilerOptions,
      generation,
    ];
  }

  function keyOf(cell: Cell): string | undefined {
    const set = installer.stored(cell.set);
    if (!set || !installer.stored(cell.tool)) return undefined;
    const packages = cell.lane === "runtime" && !fixtureOf(cell).readsDeclarations ? set.codeDigest : set.digest;
    return hashData([settingOf(cell), packages, harnessDigest("checks/push/fixture-codegen")]);
  }

  /** The key of the list of footprints. Versions matter only through the tests that they rule out. */
  function listKeyOf({ cell, fixture, generated }: Omit<StagedCell, "dir">): string {
    const skips = Object.values(fixture.outlines).flatMap((outline) =>
      [outline, ...outline.tests, ...outline.groups].map(({ needs }) => unmetNeeds(needs, cell)),
    );
    return hashData([settingOf(cell), generated, skips]);
  }

  function inputKeyOf(listKey: string, install: Install, footprintKey: string): string {
    const digest = remember(footprintDigests, install.dir + footprintKey, () => {
      const footprint = readAnswer<Footprint>(footprintKey);
      return footprint && footprintDigest(install, footprint);
    });
    return hashData([listKey, footprintKey, digest ?? install.digest]);
  }

  return {
    read(cell) {
      const key = keyOf(cell);
      return key === undefined ? undefined : readAnswer<CellResult>(key);
    },
    write(cell, result) {
      const key = keyOf(cell);
      if (key !== undefined) storeResult(key, result);
    },
    readByInput(staged, install) {
      const listKey = listKeyOf(staged);
      const footprintKeys = readAnswer<string[]>(listKey) ?? [];
      return footprintKeys
        .values()
        .map((each) => readAnswer<CellResult>(inputKeyOf(listKey, install, each)))
        .find(Boolean);
    },
    writeByInput(staged, install, toolDir, files, result) {
      const { cell, fixture, generated, dir } = staged;
      const {
        paths,
        baseUrl,
        rootDirs,
        moduleSuffixes,
        typeRoots,
        jsxImportSource = "react",
        types = [],
      } = cell.compilerOptions ?? {};
      const modules = path.join(install.dir, "node_modules");
      const isFollowed = (file: string): boolean =>
        [modules, toolDir, path.dirname(dir)].some((folder) => isInside(folder, file));
      // These options make the compiler try names that a footprint does not know of.
      if (paths || baseUrl || rootDirs || moduleSuffixes || typeRoots || !files.every(isFollowed)) return;
      const library = files.filter((file) => isInside(modules, file)).map((file) => relativePath(modules, file));
      const implicit = [
        `${jsxImportSource}/jsx-runtime`,
        `${jsxImportSource}/jsx-dev-runtime`,
        "tslib",
        "convex/server",
        "expect-type",
        ...[types].flat().map(String),
      ];
      const footprint = footprintOf(
        install,
        library,
        Object.values({ ...filesOfLane(fixture, cell.lane), ...generated }),
        implicit,
      );
      const [listKey, footprintKey] = [listKeyOf(staged), hashData(footprint)];
      if (footprintDigests.get(install.dir + footprintKey) === undefined) {
        storeAnswer(footprintKey, footprint);
        footprintDigests.delete(install.dir + footprintKey);
      }
      storeResult(inputKeyOf(listKey, install, footprintKey), result);
      storeAnswer(listKey, unique([footprintKey, ...(readAnswer<string[]>(listKey) ?? [])]).slice(0, maxFootprints));
    },
  };
}
