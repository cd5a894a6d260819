#!/usr/bin/env node
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { launch } from "./lib/launch.js";

await launch(async (runElsewhere) => {
  // A clone runs the source, so it is never behind a build. The package has dist/ alone.
  const source = new URL("../src/commands/main.ts", import.meta.url);
  const entry = existsSync(source) ? source : new URL("../dist/commands/main.js", import.meta.url);
  if (runElsewhere) runElsewhere([fileURLToPath(import.meta.url), ...process.argv.slice(2)]);
  else await import(entry.href);
});
