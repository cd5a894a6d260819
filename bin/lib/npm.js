import { spawnSync } from "node:child_process";
import { existsSync, realpathSync } from "node:fs";
import path from "node:path";

/** npm's JavaScript entry point. Running it with Node needs no shell, which `npm.cmd` would. */
export function npmCli() {
  const folders = [...(process.env.PATH ?? "").split(path.delimiter), path.dirname(process.execPath)];
  const candidates = [
    process.env.npm_execpath ?? "",
    ...folders.flatMap((folder) => [
      path.join(folder, "npm"),
      path.join(folder, "node_modules/npm/bin/npm-cli.js"),
      path.join(folder, "../lib/node_modules/npm/bin/npm-cli.js"),
    ]),
  ];
  const found = candidates
    .filter((file) => existsSync(file))
    .map((file) => realpathSync(file))
    .find((file) => path.basename(file) === "npm-cli.js");
  if (!found) throw new Error("npm was not found. Install npm and put it on PATH.");
  return found;
}

/**
 * npm finds its global configuration from the location of Node, so it has to run on the user's own Node and not
 * on one that we fetched. Child processes inherit the choice.
 */
export function npmNode() {
  process.env.CONVEX_COMPAT_NPM_NODE ??= process.execPath;
  return process.env.CONVEX_COMPAT_NPM_NODE;
}

/** Settings that override the user's configuration, because an install would be unsafe or incomplete without them. */
export const npmSettings = [
  "--ignore-scripts",
  "--no-audit",
  "--no-fund",
  "--no-update-notifier",
  "--no-global",
  "--no-dry-run",
  "--no-engine-strict",
  "--include=optional",
  "--loglevel=error",
];

/**
 * @param {string[]} args
 * @param {string} cwd
 */
export function runNpmSync(args, cwd) {
  const result = spawnSync(npmNode(), [npmCli(), ...args, ...npmSettings], { cwd, encoding: "utf8" });
  if (result.status === 0) return;
  const advice = /ENOSPC/.test(result.stderr)
    ? "The disk is full. Free some space."
    : "Check your network and npm registry.";
  throw new Error(`npm ${args[0]} failed. ${advice}\n${result.error ?? result.stderr}`);
}
