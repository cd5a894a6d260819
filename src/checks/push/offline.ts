import { preloadOption, scrubbedEnvironment } from "../../support/processes.ts";

/** For a Node process that may reach nothing, or nothing but one port on loopback. */
export function offlineEnvironment(home: string, port?: number): NodeJS.ProcessEnv {
  return {
    ...scrubbedEnvironment(home),
    NODE_OPTIONS: preloadOption("no-network.cjs"),
    ...(port && { CONVEX_COMPAT_PORT: String(port) }),
  };
}
