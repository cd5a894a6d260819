// A registry with a real compiler and a stand-in for convex, small enough to install from an empty cache in each test.
import { readFileSync } from "node:fs";
import path from "node:path";
import { listFiles, readTree } from "../../src/support/files.ts";
import { folderWith, imports, packageRoot } from "./cli.ts";
import { startRegistry } from "./registry.ts";

export async function startTinyWorld() {
  const registry = await startRegistry();
  for (const [name, wanted] of [
    ["typescript", /^lib\/(typescript\.js|lib\.(es5|decorators.*)\.d\.ts)$/],
    ["expect-type", /\.d\.ts$/],
  ] as const) {
    const folder = path.join(packageRoot, "node_modules", name);
    const { version, main, types } = JSON.parse(readFileSync(path.join(folder, "package.json"), "utf8"));
    const files = listFiles(folder).filter((file) => wanted.test(file));
    registry.publish({ name, version, main, types }, readTree(folder, files));
  }

  /** While this file exists, codegen stops halfway and writes its pid there. */
  const gate = path.join(folderWith(), "gate");
  const codegen = `const fs = require("node:fs"), gate = ${JSON.stringify(gate)};
    fs.mkdirSync("convex/_generated", { recursive: true });
    fs.writeFileSync("convex/_generated/api.d.ts", "export type Api = ");
    if (fs.existsSync(gate)) fs.writeFileSync(gate, String(process.pid));
    const timer = setInterval(() => {
      if (fs.existsSync(gate)) return;
      fs.appendFileSync("convex/_generated/api.d.ts", "1;");
      clearInterval(timer);
    }, 10);`;
  for (const version of ["1.0.0", "2.0.0"]) {
    const files = { "index.d.ts": "export type One = 1;", "dist/cli.bundle.cjs": codegen };
    registry.publish({ name: "convex", version }, files);
  }

  const suite = folderWith({
    "matrix.json": JSON.stringify({ axes: { convex: ["1.0.0"], typescript: ["5"], flags: ["tiny"] } }),
    "tsconfigs/tiny.json": JSON.stringify({
      compilerOptions: { strict: true, skipLibCheck: true, lib: ["ES5"], module: "Preserve", types: [] },
    }),
    "fixtures/a/fixture.json": '{ "packages": {} }',
    "fixtures/a/convex/a.ts": "export {};",
    "type-tests/a/main.test-d.ts": `${imports}import type { One } from "convex";
      import type { Api } from "../../fixtures/a/convex/_generated/api.js";
      test("t", () => expectExact<[One, Api]>().toBe<[1, 1]>());`,
  });
  return { registry, suite, gate };
}
