// Outlives the process that starts it, however that ends, to end its children and remove its scratch folders.
// Each line of its input is [isHeld, a pid or a folder], as JSON. The input ends when that process does.
import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { createInterface } from "node:readline";

/** @type {Set<number | string>} */
const held = new Set();
for await (const line of createInterface({ input: process.stdin })) {
  const [isHeld, item] = JSON.parse(line);
  if (isHeld) held.add(item);
  else held.delete(item);
}

// Processes first, so that none writes to a folder as it goes.
for (const item of [...held].sort((a, b) => Number(typeof a === "string") - Number(typeof b === "string"))) {
  try {
    if (typeof item === "string") rmSync(item, { recursive: true, force: true, maxRetries: 3 });
    else if (process.platform === "win32") spawnSync("taskkill", ["/pid", String(item), "/t", "/f"]);
    else process.kill(-item, "SIGKILL");
  } catch {
    // It has ended already, or `cache prune` takes it.
  }
}
