// What differs on macOS and Windows, as far as any system can show it.
import assert from "node:assert/strict";
import { cpSync, readdirSync, readFileSync, renameSync, symlinkSync, writeFileSync } from "node:fs";
import path, { win32 } from "node:path";
import { describe, test } from "node:test";
import { renameWhenFree, repointLinks } from "../src/support/links.ts";
import { pathOfFrame, reportedPath, withoutFolders } from "../src/support/local-paths.ts";
import { ancestorsOf, isInside } from "../src/support/paths.ts";
import { assertExit, folderWith, packageRoot, start } from "./support/cli.ts";
import { json } from "./support/projects.ts";
import { base, breaksOnUpgrade, upgrade, withoutVitest } from "./support/shop.ts";

describe("a Windows path", () => {
  const root = "C:\\Users\\Zoë B\\app";

  test("is inside a folder under any of its spellings", () => {
    for (const file of ["c:/users/Zoë B/app/a.ts", `\\\\?\\${root}\\a.ts`, root])
      assert.ok(isInside(root, file, win32), file);
    for (const file of [`${root}le\\a.ts`, "D:\\Users\\Zoë B\\app\\a.ts"])
      assert.ok(!isInside(root, file, win32), file);
    assert.ok(isInside("C:\\", root, win32));
    assert.ok(!isInside("/App", "/app/a.ts", path.posix));
  });

  test("has ancestors up to its drive or share", () => {
    assert.deepEqual(ancestorsOf("C:\\a", win32), ["C:\\a", "C:\\"]);
    assert.deepEqual(ancestorsOf("\\\\host\\share\\a", win32), ["\\\\host\\share\\a", "\\\\host\\share\\"]);
  });

  test("is reported as on any other system", () => {
    assert.equal(reportedPath(root, "c:/Users/Zoë B/app/convex/a.ts", win32), "convex/a.ts");
    assert.equal(reportedPath(root, "D:\\cache\\node_modules\\convex\\a.d.ts", win32), "node_modules/convex/a.d.ts");
    assert.equal(pathOfFrame("file:///C:/Users/Zo%C3%AB%20B/app/a.ts", win32), `${root}\\a.ts`);
  });

  test("leaves a message, however a tool wrote it", () => {
    const spellings = [
      `${root}\\`,
      "c:/Users/Zoë B/app/",
      "file:///C:/Users/Zo%C3%AB%20B/app/",
      `${root}\\`.replaceAll("\\", "\\\\"),
    ];
    for (const folder of spellings) assert.equal(withoutFolders(`at ${folder}a.ts`, [root], win32), "at a.ts");
    assert.equal(
      withoutFolders("node_modules\\.pnpm\\convex@1\\node_modules\\convex", [root], win32),
      "node_modules\\convex",
    );
  });
});

test("a rename waits on Windows for a file that is open, and elsewhere fails at once", () => {
  const attempt = (platform) => {
    let tries = 0;
    const rename = () => {
      if (++tries < 3) throw Object.assign(new Error("open"), { code: "EPERM" });
    };
    renameWhenFree("a", "b", { rename, platform });
    return tries;
  };
  assert.equal(attempt("win32"), 3);
  assert.throws(() => attempt("linux"), /open/);
});

test("an absolute link still leads to its package after an install is moved into the cache", () => {
  const folder = folderWith({ "draft/store/a.txt": "here" });
  const [draft, final] = [path.join(folder, "draft"), path.join(folder, "final")];
  symlinkSync(path.join(draft, "store"), path.join(draft, "link"), "junction");
  repointLinks([path.join(draft, "link")], draft, final);
  renameSync(draft, final);
  assert.equal(readFileSync(path.join(final, "link", "a.txt"), "utf8"), "here");
});

describe("a checkout with CRLF, under a path with spaces and accents", () => {
  const withCrlf = (folder: string): string => {
    for (const entry of readdirSync(folder, { recursive: true, withFileTypes: true }).filter((each) => each.isFile())) {
      const file = path.join(entry.parentPath, entry.name);
      writeFileSync(file, readFileSync(file, "utf8").replace(/\r?\n/g, "\r\n"));
    }
    return folder;
  };
  const clone = folderWith();
  const unneeded = /^(\.|node_modules$|dist$|docs$|tests$)/;
  for (const part of readdirSync(packageRoot).filter((name) => !unneeded.test(name)))
    cpSync(path.join(packageRoot, part), path.join(clone, part), { recursive: true });
  symlinkSync(path.join(packageRoot, "node_modules"), path.join(withCrlf(clone), "node_modules"), "junction");
  /** As /tmp is on macOS. */
  const throughLink = (folder: string): string => {
    const link = path.join(folderWith(), "link");
    symlinkSync(folder, link, "junction");
    return link;
  };
  const run = (cwd: string, ...args: string[]) =>
    start(cwd, args, { TMPDIR: throughLink(folderWith()) }, [
      process.execPath,
      path.join(clone, "bin", "convex-compat.js"),
    ]).done;

  test("runs its suite, and finds the same known issue", async () => {
    const selection = ["--fixture=optional-fields", "--with=convex@1.27.0", "--with=typescript@7", "--flags=exact"];
    const outcome = await run(throughLink(clone), ...selection, "--report=json");
    assertExit(outcome, 0);
    assert.ok(JSON.parse(outcome.stdout).knownIssues.some(({ id }) => id === "optional-fields-hold-undefined"));
  });

  test("checks a project with CRLF through a link", async () => {
    const project = withCrlf(
      folderWith({ ...base, "package.json": json(withoutVitest), "convex/runner.ts": breaksOnUpgrade }),
    );
    const outcome = await run(folderWith(), "check", throughLink(project), ...upgrade, "--no-advice");
    assertExit(outcome, 1);
    assert.match(outcome.stdout, /convex\/runner\.ts:2:\d+\n {2}> export const runner.*=> ctx;\n/);
  });
});
