// Polls, because file events miss a folder that a build deletes and makes again.
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { cachePath } from "../../engine/cache.ts";
import { displayPath } from "../../support/files.ts";
import { recordInputs, stateOf } from "../../support/inputs.ts";
import { reportError } from "./report-error.ts";

const shortestPauseMs = 100;

/** Calls `run` again whenever something that it read has changed, until the process is interrupted. */
export async function watch(run: () => Promise<unknown>, say: (text: string) => void): Promise<never> {
  const cache = path.dirname(cachePath("scratch")) + path.sep;
  for (let isFirst = true; ; isFirst = false) {
    const recorded = recordInputs();
    process.exitCode = undefined;
    try {
      await run();
    } catch (error) {
      // No edit can mend the command line.
      if (isFirst && recorded.size === 0) throw error;
      process.exitCode = reportError(error);
    }
    const inputs = [...recorded.values()].filter((input) => !input.path.startsWith(cache));
    say("Watching for changes. Press Ctrl+C to stop.");

    // Waits for a change and then for quiet, so that a save or a build causes one run.
    let previous = inputs.map((input) => input.seen);
    for (let pause = shortestPauseMs; ; ) {
      await sleep(pause);
      const started = performance.now();
      const states = inputs.map((input) => stateOf(input.probe));
      pause = Math.max(shortestPauseMs, 10 * (performance.now() - started));
      const changed = inputs.find((input, index) => input.seen !== states[index]);
      if (changed && states.every((state, index) => state === previous[index])) {
        say(`${displayPath(changed.path)} changed.`);
        break;
      }
      previous = states;
    }
  }
}
