// Prints what each file imports, as the esbuild of the project's convex resolves it for the default runtime.
import { builtinModules, createRequire } from "node:module";
import path from "node:path";

export type ImportGraph = Record<string, { path: string; original?: string }[]>;

const [convexDir = "", ...entryPoints] = process.argv.slice(2);
const { metafile } = await createRequire(path.join(convexDir, "package.json"))("esbuild").build({
  ...{ entryPoints, bundle: true, write: false, metafile: true, outdir: "out", format: "esm", splitting: true },
  ...{ platform: "browser", conditions: ["convex", "module"], logLevel: "silent" },
  external: ["node:*", ...builtinModules, "*.wasm"],
});
const inputs: [string, { imports: ImportGraph[string] }][] = Object.entries(metafile.inputs);
console.log(JSON.stringify(Object.fromEntries(inputs.map(([file, { imports }]) => [file, imports]))));
