// Asks stock tsc and Node which files work on the base and fail on the head. All pairs share each process.
import { spawnSync } from "node:child_process";
import path from "node:path";
import { parseTscOutput } from "../../src/engine/compilers/tsc-output.ts";
import type { CompilerOptions } from "../../src/suite/conditions.ts";
import { groupsOf } from "../../src/support/collections.ts";
import { writeTree } from "../../src/support/files.ts";
import { conditions, type Pair } from "./draw.ts";

export interface Consumer {
  pair: string;
  code: string;
  ending: string;
  /** For the compiler, or else the arguments for Node. */
  setting: CompilerOptions | string[];
}

export const compilerOptions = {
  strict: true,
  target: "ES2022",
  lib: ["ES2022"],
  types: [],
  skipLibCheck: true,
  module: "ESNext",
  moduleResolution: "Bundler",
};
const node16 = { module: "Node16", moduleResolution: "Node16" };

export function consumersOf({ name, declared, base }: Pair): Consumer[] {
  const specifiers = [name, `${name}/sub`, `${name}/sub.js`];
  const compiled: [string, CompilerOptions][] = [
    [".ts", {}],
    [".mts", node16],
    [".cts", node16],
    ...conditions
      .filter((each) => base["package.json"]?.includes(each))
      .map((each): [string, CompilerOptions] => [".ts", { customConditions: [each] }]),
  ];
  const value = declared.value ? ["it"] : [];
  return specifiers.flatMap((specifier) => {
    const from = JSON.stringify(specifier);
    const typed = [
      ...declared.uses.map((use) => `import { it } from ${from};\n${use}`),
      `import { kept } from ${from};\nkept satisfies 1;`,
      `import main from ${from};\nmain();`,
    ];
    const imported = [
      ...[...value, "kept", "default as main"].map((each) => `import { ${each} } from ${from};`),
      `import main from ${from};\nmain();`,
    ];
    const required = [
      ...[...value, "kept"].map((each) => `if (!require(${from}).${each}) throw 1;`),
      `require(${from})();`,
      `require.resolve("${name}/style.css");`,
    ];
    return [
      ...compiled.flatMap(([ending, setting]) => typed.map((code) => ({ pair: name, code, ending, setting }))),
      { pair: name, code: `import main = require(${from});\nmain();`, ending: ".cts", setting: node16 },
      ...compiled.flatMap(([ending, { customConditions = [] }]) => {
        const setting = [
          "--no-experimental-require-module",
          ...(customConditions as string[]).map((each) => `--conditions=${each}`),
        ];
        return ending === ".mts"
          ? []
          : (ending === ".cts" ? required : imported).map((code) => ({
              pair: name,
              code,
              ending: ending === ".cts" ? ".cjs" : ".mjs",
              setting,
            }));
      }),
    ];
  });
}

const runner = `import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
for (const file of JSON.parse(readFileSync("files.json"))) await import(pathToFileURL(file)).catch(() => console.log(file));`;

/** `root` has a folder for each side, and that one for each pair. `compilers` are commands. */
export function brokenAmong(
  consumers: Consumer[],
  root: string,
  compilers: { latest: string; withNode10: string },
): Set<Consumer> {
  const broken = new Set<Consumer>();
  for (const [batch, group] of groupsOf(consumers, ({ setting }) => JSON.stringify(setting)).entries()) {
    const { setting } = group[0];
    const files = group.map(({ pair, ending }, index) => `${pair}/use-${batch}-${index}${ending}`);
    const [before, after] = ["base", "head"].map((side) => {
      const cwd = path.join(root, side);
      const run = (...args: string[]): string =>
        spawnSync(process.execPath, args, { cwd, encoding: "utf8", maxBuffer: 2 ** 30 }).stdout;
      writeTree(cwd, Object.fromEntries(group.map(({ code }, index) => [files[index], code])));
      if (Array.isArray(setting)) {
        writeTree(cwd, { "run.mjs": runner, "files.json": JSON.stringify(files) });
        return new Set(run(...setting, "run.mjs").split("\n"));
      }
      writeTree(cwd, {
        "tsconfig.json": JSON.stringify({ compilerOptions: { ...compilerOptions, ...setting, noEmit: true }, files }),
      });
      const tsc = setting.moduleResolution === "Node10" ? compilers.withNode10 : compilers.latest;
      const errors = parseTscOutput(run(tsc, "-p", ".", "--pretty", "false"), cwd);
      return new Set(errors.map(({ file }) => path.relative(cwd, file).replaceAll(path.sep, "/")));
    });
    for (const [index, file] of files.entries())
      if (after?.has(file) && !before?.has(file)) broken.add(group[index] as Consumer);
  }
  return broken;
}
