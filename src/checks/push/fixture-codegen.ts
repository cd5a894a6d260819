import { mkdirSync } from "node:fs";
import path from "node:path";
import { parse } from "jsonc-parser";
import { readAnswer, storeAnswer, withScratch } from "../../engine/cache.ts";
import { harnessDigest } from "../../engine/harness-digest.ts";
import { type Install, runsFolder } from "../../engine/installs/install.ts";
import { type Fixture, pickFiles } from "../../suite/fixtures.ts";
import { RunError } from "../../support/errors.ts";
import { type FileTree, formatJson, listFiles, readTree, writeTree } from "../../support/files.ts";
import { hashData } from "../../support/hash.ts";
import { runProcess } from "../../support/processes.ts";
import { indent, lastLines } from "../../support/text.ts";
import { offlineEnvironment } from "./offline.ts";
import { type CodegenOutcome, codegenTimeoutSeconds, runCodegen } from "./run-codegen.ts";
import { generateFromNames } from "./skeleton.ts";

export interface Generated extends CodegenOutcome {
  /** What the fixture's own script and convex's codegen add to it. */
  files: FileTree;
}

export function functionsFolderOf({ projectDir, functionsDir }: Fixture): string {
  return path.posix.join(projectDir, functionsDir ?? "");
}

/** The generated files, with what was pushed among them for tests to import. */
export function withPushed(fixture: Fixture, { files, pushed }: Generated): FileTree {
  return pushed ? { ...files, [`${functionsFolderOf(fixture)}/_generated/pushed.json`]: formatJson(pushed) } : files;
}

/** The CLI wants a manifest that names convex, and leaves a package out of a bundle only if that names it too. */
function settingsOf(fixture: Fixture, sources: FileTree): FileTree {
  const own = (name: string): object => parse(sources[path.posix.join(fixture.projectDir, name)] ?? "{}");
  const dependencies = { ...fixture.packages, ...fixture.pins, convex: "*" };
  return {
    "package.json": formatJson({ type: "module", ...own("package.json"), dependencies }),
    "convex.json": formatJson({ ...own("convex.json"), functions: `${fixture.functionsDir}/` }),
  };
}

async function runScript(script: string, cwd: string, home: string): Promise<void> {
  const name = `The script ${script}`;
  const options = { name, cwd, env: offlineEnvironment(home), timeoutSeconds: codegenTimeoutSeconds };
  mkdirSync(home);
  const { ok, stdout, stderr } = await runProcess(process.execPath, [path.join(cwd, script)], options);
  if (!ok) throw new RunError(`${name} failed:\n${indent(lastLines(stdout + stderr, 12))}`);
}

export async function generateFixture(
  fixture: Fixture,
  install: Install,
  { needsPush = true } = {},
): Promise<Generated> {
  const { projectDir, functionsDir, generate, variables } = fixture;
  if (functionsDir === null) return { files: {} };
  const sources = pickFiles(fixture, fixture.sources);
  const settings = settingsOf(fixture, sources);
  const key = hashData([
    harnessDigest("checks/push/fixture-codegen"),
    install.codeDigest,
    sources,
    settings,
    projectDir,
    generate,
    variables,
    fixture.isInert,
    needsPush,
  ]);
  const stored = readAnswer<Generated>(key, "generated");
  if (stored) return stored;

  const generated = await withScratch(async (scratch): Promise<Generated> => {
    const root = path.join(scratch, "source");
    const project = path.join(root, projectDir);
    writeTree(root, sources);
    writeTree(project, settings);
    const before = new Set(listFiles(root));
    if (generate) await runScript(generate, project, path.join(scratch, "home"));
    const convexDir = path.join(install.dir, "node_modules", "convex");
    const outcome = fixture.isInert
      ? await generateFromNames(path.join(project, functionsDir), install)
      : await runCodegen({
          projectDir: project,
          functionsDir: path.join(project, functionsDir),
          convexDir,
          variables,
          needsPush,
        });
    const isEmpty = listFiles(path.join(project, functionsDir, "_generated")).length === 0;
    const added = listFiles(root).filter((file) => !before.has(file));
    return {
      ...(isEmpty && { failure: "convex codegen wrote no _generated folder." }),
      ...outcome,
      files: readTree(root, added),
    };
  }, runsFolder(install.dir));
  // The machine may be why the rules were not applied.
  if (!generated.unchecked?.length) storeAnswer(key, generated, "generated");
  return generated;
}
