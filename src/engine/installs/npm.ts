import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import path from "node:path";
import { npmCli, npmNode, npmSettings } from "../../../bin/lib/npm.js";
import { lendNpmrc, npmrcStart, projectNpmrc } from "../../../bin/lib/npmrc.js";
import { remember } from "../../support/collections.ts";
import { RunError } from "../../support/errors.ts";
import { preloadOption, runProcess } from "../../support/processes.ts";
import { linesOf } from "../../support/text.ts";

const timeoutSeconds = 900;

const advice: [RegExp, string][] = [
  [/ENOSPC/, "The disk is full. Free some space, for example with `convex-compat cache prune`."],
  [/ENOTCACHED/, "It is not in the cache, and --offline forbids fetching it. Run once without --offline."],
  [
    /with a date before/,
    "It is newer than `min-release-age` or `before` in your npm configuration allows. Name an older version, or relax that setting.",
  ],
  [/ETARGET|E404/, "The registry or server does not have it. Check the name and version."],
  [/E40[13]|ENEEDAUTH/, "The registry refused the request. Check the credentials in your npm configuration."],
  [/EINTEGRITY|TAR_|Z_(DATA|BUF)_ERROR/, "The tarball is corrupt. Pack or publish it again."],
  [
    /ECONN|ENOTFOUND|ETIMEDOUT|EAI_AGAIN|E5\d\d/,
    "The registry or server cannot be reached. Try again, or use --offline.",
  ],
];

export function adviceFor(output: string): string | undefined {
  return advice.find(([pattern]) => pattern.test(output))?.[1];
}

export const publicRegistry = "https://registry.npmjs.org/";

const settingsByPlace = new Map<string, Map<string, string>>();

/** For a key: the settings in force with such a name, from the user's `.npmrc`, the project's and the environment. */
export function npmSettingsLike(pattern: RegExp): string[] {
  const settings = remember(settingsByPlace, npmrcStart(), () => {
    const files = [process.env.npm_config_userconfig ?? path.join(homedir(), ".npmrc"), projectNpmrc() ?? ""].filter(
      existsSync,
    );
    const lines = files.flatMap((file) => [
      ...readFileSync(file, "utf8").matchAll(/^\s*([^\s=;#]+)\s*=\s*(.*?)\s*$/gm),
    ]);
    const variables = Object.entries(process.env).filter(([name]) => /^npm_config_/i.test(name));
    return new Map([
      ...lines.map(
        ([, name = "", value = ""]) =>
          [name, value.replace(/\$\{(\w+)\}/g, (_, key) => process.env[key] ?? "")] as const,
      ),
      ...variables.map(
        ([name, value = ""]) => [name.slice("npm_config_".length).toLowerCase().replaceAll("_", "-"), value] as const,
      ),
    ]);
  });
  const chosen = [...settings].filter(
    ([name, value]) => pattern.test(name) && value && !publicRegistry.startsWith(value),
  );
  return chosen.map((entry) => entry.join("=")).sort();
}

/** The environment for a package manager. It reaches the ones that it starts for a git dependency, as options do not. */
export function withoutScripts({ npm_lifecycle_event: _ours, ...env }: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  return {
    ...env,
    npm_config_ignore_scripts: "true",
    NODE_OPTIONS: `${env.NODE_OPTIONS ?? ""} ${preloadOption("no-scripts.cjs")}`.trim(),
  };
}

/** Runs npm under the user's configuration with scripts off, and returns its output. `task` completes "Could not". */
export async function runNpm(
  task: string,
  args: string[],
  cwd: string,
  offline: boolean,
  { env, signal }: { env?: NodeJS.ProcessEnv; signal?: AbortSignal } = {},
): Promise<string> {
  const [command = "", ...rest] = args;
  const settings = [...npmSettings, "--no-workspaces", ...(offline ? ["--offline"] : [])];
  const returnNpmrc = lendNpmrc(cwd);
  try {
    const options = {
      name: `npm ${command}`,
      cwd,
      env: withoutScripts({ ...process.env, ...env }),
      timeoutSeconds,
      signal,
    };
    const { ok, stdout, stderr } = await runProcess(npmNode(), [npmCli(), command, ...settings, ...rest], options);
    if (ok) return stdout;
    const hint = adviceFor(stderr) ?? "npm failed.";
    throw new RunError([`Could not ${task}. ${hint}`, ...essentialLines(stderr)].join("\n"));
  } finally {
    returnNpmrc();
  }
}

function essentialLines(stderr: string): string[] {
  return linesOf(stderr)
    .filter((line) => /^npm (error|ERR!) +\S/.test(line) && !/complete log|^npm \S+ +at /.test(line))
    .map((line) => line.replace(/\/\/[^/@\s]+@/g, "//"))
    .slice(0, 4);
}
