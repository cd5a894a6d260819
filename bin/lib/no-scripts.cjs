// Preloaded into every package manager that we start. Several of them build a git dependency with its own scripts,
// whatever --ignore-scripts says. All of them mark a script's process with this variable.
const { ChildProcess } = require("node:child_process");

/** @typedef {{ envPairs?: string[], file: string, args: string[] }} SpawnOptions */
const prototype = /** @type {{ spawn(options: SpawnOptions): unknown }} */ (
  /** @type {unknown} */ (ChildProcess.prototype)
);
const { spawn } = prototype;

/** @param {SpawnOptions} options */
prototype.spawn = function (options) {
  const isScript = options.envPairs?.some((pair) => /^npm_lifecycle_event=./i.test(pair));
  const nothing = { file: process.execPath, args: [process.execPath, "--version"] };
  return spawn.call(this, isScript ? { ...options, ...nothing } : options);
};
