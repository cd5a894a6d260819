// Builds one side in a copy, with the package's own scripts, and packs it as it would be published.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { npmNode } from "../../../bin/lib/npm.js";
import type { Session } from "../../checks/cells/run.ts";
import { attempted, type TestsRun } from "../../checks/own-tests/run.ts";
import { cachePath, makeScratch, markUsed, readAnswer, storeAnswer, withScratch } from "../../engine/cache.ts";
import { harnessDigest } from "../../engine/harness-digest.ts";
import { packFolder } from "../../engine/installs/candidates.ts";
import { type Copy, openProject, type Project } from "../../engine/project/installed.ts";
import { type Layout, type Member, readWorkspace } from "../../engine/project/layout.ts";
import { declaredIn, manifestIn } from "../../engine/project/manifests.ts";
import { commandOf } from "../../engine/project/package-managers.ts";
import { mapValues } from "../../support/collections.ts";
import { messageOf, RunError } from "../../support/errors.ts";
import { writeAtomically } from "../../support/files.ts";
import { hashBytes, hashData } from "../../support/hash.ts";
import { isInside } from "../../support/paths.ts";
import { runProcess } from "../../support/processes.ts";
import { indent, lastLines, shellCommand } from "../../support/text.ts";
import type { Tree } from "./git.ts";
import type { Located } from "./packages.ts";
import { runTestsIn, type Testing } from "./tests.ts";

const timeoutSeconds = 1800;

/** The script that builds a member, unless packing it does. */
function buildScriptOf({ manifest: { scripts = {} } }: Member, isPacked: boolean): string | undefined {
  const buildsOnPack = /build/.test(`${scripts.prepack} ${scripts.prepare}`);
  if (isPacked && buildsOnPack) return undefined;
  return ["build", ...(isPacked ? [] : ["prepack", "prepare"]), "prepublishOnly"].find((name) => scripts[name]);
}

/** The members that one depends on, each after those that it needs. */
function neededBy(member: Member, members: Member[], seen = new Set([member])): Member[] {
  return members.flatMap((other) => {
    if (seen.has(other) || !(other.name in declaredIn(member.manifest))) return [];
    seen.add(other);
    return [...neededBy(other, members, seen), other];
  });
}

/** Some packages are published from the folder that their build fills, with a manifest of its own. */
function publishedFolderIn(dir: string, name: string): string {
  const configured = Object(manifestIn(dir)).publishConfig?.directory;
  if (configured) return path.resolve(dir, configured);
  const isPackage = (folder: string): boolean =>
    existsSync(path.join(folder, "package.json")) &&
    JSON.parse(readFileSync(path.join(folder, "package.json"), "utf8")).name === name;
  return ["dist", "build", "lib", "out", "package", "pkg"].map((each) => path.join(dir, each)).find(isPackage) ?? dir;
}

/** Scripts start their package manager by its name. With no key or token, none can reach a deployment. */
function environmentFor(manager: string, command: string[], scratch: string): NodeJS.ProcessEnv {
  const bin = makeScratch(scratch);
  writeFileSync(path.join(bin, manager), `#!/bin/sh\nexec ${shellCommand(command)} "$@"\n`, { mode: 0o755 });
  writeFileSync(path.join(bin, `${manager}.cmd`), `@${command.map((each) => `"${each}"`).join(" ")} %*\r\n`);
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(CONVEX_|GH_TOKEN|GITHUB_TOKEN|GIT_|npm_(package|lifecycle)_)/.test(name),
  );
  return {
    ...Object.fromEntries(inherited),
    PATH: [bin, path.dirname(npmNode()), process.env.PATH].join(path.delimiter),
    ...{
      CI: "1",
      NO_COLOR: "1",
      HUSKY: "0",
      DO_NOT_TRACK: "1",
      npm_config_ignore_scripts: "false",
      YARN_IGNORE_PATH: "1",
    },
    ...{ YARN_NODE_LINKER: "node-modules", YARN_ENABLE_TELEMETRY: "0", npm_config_update_notifier: "false" },
  };
}

function needsBuild({ manifest }: Member): boolean {
  const hasScript = ["build", "prepack", "prepare", "prepublishOnly", "postpack"].some(
    (each) => manifest.scripts?.[each],
  );
  return hasScript || /"(workspace|catalog):/.test(JSON.stringify(manifest));
}

async function installed(layout: Layout, source: string, scratch: string, session: Session): Promise<[Project, Copy]> {
  // A dependency on a folder that the build is yet to fill.
  for (const { dir, manifest } of layout.members)
    for (const spec of Object.values(declaredIn(manifest))) {
      const target = path.resolve(dir, /^(?:file|link):(?!.*\.tgz$)(.*)/.exec(spec)?.[1] ?? ".");
      if (isInside(source, target)) mkdirSync(target, { recursive: true });
    }
  const project = await openProject(layout, { ...session, onInstall: session.progress.installing });
  return [project, await project.copyTo(makeScratch(scratch))];
}

/** Returns the tarball, which is in `scratch`. */
async function buildIn(
  [project, copy]: [Project, Copy],
  name: string,
  scratch: string,
  session: Session,
): Promise<string> {
  const { manager, main, members } = project;
  const [program = "", ...start] = await commandOf(manager, session);
  const env = environmentFor(manager.name, [program, ...start], scratch);
  async function run(cwd: string, ...args: string[]): Promise<void> {
    const task = `${manager.name} ${args.join(" ")}`;
    const { ok, stdout, stderr } = await runProcess(program, [...start, ...args], {
      name: task,
      cwd,
      env,
      timeoutSeconds,
    });
    const output = `${stdout}\n${stderr}`
      .replaceAll(copy.base + path.sep, "")
      .replace(/^npm (error|ERR!|notice).*\n?|^\s*\n/gm, "");
    if (!ok) throw new RunError(`\`${task}\` failed:\n${indent(lastLines(output, 15))}`);
  }
  for (const member of [...neededBy(main, members), main]) {
    const script = buildScriptOf(member, member === main);
    if (script) await run(copy.placeOf(member.dir), "run", script);
  }
  const dir = copy.placeOf(main.dir);
  const published =
    manager.name === "pnpm" && Object(main.manifest).publishConfig?.directory ? dir : publishedFolderIn(dir, name);
  if (published !== dir) return packFolder(published, path.join(scratch, "package.tgz"));
  const before = readdirSync(dir);
  await run(dir, ...(manager.name === "bun" ? ["pm", "pack"] : ["pack"]));
  const tarball = readdirSync(dir).find((file) => file.endsWith(".tgz") && !before.includes(file));
  if (!tarball) throw new RunError(`\`${manager.name} pack\` left no tarball.`);
  // `prepack` may be what fills that folder.
  const filled = publishedFolderIn(dir, name);
  return filled === dir || manager.name === "pnpm"
    ? path.join(dir, tarball)
    : packFolder(filled, path.join(scratch, "package.tgz"));
}

export interface Built {
  /** Its path. It is kept for the next review of the same sources. */
  tarball: string;
  tests?: TestsRun | undefined;
}

/** `fix` ends the message of a failure. */
export async function buildSide(
  tree: Tree,
  located: Located,
  fix: string,
  session: Session,
  testing?: Testing,
): Promise<Built> {
  const { name, folder } = located;
  const key = hashData([harnessDigest("commands/review/build!"), tree.key, located]);
  const testKey =
    testing &&
    hashData([key, harnessDigest("commands/review/tests"), testing.repeat.name, mapValues(testing.files, hashBytes)]);
  const tarball = cachePath("tarballs", `${key}.tgz`);
  let tests = testKey === undefined ? undefined : readAnswer<TestsRun>(testKey);
  if (readAnswer(key) && existsSync(tarball) && (tests || !testing)) {
    markUsed(tarball);
    return { tarball, tests };
  }
  session.progress.say(`Building ${name} from ${tree.label}`);
  await withScratch(async (scratch) => {
    const source = path.join(scratch, "source");
    await tree.writeTo(source);
    const layout = readWorkspace(path.join(source, folder), source);
    const built = needsBuild(layout.main) ? await installed(layout, source, scratch, session) : undefined;
    const packed = built
      ? await buildIn(built, name, scratch, session)
      : await packFolder(publishedFolderIn(layout.main.dir, name), path.join(scratch, "package.tgz"));
    writeAtomically(tarball, readFileSync(packed));
    if (!testing) return;
    session.progress.say(`Running the base's tests of ${name} on ${tree.label}`);
    tests = await attempted(async () =>
      runTestsIn(...(built ?? (await installed(layout, source, scratch, session))), testing, scratch, session),
    );
  }).catch((error) => {
    throw new RunError(`Could not build ${name} from ${tree.label}. ${messageOf(error)}\n${fix}`);
  });
  storeAnswer(key, true);
  if (testKey && tests && !tests.error && tests.tests.every(({ status }) => status !== "error"))
    storeAnswer(testKey, tests);
  return { tarball, tests };
}
