import assert from "node:assert/strict";
import { readdirSync, readlinkSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

/** The limit only ends a test that would hang. */
export async function until(holds: () => unknown, what: () => string): Promise<void> {
  for (let tries = 0; !holds(); tries++) {
    if (tries === 6000) assert.fail(`gave up waiting: ${what()}`);
    await sleep(20);
  }
}

/** The live processes whose working directory is inside `folder`. Linux only. */
export function processesIn(folder: string): number[] {
  const isInside = (pid: string): boolean => {
    try {
      return readlinkSync(`/proc/${pid}/cwd`).startsWith(folder);
    } catch {
      return false;
    }
  };
  return readdirSync("/proc")
    .filter((name) => /^\d+$/.test(name) && isInside(name))
    .map(Number);
}
