// A real browser: the machine's own, or else one that is put in the cache without root.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { type Browser, chromium, firefox } from "playwright-core";
import { cacheRoot } from "../../bin/lib/cache-root.js";
import { installFromCondaForge } from "../../bin/lib/conda.js";

const onPath = (name: string) =>
  (process.env.PATH ?? "")
    .split(path.delimiter)
    .map((folder) => path.join(folder, name))
    .find(existsSync);

const run = (command: string, args: string[], env = {}) =>
  execFileSync(command, args, { stdio: "pipe", env: { ...process.env, ...env } });

function cached(name: string, fill: (folder: string, scratch: string) => void): string {
  const home = path.join(cacheRoot(), "browsers", name);
  if (existsSync(home)) return home;
  mkdirSync(path.dirname(home), { recursive: true });
  const scratch = mkdtempSync(`${home}.draft-`);
  try {
    fill(path.join(scratch, "files"), scratch);
    renameSync(path.join(scratch, "files"), home);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
  return home;
}

function filesNamed(folder: string, pattern: RegExp): string[] {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => !entry.isDirectory() && pattern.test(entry.name))
    .map((entry) => path.join(entry.parentPath, entry.name));
}

/** apt downloads the browser and the libraries that the machine lacks into folders of ours, and installs nothing. */
function fromDebian() {
  const home = cached("debian", (files, scratch) => {
    for (const folder of ["lists/partial", "archives/partial"])
      mkdirSync(path.join(scratch, folder), { recursive: true });
    const settings = [`Dir::State::lists=${scratch}/lists`, `Dir::Cache=${scratch}`, "Debug::NoLocking=1"].flatMap(
      (each) => ["-o", each],
    );
    run("apt-get", [...settings, "update"]);
    run("apt-get", [
      ...settings,
      "install",
      "--yes",
      "--download-only",
      "--reinstall",
      "--no-install-recommends",
      "chromium-headless-shell",
      "chromium-common",
    ]);
    for (const file of filesNamed(path.join(scratch, "archives"), /\.deb$/))
      run("dpkg-deb", ["--extract", file, files]);
  });
  const libraries = new Set(filesNamed(home, /\.so(\.|$)/).map((file) => path.dirname(file)));
  const executablePath = path.join(home, "usr/lib/chromium/chromium-headless-shell");
  return chromium.launch({ executablePath, env: { ...process.env, LD_LIBRARY_PATH: [...libraries].join(":") } });
}

function fromCondaForge(isDark: boolean) {
  const home = cached("conda-forge", (files, scratch) =>
    installFromCondaForge(files, ["firefox", "gtk3", "alsa-lib", "dbus", "xorg-libxtst"], scratch),
  );
  const env = {
    ...process.env,
    LD_LIBRARY_PATH: path.join(home, "lib"),
    FONTCONFIG_PATH: path.join(home, "etc/fonts"),
  };
  return firefox.launch({
    channel: "moz-firefox",
    executablePath: path.join(home, "bin/FirefoxApp/firefox"),
    env,
    firefoxUserPrefs: { "ui.systemUsesDarkTheme": Number(isDark) },
  });
}

/** Google's Chrome for Testing, at the release that Playwright names. */
function fromItsMakers() {
  const cli = path.join(path.dirname(createRequire(import.meta.url).resolve("playwright-core/package.json")), "cli.js");
  const home = cached("chrome", (files) =>
    run(process.execPath, [cli, "install", "chromium-headless-shell"], { PLAYWRIGHT_BROWSERS_PATH: files }),
  );
  return chromium.launch({ executablePath: filesNamed(home, /^(chrome-headless-shell|headless_shell)(\.exe)?$/)[0] });
}

const sources: Record<string, (isDark: boolean) => Promise<Browser>> = {
  "this machine": () => {
    const executablePath = process.env.CHROMIUM || onPath("chromium-headless-shell") || onPath("chromium");
    return chromium.launch(executablePath ? { executablePath } : { channel: "chrome" });
  },
  Debian: fromDebian,
  "its makers": fromItsMakers,
  "conda-forge": fromCondaForge,
};

/** Undefined, after saying so, if there is none to be had. In CI that is an error. Firefox takes its theme only at launch. */
export async function launchBrowser(isDark = false): Promise<Browser | undefined> {
  const failures = [];
  const wanted = process.env.BROWSER_SOURCE;
  for (const [name, launch] of Object.entries(sources).filter(([name]) => !wanted || name === wanted)) {
    try {
      return await launch(isDark);
    } catch (error) {
      failures.push(`  from ${name}: ${error.message.split("\n")[0]}`);
    }
  }
  const message = `No browser could be had for the tests of the HTML report. Set CHROMIUM to the path of one.\n${failures.join("\n")}`;
  if (process.env.CI) throw new Error(message);
  console.error(`\nSKIPPED: ${message}\n`);
  return undefined;
}
