import { filesOfLane } from "../config/fixtures.ts";
import type { Cell } from "../plan/cells.ts";
import { remember } from "../support/collections.ts";
import { hashData } from "../support/hash.ts";
import { cachePath, readChecked, writeChecked } from "../workspace/cache.ts";
import { harnessDigest } from "../workspace/harness-digest.ts";
import type { Installer } from "../workspace/install.ts";
import type { CellResult, OutlinedFixture } from "./lane.ts";

export interface ResultStore {
  read(cell: Cell): CellResult | undefined;
  write(cell: Cell, result: CellResult): void;
}

/** Results are keyed on the content of all that a cell reads, so none can be stale. */
export function createResultStore(
  installer: Installer,
  fixtureOf: (cell: Cell) => OutlinedFixture,
  isolate: boolean,
): ResultStore {
  const inputDigests = new Map<string, string>();

  function inputDigest(cell: Cell): string {
    return remember(inputDigests, `${cell.fixture} ${cell.lane}`, () => {
      const fixture = fixtureOf(cell);
      const { files: _ofAllLanes, outlines: _derived, lanes, ...settings } = fixture;
      return hashData([settings, lanes[cell.lane], filesOfLane(fixture, cell.lane)]);
    });
  }

  function fileOf(cell: Cell): string | undefined {
    const installs = [installer.storedDigest(cell.set), installer.storedDigest(cell.tool)];
    if (installs.includes(undefined)) return undefined;
    const { lane, flags, compilerOptions, generation } = cell;
    const environment = [harnessDigest(), process.versions.node, isolate];
    return cachePath(
      "results",
      hashData([environment, installs, inputDigest(cell), lane, flags, compilerOptions, generation]),
    );
  }

  return {
    read(cell) {
      const file = fileOf(cell);
      return file === undefined ? undefined : readChecked(file);
    },
    write(cell, result) {
      const file = fileOf(cell);
      // An error or a timeout may not happen again.
      const isFinal = !result.error && result.tests.every((test) => test.status !== "error");
      try {
        if (file !== undefined && isFinal) writeChecked(file, result);
      } catch {
        // A full disk costs the next run time, and must not cost this one its result.
      }
    },
  };
}
