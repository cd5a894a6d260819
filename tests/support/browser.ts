import { existsSync } from "node:fs";
import path from "node:path";
import { chromium } from "playwright-core";

const onPath = (name: string) =>
  (process.env.PATH ?? "")
    .split(path.delimiter)
    .map((folder) => path.join(folder, name))
    .find(existsSync);

export async function launchChromium() {
  const executablePath = process.env.CHROMIUM || onPath("chromium-headless-shell") || onPath("chromium");
  try {
    return await chromium.launch(executablePath ? { executablePath } : { channel: "chrome" });
  } catch (cause) {
    const advice = "Install Chromium or Google Chrome, or set CHROMIUM to the path of one.";
    throw new Error(`The tests of the HTML report could not start a browser. ${advice}`, { cause });
  }
}
