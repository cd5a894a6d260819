import { escapeRegExp } from "../../support/text.ts";

/** What Convex's docs tell users to inline. More would hide a package that Node cannot load. */
export const inlinedPackages = ["convex-test"];

export function viteAliases(paths: Record<string, string>): { find: RegExp; replacement: string }[] {
  // TypeScript prefers the longest pattern, and Vite the first.
  return Object.entries(paths)
    .filter(([pattern]) => pattern !== "*")
    .sort(([a], [b]) => b.length - a.length)
    .map(([pattern, target]) => ({
      find: new RegExp(`^${pattern.split("*").map(escapeRegExp).join("(.*)")}$`),
      replacement: target.replaceAll("$", "$$$$").replace("*", "$$1"),
    }));
}
