// Keeps workers from one command to the next, as --watch does from round to round, so that each loads its compiler once.
import { createWorkerPool as createPool, type WorkerLimits, type WorkerPool } from "../../src/engine/worker-pool.ts";

const maxKept = 5;
/** From the least recently used. */
const pools = new Map<string, WorkerPool>();

/** One worker of each kind, since other test files fill the cores. */
export function createWorkerPool(limits: WorkerLimits): WorkerPool {
  return {
    ask(module, scope, request) {
      const key = JSON.stringify([limits, module, scope]);
      const pool = pools.get(key) ?? createPool({ ...limits, jobs: 1 });
      pools.delete(key);
      pools.set(key, pool);
      return pool.ask(module, scope, request);
    },
    close: () => closePools(maxKept),
  };
}

export function closePools(kept = 0): void {
  for (const [key, pool] of [...pools].slice(0, Math.max(0, pools.size - kept))) {
    pool.close();
    pools.delete(key);
  }
}
