// Writes dist/, which an installed package runs: Node does not strip types below node_modules.
import { spawnSync } from "node:child_process";
import { existsSync, rmSync } from "node:fs";
import path from "node:path";
import { installDependencies } from "../bin/lib/dependencies.js";
import { packageRoot } from "../bin/lib/package-root.js";

const tsc = path.join(packageRoot, "node_modules", "typescript", "bin", "tsc");
if (!existsSync(tsc)) installDependencies();
rmSync(path.join(packageRoot, "dist"), { recursive: true, force: true });
const { status } = spawnSync(process.execPath, [tsc, "-p", "tsconfig.build.json"], {
  cwd: packageRoot,
  stdio: "inherit",
});
process.exitCode = status ?? 1;
