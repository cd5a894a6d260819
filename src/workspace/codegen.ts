import { mkdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { type Fixture, pickFiles } from "../config/fixtures.ts";
import { RunError } from "../support/errors.ts";
import { type FileTree, formatJson, listFiles, readTree, remove, writeTree } from "../support/files.ts";
import { hashData } from "../support/hash.ts";
import { runProcess, scrubbedEnvironment, siblingModule } from "../support/processes.ts";
import { indent, lastLines } from "../support/text.ts";
import { cachePath, readChecked, withScratch, writeChecked } from "./cache.ts";
import { harnessDigest } from "./harness-digest.ts";
import { type Install, runsFolder } from "./install.ts";

const timeoutSeconds = 180;

/** What the fixture's own script and the installed convex's codegen add to a fixture. */
export async function generatedFiles(fixture: Fixture, install: Install): Promise<FileTree> {
  const { projectDir, functionsDir, generate } = fixture;
  if (functionsDir === null) return {};
  const sources = fixture.foreign?.codegenInput ?? pickFiles(fixture, fixture.sources);
  const key = hashData([harnessDigest(), install.digest, sources, projectDir, functionsDir, generate]);
  const stored = readChecked<FileTree>(cachePath("generated", key));
  if (stored) return stored;

  const generated = await withScratch(async (scratch) => {
    const root = path.join(scratch, "source");
    const home = path.join(scratch, "home");
    const project = path.join(root, projectDir);
    const functions = path.join(project, functionsDir);
    mkdirSync(home);
    writeTree(root, sources);
    // Ours replace the fixture's: a real convex.json can name a deployment.
    const settings = {
      "package.json": formatJson({ type: "module", dependencies: { convex: "*" } }),
      "convex.json": formatJson({ functions: `${functionsDir}/` }),
    };
    writeTree(project, settings);
    if (generate) await runOffline(`The script ${generate}`, [path.join(project, generate)], project, home);
    // With a component definition in sight, codegen up to 1.27 asks a deployment to analyse it.
    for (const name of ["convex.config.ts", "convex.config.js"]) remove(path.join(functions, name));
    await runOffline("convex codegen", codegenArguments(install), project, home);
    if (listFiles(path.join(functions, "_generated")).length === 0) {
      throw new RunError("convex codegen wrote no _generated folder. Check that the package is fully built.");
    }
    for (const name of Object.keys(settings)) remove(path.join(project, name));
    const added = listFiles(root).filter((file) => !Object.hasOwn(sources, file));
    return readTree(root, added);
  }, runsFolder(install.dir));
  writeChecked(cachePath("generated", key), generated);
  return generated;
}

function codegenArguments(install: Install): string[] {
  const convex = path.join(install.dir, "node_modules", "convex");
  const bundle = listFiles(path.join(convex, "dist")).find((file) => /^cli\.bundle\.[cm]?js$/.test(file));
  if (!bundle) throw new RunError("This convex has no dist/cli.bundle.cjs. Build the package before you pass it.");
  const cli = path.join(convex, "dist", bundle);
  // Newer releases generate offline only with this hidden option, and older ones reject it. A candidate's version
  // number cannot be trusted to tell which it is.
  const offlineOption = readFileSync(cli).includes("--system-udfs") ? ["--system-udfs"] : [];
  return [cli, "codegen", "--typecheck", "disable", ...offlineOption];
}

async function runOffline(name: string, args: string[], cwd: string, home: string): Promise<void> {
  const preload = pathToFileURL(siblingModule(import.meta.url, "no-network")).href;
  const env = { ...scrubbedEnvironment(home), NODE_OPTIONS: `--import=${preload}` };
  const { ok, stdout, stderr } = await runProcess(process.execPath, args, { name, cwd, env, timeoutSeconds });
  if (!ok) throw new RunError(`${name} failed:\n${indent(lastLines(stdout + stderr, 12))}`);
}
