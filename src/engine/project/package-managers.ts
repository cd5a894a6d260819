// Installs a copy of a project with its own package manager, which is fetched from npm. No script runs.
import { chmodSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { npmCli, npmNode, npmSettings } from "../../../bin/lib/npm.js";
import { createResolver, type PackageSource } from "../../suite/plan/resolver.ts";
import { RunError } from "../../support/errors.ts";
import { isDirectory } from "../../support/files.ts";
import { type Finished, runProcess } from "../../support/processes.ts";
import { indent, lastLines } from "../../support/text.ts";
import type { Installer } from "../installs/install.ts";
import { binOf, packageAt } from "../installs/installed-packages.ts";
import { adviceFor, publicRegistry, withoutScripts } from "../installs/npm.ts";
import { manifestIn } from "./manifests.ts";

export interface Manager {
  name: "npm" | "pnpm" | "yarn" | "bun";
  /** A version or a range. */
  version: string;
  lockfile: string | undefined;
}

export interface Fetching {
  installer: Installer;
  source: PackageSource;
  offline: boolean;
}

const lockfiles: Record<Manager["name"], string[]> = {
  pnpm: ["pnpm-lock.yaml"],
  bun: ["bun.lock", "bun.lockb"],
  npm: ["npm-shrinkwrap.json", "package-lock.json"],
  yarn: ["yarn.lock"],
};

/** The major release that wrote a lockfile. */
function writerOf(name: Manager["name"], lock: string): string {
  if (name === "yarn") return /^__metadata:/m.test(lock) ? "4" : "1";
  if (name !== "pnpm") return "latest";
  if (lock.startsWith("---")) return "11";
  return { 5: "7", 6: "8" }[/^lockfileVersion: '?(\d+)/m.exec(lock)?.[1] ?? ""] ?? "10";
}

export function managerOf(root: string): Manager {
  const lockOf = (name: Manager["name"]): string | undefined =>
    lockfiles[name].map((file) => path.join(root, file)).find(existsSync);
  const names = Object.keys(lockfiles) as Manager["name"][];
  const [, declared, version] = /^(\w+)@([^+]+)/.exec(manifestIn(root)?.packageManager ?? "") ?? [];
  const name =
    names.find((each) => each === declared) ??
    names.find(lockOf) ??
    (existsSync(path.join(root, "pnpm-workspace.yaml")) ? "pnpm" : "npm");
  const lockfile = lockOf(name);
  // An older bun may be named than the one that wrote the lockfile, and every later one reads it.
  const named = name === declared && name !== "bun" ? version : undefined;
  return { name, lockfile, version: named ?? writerOf(name, lockfile ? readFileSync(lockfile, "utf8") : "") };
}

/** The install script that we do not run would pick the executable for this platform. */
function executableIn(modules: string, scope: string, name: string): string | undefined {
  const folder = path.join(modules, scope);
  const isMusl =
    process.platform === "linux" && !JSON.stringify(process.report.getReport()).includes("glibcVersionRuntime");
  const file = (isDirectory(folder) ? readdirSync(folder) : [])
    .filter((build) => build.includes("musl") === isMusl && !build.includes("android"))
    .flatMap((build) =>
      ["", "bin"].map((bin) => path.join(folder, build, bin, process.platform === "win32" ? `${name}.exe` : name)),
    )
    .find(existsSync);
  if (file) chmodSync(file, 0o755);
  return file;
}

export async function commandOf({ name, version }: Manager, { installer, source }: Fetching): Promise<string[]> {
  if (name === "npm") return [npmNode(), npmCli()];
  const published = name === "yarn" && !version.startsWith("1") ? "@yarnpkg/cli-dist" : name;
  const { versions } = await source.versions(published);
  const pin = await createResolver({}, source).requested(
    published,
    versions.includes(version) ? version : (version.split(".")[0] ?? version),
  );
  if (pin.problem) throw new RunError(pin.problem);
  const modules = path.join((await installer.ensure({ [published]: pin })).dir, "node_modules");
  const native = executableIn(modules, name === "bun" ? "@oven" : "@pnpm", name);
  const manager = packageAt(path.join(modules, published));
  return native ? [native] : [process.execPath, (manager && binOf(manager, name)) ?? ""];
}

function invocationOf({ name, version }: Manager, registry: string, offline: boolean): { args: string[]; env: object } {
  const ifOffline = offline ? ["--offline"] : [];
  if (name === "npm")
    return { args: [...npmSettings, "--include=dev", "--no-package-lock-only", ...ifOffline], env: {} };
  if (name === "bun")
    return { args: ["--ignore-scripts", "--no-progress"], env: { NPM_CONFIG_REGISTRY: registry, DO_NOT_TRACK: "1" } };
  if (name === "pnpm") {
    const settings = [
      "update-notifier=false",
      "manage-package-manager-versions=false",
      "pm-on-fail=ignore",
      "package-manager-strict=false",
      "engine-strict=false",
      "enable-global-virtual-store=false",
      "package-import-method=clone-or-copy",
    ];
    const args = ["--ignore-scripts", "--ignore-pnpmfile", `--registry=${registry}`, ...ifOffline];
    return { args: [...args, ...settings.map((each) => `--config.${each}`)], env: {} };
  }
  const env = { YARN_IGNORE_PATH: "1" };
  if (version.startsWith("1")) {
    const args = [
      "--ignore-scripts",
      "--ignore-engines",
      "--non-interactive",
      "--no-progress",
      "--production=false",
      ...ifOffline,
    ];
    return { args, env: { ...env, YARN_REGISTRY: registry, YARN_DISABLE_SELF_UPDATE_CHECK: "true" } };
  }
  return {
    args: ["--mode=skip-build"],
    env: {
      ...env,
      // Compilers cannot read Plug'n'Play.
      YARN_NODE_LINKER: "node-modules",
      YARN_ENABLE_SCRIPTS: "0",
      YARN_ENABLE_TELEMETRY: "0",
      YARN_ENABLE_IMMUTABLE_INSTALLS: "0",
      YARN_ENABLE_HARDENED_MODE: "0",
      YARN_ENABLE_NETWORK: offline ? "0" : "1",
      ...(registry !== publicRegistry && {
        YARN_NPM_REGISTRY_SERVER: registry,
        YARN_UNSAFE_HTTP_WHITELIST: new URL(registry).hostname,
      }),
    },
  };
}

/** Takes a command such as `add zod`, and options that overrule ours. */
type Invoke = (command: string[], options?: string[], cwd?: string) => Promise<Finished>;

/** `root` is in a copy. */
export async function startManager(manager: Manager, root: string, fetching: Fetching): Promise<Invoke> {
  const run = ([command = "", ...args]: string[], env: object = {}, cwd = root): Promise<Finished> =>
    runProcess(command, args, {
      name: `${manager.name} install`,
      cwd,
      env: { ...withoutScripts(process.env), NODE_ENV: "development", CI: "1", NO_COLOR: "1", ...env },
      timeoutSeconds: 1800,
    });
  const asked = manager.name === "npm" ? undefined : await run([npmNode(), npmCli(), "config", "get", "registry"]);
  const registry = (asked?.ok && asked.stdout.trim()) || publicRegistry;
  const yarnLock = path.join(root, "yarn.lock");
  if (manager.name === "yarn" && existsSync(yarnLock)) {
    // As npm does: the public registry in a lockfile stands for the configured one.
    const text = readFileSync(yarnLock, "utf8");
    writeFileSync(
      yarnLock,
      text.replace(/(?<=resolved ")https:\/\/registry\.(yarnpkg\.com|npmjs\.org)\//g, () =>
        registry.replace(/\/?$/, "/"),
      ),
    );
  }

  const { args, env } = invocationOf(manager, registry, fetching.offline);
  const start = await commandOf(manager, fetching);
  return (command, options = [], cwd = root) => {
    // In CI, pnpm would refuse to change its lockfile.
    const thaw = manager.name === "pnpm" && command.join() === "install" ? ["--no-frozen-lockfile"] : [];
    return run([...start, ...command, ...args, ...thaw, ...options], env, cwd);
  };
}

/** The end of what a manager said, without credentials, warnings and stacks. */
export function complaintOf({ stdout, stderr }: Finished, lines: number): string {
  const output = `${stdout}\n${stderr}`
    .replace(/\/\/[^/@\s]+@/g, "//")
    .replace(/^.*(complete log|\bWARN\b|^warning|^[^\n]*\sat \S.*:\d+:\d+\)?$).*\n?/gm, "");
  return lastLines(output, lines);
}

/** Returns what the user should know of the install. */
export async function installWith(manager: Manager, root: string, fetching: Fetching): Promise<string[]> {
  const run = await startManager(manager, root, fetching);
  const first = await run(["install"]);
  const peersConflict = !first.ok && manager.name === "npm" && first.stderr.includes("ERESOLVE");
  const last = peersConflict ? await run(["install"], ["--force"]) : first;
  if (last.ok) return peersConflict ? ["The project's peer ranges conflict, so it was installed with --force."] : [];
  const advice =
    `${adviceFor(complaintOf(last, Infinity)) ?? ""} Or install the project yourself, and run again.`.trim();
  throw new RunError(`Could not install the project with ${manager.name}. ${advice}\n${indent(complaintOf(last, 6))}`);
}
