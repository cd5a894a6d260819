// Runs convex's command line in a small project. It has no network, no credentials and no home but an empty one.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";

const project = {
  "package.json": '{ "dependencies": { "convex": "*" } }',
  "convex/schema.ts": 'import { defineSchema } from "convex/server";\nexport default defineSchema({});\n',
  "convex/notes.ts": "export const count = 1;\n",
  "home/.keep": "",
};

const filesIn = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => path.relative(folder, path.join(parentPath, name)).replaceAll("\\", "/"));

/** Generated code is held to what it exports. The suite compiles it. */
const contentOf = (file, text) =>
  /\.[jt]s$/.test(file)
    ? Object.fromEntries([...text.matchAll(/^export (?:declare )?\w+ (\w+)/gm)].map(([, name]) => [name, true]))
    : /\.(md|json)$/.test(file) || text;

function start(args, given) {
  const folder = mkdtempSync(path.join(import.meta.dirname, "project-"));
  const files = { ...project, ...given };
  for (const [file, text] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(folder, file)), { recursive: true });
    writeFileSync(path.join(folder, file), text);
  }
  const manifest = createRequire(import.meta.url).resolve("convex/package.json");
  const bin = path.join(manifest, "..", JSON.parse(readFileSync(manifest, "utf8")).bin.convex);
  const { SystemRoot, CONVEX_COMPAT_COVERAGE: coverage } = process.env;
  const home = path.join(folder, "home");
  const guard = `--require ${JSON.stringify(path.join(import.meta.dirname, "no-network.cjs"))}`;
  const { status, stdout, stderr } = spawnSync(process.execPath, [bin, ...args], {
    cwd: folder,
    encoding: "utf8",
    stdio: ["ignore", "pipe", "pipe"],
    env: {
      ...{ SystemRoot, HOME: home, USERPROFILE: home, PATH: path.dirname(process.execPath) },
      ...{ CI: "1", NO_COLOR: "1", NODE_OPTIONS: guard, NODE_V8_COVERAGE: coverage },
    },
  });
  const left = new Map(filesIn(folder).map((file) => [file, readFileSync(path.join(folder, file), "utf8")]));
  rmSync(folder, { recursive: true });
  const written = [...left].filter(([file, text]) => files[file] !== text);
  return {
    status,
    output: `${stdout}${stderr}`.replaceAll(path.basename(folder), "project").trim(),
    written: Object.fromEntries(written.map(([file, text]) => [file, contentOf(file, text)])),
    removed: Object.keys(files).filter((file) => !left.has(file)),
  };
}

const runs = new Map();

function once(line, files) {
  const key = JSON.stringify([line, files]);
  if (!runs.has(key)) runs.set(key, start(line.split(" "), files));
  return runs.get(key);
}

/** Its exit code, and what it did to the project. */
export function run(line, files = {}) {
  const { output, ...effects } = once(line, files);
  return { ...effects, prints: output !== "" };
}

/** Throws unless it knows each of these options. The one that it cannot know keeps the command from starting. */
export function takes(line) {
  const { output } = once(`${line} --never-an-option`, {});
  if (!output.includes("--never-an-option")) throw new Error(output.split("\n")[0]);
  return true;
}

/** Throws what it prints, since only an error's words may change without being a difference. */
export function words(line, files = {}) {
  throw new Error(once(line, files).output);
}
