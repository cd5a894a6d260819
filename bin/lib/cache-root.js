import { homedir } from "node:os";
import path from "node:path";

/** The folder that holds all that the harness stores. */
export function cacheRoot() {
  const { CONVEX_COMPAT_CACHE, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (CONVEX_COMPAT_CACHE) return path.resolve(CONVEX_COMPAT_CACHE);
  if (process.platform === "win32" && LOCALAPPDATA) return path.join(LOCALAPPDATA, "convex-compat", "Cache");
  if (process.platform === "darwin") return path.join(homedir(), "Library", "Caches", "convex-compat");
  return path.join(XDG_CACHE_HOME || path.join(homedir(), ".cache"), "convex-compat");
}
