import path from "node:path";
import { packageRoot } from "../../bin/lib/dependencies.js";
import { scrubbedEnvironment } from "../support/processes.ts";

/** For a Node process that may reach nothing, or nothing but one port on loopback. */
export function offlineEnvironment(home: string, port?: number): NodeJS.ProcessEnv {
  return {
    ...scrubbedEnvironment(home),
    NODE_OPTIONS: `--require ${JSON.stringify(path.join(packageRoot, "bin", "lib", "no-network.cjs"))}`,
    ...(port && { CONVEX_COMPAT_PORT: String(port) }),
  };
}
