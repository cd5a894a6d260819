// Codegen that executes nothing of a project. Unless it is static, `_generated` follows from the names of the modules.
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { globSync } from "tinyglobby";
import { withScratch } from "../../engine/cache.ts";
import { type Install, runsFolder } from "../../engine/installs/install.ts";
import { formatJson, writeTree } from "../../support/files.ts";
import { type CodegenOutcome, generatedIn, runCodegen } from "./run-codegen.ts";

const emptySchema = 'import { defineSchema } from "convex/server";\nexport default defineSchema({});\n';
const emptyDefaults: Record<string, string> = {
  schema: emptySchema,
  http: 'import { httpRouter } from "convex/server";\nexport default httpRouter();\n',
  crons: 'import { cronJobs } from "convex/server";\nexport default cronJobs();\n',
};

/** Runs the convex of `install`, never the project's own, on empty files. A `_generated` that is there stays. */
export function generateFromNames(functionsDir: string, install: Install): Promise<CodegenOutcome> {
  if (existsSync(path.join(functionsDir, "_generated"))) return Promise.resolve({});
  const modules = globSync("**/*.{ts,tsx,mts,cts,js,jsx,mjs,cjs}", {
    cwd: functionsDir,
    ignore: ["**/node_modules/**"],
  });
  const stubs = modules
    .filter((file) => path.posix.basename(file).split(".").length === 2)
    .filter((file) => /^\s*(import|export)\b/m.test(readFileSync(path.join(functionsDir, file), "utf8")))
    .map((file) => [`convex/${file}`, emptyDefaults[file.replace(/\.\w+$/, "")] ?? "export {};\n"]);
  return withScratch(async (projectDir) => {
    const manifest = formatJson({ type: "module", dependencies: { convex: "*" } });
    writeTree(projectDir, { "package.json": manifest, "convex/.keep": "", ...Object.fromEntries(stubs) });
    const skeleton = path.join(projectDir, "convex");
    const convexDir = path.join(install.dir, "node_modules", "convex");
    const { failure } = await runCodegen({ projectDir, functionsDir: skeleton, convexDir });
    writeTree(functionsDir, generatedIn(skeleton));
    const hasComponents = modules.some((file) => /^convex\.config\./.test(file));
    const unchecked = hasComponents
      ? ["The types of `components`, which codegen gets by executing convex.config."]
      : [];
    return { unchecked, ...(failure && { failure }) };
  }, runsFolder(install.dir));
}
