import { escapeRegExp } from "../../support/text.ts";

/** convex-test and the test entries of components call import.meta.glob, which only code that passes through Vite has. */
export const inlinedPackages = ["convex-test", "@convex-dev/"];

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
