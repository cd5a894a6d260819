import { pathToFileURL } from "node:url";
import { scrubbedEnvironment, siblingModule } from "../support/processes.ts";

/** For a Node process that may reach nothing, or nothing but one port on loopback. */
export function offlineEnvironment(home: string, port?: number): NodeJS.ProcessEnv {
  return {
    ...scrubbedEnvironment(home),
    NODE_OPTIONS: `--import=${pathToFileURL(siblingModule(import.meta.url, "no-network")).href}`,
    ...(port && { CONVEX_COMPAT_PORT: String(port) }),
  };
}
