import type { Command } from "commander";
import { cacheRoot } from "../../bin/lib/cache-root.js";
import { diskUse, listCache, removeFromCache } from "../engine/cache-maintenance.ts";
import { readInstallRecord } from "../engine/installs/install.ts";
import { count } from "../support/text.ts";
import { wholeNumber } from "./shared/options.ts";

const dayMs = 24 * 60 * 60 * 1000;

export function addCacheCommand(program: Command): void {
  const cache = program.command("cache").description("show, prune or clear the cache");
  cache.command("show", { isDefault: true }).description("list what the cache holds").action(show);
  cache
    .command("prune")
    .description("remove what has not been used lately, and what killed runs left behind")
    .option("--days <n>", "keep what was used within this many days", wholeNumber, 30)
    .action(({ days }: { days: number }) => removeUsedBefore(Date.now() - days * dayMs));
  cache
    .command("clear")
    .description("remove every install and stored result")
    .action(() => removeUsedBefore(Number.POSITIVE_INFINITY));
}

function megabytes(bytes: number): string {
  return `${(bytes / 1e6).toFixed(bytes < 1e7 ? 1 : 0)} MB`;
}

function totalBytes(): number {
  return diskUse(listCache().map((entry) => entry.path));
}

function show(): void {
  const entries = listCache();
  const installs = entries.filter(({ area }) => area === "installs");
  const lines = installs.map(({ path, lastUsed }) => {
    const day = new Date(lastUsed).toISOString().slice(0, 10);
    return `  ${readInstallRecord(path)?.label ?? "(damaged)"} (used ${day})`;
  });
  const results = entries.filter(({ area }) => area === "results");
  const summary = `${count(installs.length, "install")}, ${count(results.length, "stored result")}, ${megabytes(totalBytes())}`;
  console.log([cacheRoot(), ...lines.sort(), summary].join("\n"));
}

function removeUsedBefore(cutoff: number): void {
  const before = totalBytes();
  const { removed, inUse } = removeFromCache(cutoff);
  const kept = inUse > 0 ? ` Kept ${inUse} that a run is using.` : "";
  console.log(`Removed ${count(removed, "item")}, ${megabytes(Math.max(0, before - totalBytes()))}.${kept}`);
}
