import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { createWorkerPool } from "../src/lanes/worker-pool.ts";
import { folderWith } from "./support/cli.ts";

test("a lane that asks for more than --jobs at once gets no more processes", async () => {
  const folder = folderWith({ "worker.mjs": 'process.on("message", () => process.send({ response: process.pid }));' });
  const pool = createWorkerPool({ jobs: 2, timeoutSeconds: 60, memoryMegabytes: 256 });
  const pids = await Promise.all([1, 2, 3, 4, 5].map(() => pool.ask(path.join(folder, "worker.mjs"), "", {})));
  pool.close();
  assert.equal(new Set(pids).size, 2);
});
