import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { setImmediate } from "node:timers/promises";
import { createWorkerPool } from "../src/engine/worker-pool.ts";
import { folderWith } from "./support/cli.ts";

test("a lane that asks for more than --jobs at once gets no more processes", async () => {
  const folder = folderWith({ "worker.mjs": 'process.on("message", () => process.send({ response: process.pid }));' });
  const pool = createWorkerPool({ jobs: 2, timeoutSeconds: 60, memoryMegabytes: 256 });
  const pids = await Promise.all([1, 2, 3, 4, 5].map(() => pool.ask(path.join(folder, "worker.mjs"), "", {})));
  pool.close();
  assert.equal(new Set(pids).size, 2);
});

test("a worker that answers after the pool is closed does not stay", async () => {
  const folder = folderWith({ "worker.mjs": 'process.on("message", () => process.send({ response: process.pid }));' });
  const pool = createWorkerPool({ jobs: 1, timeoutSeconds: 60, memoryMegabytes: 256 });
  const ask = () => pool.ask(path.join(folder, "worker.mjs"), "", {});
  const late = ask();
  await setImmediate();
  pool.close();
  const pid = await late;
  const next = await ask();
  pool.close();
  assert.notEqual(next, pid);
});
