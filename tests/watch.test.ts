import assert from "node:assert/strict";
import { readFileSync, rmSync } from "node:fs";
import path from "node:path";
import { type TestContext, test } from "node:test";
import { writeTree } from "../src/support/files.ts";
import { folderWith, imports, start, suiteWith, typeFixture } from "./support/cli.ts";
import { library, usesLibrary } from "./support/library.ts";
import { until } from "./support/wait.ts";

function watching(context: TestContext, cwd: string, args: string[]) {
  const file = path.join(folderWith(), "report.json");
  const { child, output } = start(cwd, [...args, "--watch", "--report", `json=${file}`]);
  context.after(() => child.kill("SIGINT"));
  const rounds = () => output.stderr.split("Watching for changes").length - 1;
  return {
    output,
    async roundAfter(edit = () => {}) {
      const before = rounds();
      edit();
      await until(
        () => rounds() > before,
        () => output.stderr,
      );
      const { cells, timing } = JSON.parse(readFileSync(file, "utf8"));
      return { statuses: cells.map((cell) => cell.status).join(" "), stored: timing.storedCells };
    },
  };
}

test("run reruns only the edited file's cells, survives a mistake, and follows a rebuilt candidate", async (context) => {
  const candidate = library(42);
  const suite = suiteWith({ ...usesLibrary, ...typeFixture("b") });
  const { roundAfter, output } = watching(context, suite, ["run", "--with", `library@file:${candidate}`]);
  const edit = (code: string) => () => writeTree(suite, { "type-tests/b/main.test-d.ts": imports + code });
  assert.equal((await roundAfter()).statuses, "pass pass");

  await roundAfter(edit('test("empty", () => {});'));
  assert.match(output.stderr, /error: type-tests\/b\/main\.test-d\.ts:2/);
  const failing = edit(`test("t", () => expectExact<1>().toBe<${Date.now()}>());`);
  assert.deepEqual(await roundAfter(failing), { statuses: "pass fail", stored: 1 });

  const rebuilt = await roundAfter(() => {
    rmSync(path.join(candidate, "index.d.ts"));
    writeTree(candidate, { "index.d.ts": `export type Answer = ${Date.now()};` });
  });
  assert.deepEqual(rebuilt, { statuses: "fail fail", stored: 1 });
});

test("check follows an import out of the file's folder", async (context) => {
  const folder = folderWith({
    "a/main.ts": 'import { n } from "../b/n";\nexport const m: number = n;',
    "b/n.ts": "export const n = 1;",
  });
  const axes = ["--with", "convex@1.27.1", "--with", "typescript@7", "--flags", "default"];
  const { roundAfter } = watching(context, folder, ["check", "a/main.ts", ...axes]);
  assert.equal((await roundAfter()).statuses, "pass");
  assert.equal((await roundAfter(() => writeTree(folder, { "b/n.ts": 'export const n = "";' }))).statuses, "fail");
});
