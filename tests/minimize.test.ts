import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import path from "node:path";
import { describe, test } from "node:test";
import { listFiles } from "../src/support/files.ts";
import { assertExit, assertRefused, cli, folderWith, oneWorker, start } from "./support/cli.ts";
import { contentOf, fast, installAndTest, onLatest } from "./support/exported.ts";
import { foundingBug, projectWithBuriedBug, snapshot } from "./support/projects.ts";

describe("repro minimize", () => {
  const project = folderWith(projectWithBuriedBug());
  const onBug = ["--with=convex@1.27.0", ...fast, oneWorker];
  const minimize = (source) => ["repro", "minimize", source, ...onBug, "--out=small"];
  const fillers = Array.from({ length: 8 }, (_, index) => [`filler${index}.ts`, `export const a = ${index};\n`]);
  // None of these aliases can go, and trying each takes time.
  const aliases = Array.from({ length: 60 }, (_, index) => `type T${index + 1} = T${index};\n`).join("");
  const withoutFunctions = folderWith({
    ...Object.fromEntries(fillers),
    "bug.ts": `${foundingBug.replace("{ text?: string }", "T60")}type T0 = { text?: string };\n${aliases}`,
  });

  test("shrinks a project to 25 lines, whose export fails on 1.27.0 and passes on 1.27.1 under stock tools", async () => {
    const [cwd, before] = [folderWith(), snapshot(project)];
    assertExit(await cli(cwd, [...minimize(project), "--good=convex@1.27.1"]), 0);
    assert.deepEqual(snapshot(project), before);
    const small = contentOf(path.join(cwd, "small"));
    const code = Object.entries(small)
      .filter(([file]) => file.endsWith(".ts"))
      .map(([, text]) => text)
      .join("");
    assert.ok(code.split("\n").length <= 25, code);
    assert.doesNotMatch(small["tsconfig.json"] ?? "", /noUnusedLocals/);

    assertExit(await cli(cwd, ["repro", "export", "small", "--out", "report"]), 0);
    const exported = path.join(cwd, "report");
    assert.match(
      readFileSync(path.join(exported, "ISSUE.md"), "utf8"),
      /^# convex 1\.27\.0: .*looks like a known issue.*### Expected.*TS2375.*\| convex \| 1\.27\.0 \|.*exactOptionalPropertyTypes/s,
    );
    assert.match(installAndTest(exported).stdout, /error TS2375/);
    assertExit(installAndTest(exported, "convex@1.27.1"), 0);
  });

  test("keeps its best result when out of time, and when interrupted", async () => {
    const [late, stopped] = [folderWith(), folderWith()];
    assert.match(
      (await cli(late, [...minimize(withoutFunctions), "--flags=exact", "--max-time", "1", "--no-cache"])).stderr,
      /Out of time/,
    );
    const running = start(stopped, [...minimize(withoutFunctions), "--flags=exact", "--no-cache"]);
    while ((running.output.stderr.match(/lines in/g) ?? []).length < 2) await once(running.child.stderr, "data");
    running.child.kill("SIGINT");
    assertRefused(await running.done, /The smallest result so far is in small/, 130);
    assert.ok(listFiles(path.join(stopped, "small")).length < listFiles(withoutFunctions).length);
    for (const cwd of [late, stopped]) assertExit(await cli(cwd, ["check", "small", "--with=convex@1.27.0"]), 1);
  });

  test("shrinks what a push refuses", async () => {
    const cwd = folderWith({ "bug/convex/user-tools.ts": "export {};\n", "bug/convex/sound.ts": "export {};\n" });
    assertExit(await cli(cwd, ["repro", "minimize", "bug", ...onLatest, "--out", "small", oneWorker]), 0);
    assert.deepEqual(listFiles(path.join(cwd, "small/convex")), ["user-tools.ts"]);
  });

  test("refuses what passes, what --good does not cure, and a result inside the source", async () => {
    const cwd = folderWith({ "fine.ts": "export {};", "wrong.ts": "export const a: 1 = 2;" });
    assertRefused(await cli(cwd, ["repro", "minimize", "fine.ts", ...onLatest]), /nothing to minimize/);
    assertRefused(
      await cli(cwd, ["repro", "minimize", "wrong.ts", ...onLatest, "--good", "convex@1.27.0"]),
      /fails in the same way with --good/,
    );
    assertRefused(
      await cli(cwd, [...minimize(withoutFunctions), `--out=${path.join(withoutFunctions, "small")}`]),
      /must stay as it is/,
    );
  });
});
