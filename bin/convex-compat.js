#!/usr/bin/env node
import { fileURLToPath } from "node:url";
import { launch } from "./lib/launch.js";

await launch(async (runElsewhere) => {
  const entry = new URL("../src/cli/main.ts", import.meta.url);
  if (runElsewhere) runElsewhere([fileURLToPath(import.meta.url), ...process.argv.slice(2)]);
  else await import(entry.href);
});
