// On Linux, Chromium and its libraries come from the npm registry, so the tests need no root and no other download.
import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { brotliDecompressSync } from "node:zlib";
import { chromium } from "playwright-core";
import * as tar from "tar";
import { writeTree } from "../../src/support/files.ts";
import { folderWith } from "./cli.ts";
import { installer } from "./stock-tsc.ts";

export async function launchChromium() {
  const { CHROMIUM } = process.env;
  if (CHROMIUM) return chromium.launch({ executablePath: CHROMIUM });
  if (process.platform !== "linux" || process.arch !== "x64") return chromium.launch({ channel: "chrome" });

  const { dir } = await installer.ensure({ "@sparticuz/chromium": { version: "158.0.1" } });
  const unpacked = (name: string) =>
    brotliDecompressSync(readFileSync(path.join(dir, "node_modules/@sparticuz/chromium/bin", `${name}.br`)));
  const home = folderWith();
  for (const archive of ["al2023.tar", "swiftshader.tar", "fonts.tar"]) {
    writeTree(home, { [archive]: unpacked(archive) });
    tar.extract({ file: path.join(home, archive), cwd: home, sync: true });
  }
  writeTree(home, { "fonts.conf": `<fontconfig><dir>${home}</dir><cachedir>${home}</cachedir></fontconfig>` });
  const executablePath = path.join(home, "chromium");
  writeFileSync(executablePath, unpacked("chromium"), { mode: 0o755 });
  const env = { ...process.env, LD_LIBRARY_PATH: path.join(home, "lib"), FONTCONFIG_PATH: home };
  return chromium.launch({ executablePath, env });
}
