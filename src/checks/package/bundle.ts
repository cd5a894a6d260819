import { createRequire } from "node:module";
import path from "node:path";
import { unique } from "../../support/collections.ts";

/** Convex bundles functions for a browser, with conditions of its own. */
export const platforms = { "a browser": ["module"], "Convex's runtime": ["convex", "module"] };

interface Esbuild {
  build(options: object): Promise<unknown>;
}

export interface Bundling {
  toolDir: string;
  folder: string;
  conditions: string[];
  /** Peers, which an application brings. */
  external: string[];
}

/** What keeps each entry point from being bundled. */
export async function bundleProblems(specifiers: string[], bundling: Bundling): Promise<Record<string, string[]>> {
  const { toolDir, folder, conditions, external } = bundling;
  const esbuild: Esbuild = createRequire(path.join(toolDir, "package.json"))("esbuild");
  const contents = specifiers
    .map((specifier, index) => `export * as entry${index} from ${JSON.stringify(specifier)};`)
    .join("\n");
  const options = {
    stdin: { contents, resolveDir: folder },
    absWorkingDir: folder,
    bundle: true,
    write: false,
    format: "esm",
    logLevel: "silent",
  };
  try {
    // A Node builtin fails to resolve, as it would for a user.
    await esbuild.build({ ...options, platform: "browser", conditions, external });
    return Object.fromEntries(specifiers.map((specifier) => [specifier, []]));
  } catch (error) {
    const errors: { text: string; location: { file: string } | null }[] | undefined = Object(error).errors;
    if (!errors) throw error;
    if (specifiers.length > 1) {
      const alone = await Promise.all(specifiers.map((specifier) => bundleProblems([specifier], bundling)));
      return Object.assign({}, ...alone);
    }
    return {
      [String(specifiers)]: unique(
        errors.map(
          ({ text, location }) => `${text}${location?.file.includes("node_modules") ? ` in ${location.file}` : ""}`,
        ),
      ),
    };
  }
}
