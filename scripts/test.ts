// Runs the tests, or the files that are named. Other arguments go to `node --test`.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { runNode } from "../bin/lib/launch.js";

// The tests install the same packages many times. With a cache that is no older than the run, npm need not ask twice.
const npmCache = mkdtempSync(path.join(tmpdir(), "convex-compat-npm-"));
process.on("exit", () => rmSync(npmCache, { recursive: true, force: true, maxRetries: 3 }));
Object.assign(process.env, { npm_config_cache: npmCache, npm_config_prefer_offline: "true" });

// Each test file is a process that imports much of the source.
process.env.NODE_COMPILE_CACHE ??= path.join(tmpdir(), "node-compile-cache");

// The cores are full anyway, and npm spends a tenth of its time waking the threads that write its files.
process.env.UV_THREADPOOL_SIZE ??= "1";

// Three files at once keep two cores busy while one waits for the registry.
const options = ["--test", "--test-concurrency=3", "--test-reporter=spec"];
const { true: files = ["tests/**/*.test.ts"], false: given = [] } = Object.groupBy(process.argv.slice(2), (each) =>
  String(each.endsWith(".ts")),
);
runNode(process.execPath, [...options, ...given, ...files]);
