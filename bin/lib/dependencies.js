import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { runNpmSync } from "./npm.js";
import { packageRoot } from "./package-root.js";

/** @param {string[]} segments */
function readJson(...segments) {
  const file = path.join(packageRoot, ...segments);
  return existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : undefined;
}

/** In a clone, installs the harness's own dependencies when they are missing or behind the lock. */
export function installDependencies() {
  const locked = readJson("package-lock.json")?.packages;
  if (!locked) return;
  /** @param {string} name */
  const installed = (name) => readJson("node_modules", name, "package.json")?.version;
  /** @param {string} name */
  const isCurrent = (name) => installed(name) === locked[`node_modules/${name}`].version;
  const { dependencies, devDependencies } = locked[""];
  // npm writes its hidden lock last, so an interrupted install has none.
  const finished = existsSync(path.join(packageRoot, "node_modules", ".package-lock.json"));
  if (finished && Object.keys({ ...dependencies, ...devDependencies }).every(isCurrent)) return;
  console.error("Installing the dependencies of convex-compat.");
  runNpmSync(["ci", "--include=dev"], packageRoot);
}
