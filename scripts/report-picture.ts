// Draws docs/report.png from a run of the quick profile.
import path from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { packageRoot } from "../bin/lib/package-root.js";
import { withScratch } from "../src/engine/cache.ts";
import { present } from "../src/report/deliver.ts";
import { runOutcome } from "../src/report/views/run.ts";
import { writeTree } from "../src/support/files.ts";
import { runHarness } from "./bench/harness.ts";

const html = present(runOutcome(await runHarness(["run"]))).render("html");
await withScratch(async (folder) => {
  writeTree(folder, { "report.html": html });
  const executablePath = process.env.CHROMIUM;
  const browser = await chromium.launch(executablePath ? { executablePath } : { channel: "chrome" });
  const page = await browser.newPage({ viewport: { width: 1200, height: 720 }, offline: true });
  const choice = "#view=yours&my-convex=1.27.0&my-typescript=5.9&exactOptionalPropertyTypes=on";
  await page.goto(pathToFileURL(path.join(folder, "report.html")).href + choice);
  await page.screenshot({ path: path.join(packageRoot, "docs", "report.png") });
  await browser.close();
});
