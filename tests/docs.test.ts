// The manual against the product. Examples of output are held to real runs, by `assertDocumented`.
import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { findingsPage } from "../scripts/findings-page.ts";
import { cli, packageRoot } from "./support/cli.ts";

const read = (file) => readFileSync(path.join(packageRoot, file), "utf8").replaceAll("\r\n", "\n");
const filesIn = (folder, ending) =>
  readdirSync(path.join(packageRoot, folder))
    .filter((name) => name.endsWith(ending))
    .map((name) => `${folder}/${name}`);
const pages = ["README.md", "CONTRIBUTING.md", "CHANGELOG.md", ...filesIn("docs", ".md")];

test("every link leads to a file, and to a heading that it has", () => {
  for (const page of pages)
    for (const [, target, anchor] of read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)) {
      const file = target ? path.posix.join(page, "..", target) : page;
      assert.ok(existsSync(path.join(packageRoot, file)), `${page}: ${target}`);
      const anchors =
        anchor &&
        read(file)
          .match(/(?<=^#+ ).*/gm)
          .map((title) =>
            title
              .toLowerCase()
              .replace(/[^\w -]/g, "")
              .replaceAll(" ", "-"),
          );
      assert.ok(!anchor || anchors.includes(anchor), `${page}: ${target}#${anchor}`);
    }
});

test("every command has only options that it takes", async () => {
  const lines = pages.flatMap(
    (page) =>
      read(page).match(/(?<=^(\$ )?(npx )?convex-compat ).*|(?<=\| `)(review|check|diff|bisect)\b[^`]*(?=` \|$)/gm) ??
      [],
  );
  const commandOf = (line) => /^(repro \w+|[a-z]+)\b/.exec(line)?.[0] ?? "run";
  assert.ok(lines.length > 25);
  for (const [command, own] of Map.groupBy(lines, commandOf)) {
    const { stdout } = await cli(packageRoot, [...command.split(" "), "--help"]);
    assert.ok(stdout.startsWith(`Usage: convex-compat ${command} `), command);
    for (const option of own.join(" ").match(/(?<!\S)--[\w-]+/g) ?? [])
      assert.match(stdout, new RegExp(`^ +${option}\\s`, "m"), command);
  }
});

test("every example of output has a test, and the page of findings follows their table", () => {
  const tests = filesIn("tests", ".test.ts").map(read).join();
  for (const page of pages) {
    const examples = read(page).split("```console").length - 1;
    assert.equal(examples, Number(tests.includes(`assertDocumented("${page}"`)), page);
  }
  assert.equal(read("docs/findings.md"), findingsPage());
});
