import assert from "node:assert/strict";
import { test } from "node:test";
import { startRegistry } from "./support/registry.ts";
import { installer } from "./support/stock-tsc.ts";

test("an install that goes on and on is stopped, if a pinned release does not exist", {
  timeout: 120_000,
}, async () => {
  const registry = await startRegistry();
  Object.assign(process.env, registry.env());
  registry.publish({ name: "mistyped", version: "1.0.0" });
  // Keeps npm waiting, as its endless search does, but without taking a core.
  registry.tampered.set("/stalled", null);
  await assert.rejects(
    installer.ensure({ mistyped: { version: "1.0.9" }, stalled: { version: "1.0.0" } }),
    /The registry has no mistyped@1\.0\.9/,
  );
});
