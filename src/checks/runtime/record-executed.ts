// Runs inside vitest before each test file, and notes which functions of Convex's packages the file executes.
import { appendFileSync } from "node:fs";
import { Session } from "node:inspector/promises";
import { afterAll, expect, inject } from "vitest";
import { inlinedPackages } from "./vite-settings.ts";

const inspector = new Session();
inspector.connect();
await inspector.post("Profiler.enable");
await inspector.post("Profiler.startPreciseCoverage", { callCount: false, detailed: false });

afterAll(async () => {
  const { result } = await inspector.post("Profiler.takePreciseCoverage");
  inspector.disconnect();
  const { testPath } = expect.getState();
  const lines = result.flatMap(({ url, functions }) => {
    const [, file, name = ""] = /.*node_modules\/((convex[^/]*)\/.*)/.exec(url.replaceAll("\\", "/")) ?? [];
    // Vite rewrites what it inlines, so those offsets are not the file's.
    if (!file || inlinedPackages.includes(name)) return [];
    const ends = functions.flatMap(({ ranges: [own] }) => (own?.count ? own.endOffset : []));
    return `${JSON.stringify([testPath, file, ends])}\n`;
  });
  appendFileSync(inject("executedFile"), `${JSON.stringify([testPath])}\n${lines.join("")}`);
});
