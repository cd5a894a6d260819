// Starts one of a project's own tools in a copy.
import path from "node:path";
import { stripVTControlCharacters } from "node:util";
import { binOf } from "../../../engine/installs/installed-packages.ts";
import type { Member } from "../../../engine/project/layout.ts";
import { ancestorsOf, isInside } from "../../../support/paths.ts";
import { type Finished, runProcess, scrubbedEnvironment } from "../../../support/processes.ts";
import type { ToolTarget } from "../upgraded-copy.ts";

export interface Invocation {
  /** Names it in an error. */
  name: string;
  command: string[];
  cwd: string;
  env?: NodeJS.ProcessEnv;
}

const noTelemetry = {
  DO_NOT_TRACK: "1",
  ASTRO_TELEMETRY_DISABLED: "1",
  NEXT_TELEMETRY_DISABLED: "1",
  NUXT_TELEMETRY_DISABLED: "1",
};

/** Undefined if the member does not have that package. */
export function commandIn({ copy }: ToolTarget, member: Member, name: string, bin = name): string[] | undefined {
  const installed = copy.find(name, member.dir);
  const file = installed && binOf(installed, bin);
  return file ? [process.execPath, file] : undefined;
}

export async function runTool(target: ToolTarget, { name, command, cwd, env }: Invocation): Promise<Finished> {
  const { copy, home, runner } = target;
  const clean = scrubbedEnvironment(home);
  const bins = ancestorsOf(cwd)
    .filter((folder) => isInside(copy.base, folder))
    .map((folder) => path.join(folder, "node_modules", ".bin"));
  const [program = "", ...args] = command;
  const { stdout, stderr, ...ending } = await target.onCore(() =>
    runProcess(program, args, {
      name,
      cwd,
      env: { ...env, ...clean, ...noTelemetry, PATH: [...bins, clean.PATH].join(path.delimiter) },
      timeoutSeconds: runner.limits.timeoutSeconds,
    }),
  );
  return { ...ending, stdout: stripVTControlCharacters(stdout), stderr: stripVTControlCharacters(stderr) };
}
