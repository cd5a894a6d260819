// Runs a command in the test's own process, which spares it starting Node and loading the harness.

import { registerHooks } from "node:module";
import { useNpmrcOf } from "../../bin/lib/npmrc.js";
import { trustEarlierAnswers } from "../../src/engine/cache.ts";
import { forgetManifests } from "../../src/engine/project/manifests.ts";

// Both are meant for the test runner, which has read them by now.
delete process.env.FORCE_COLOR;
delete process.env.NODE_TEST_CONTEXT;

const hooks = registerHooks({
  resolve: (specifier, context, next) =>
    specifier.endsWith("/worker-pool.ts") && context.parentURL?.endsWith("/shared/session.ts")
      ? next("./lasting-pool.ts", { ...context, parentURL: import.meta.url })
      : next(specifier, context),
});
const { runCommand } = await import("../../src/commands/program.ts");
hooks.deregister();

/** One at a time, since it takes over the working directory and the output. */
export async function runInProcess(cwd: string, args: string[]) {
  const output = { stdout: "", stderr: "" };
  const home = process.cwd();
  const streams = (["stdout", "stderr"] as const).map((name) => {
    const { write } = process[name];
    // The test runner reports on stdout too, in buffers.
    process[name].write = (chunk, ...rest) => {
      if (typeof chunk !== "string") return write.call(process[name], chunk, ...rest);
      output[name] += chunk;
      return true;
    };
    return { stream: process[name], write };
  });
  try {
    process.chdir(cwd);
    useNpmrcOf(process.cwd());
    await runCommand(args);
    return { code: Number(process.exitCode ?? 0), ...output };
  } finally {
    for (const { stream, write } of streams) stream.write = write;
    process.exitCode = undefined;
    process.chdir(home);
    useNpmrcOf(home);
    forgetManifests();
    trustEarlierAnswers(true);
  }
}
