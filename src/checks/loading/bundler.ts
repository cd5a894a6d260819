// Has esbuild resolve and link entry points, as an application's bundler would.
import { builtinModules, createRequire } from "node:module";
import path from "node:path";
import type { Consumer } from "../../engine/installs/conditions.ts";
import { writeTree } from "../../support/files.ts";

interface Metafile {
  inputs: Record<string, { format?: string }>;
  outputs: Record<string, { entryPoint?: string; exports: string[] }>;
}

interface Esbuild {
  build(options: object): Promise<{ metafile: Metafile; outputFiles: { path: string; text: string }[] }>;
}

export interface Bundling {
  toolDir: string;
  /** One from which the package can be imported. */
  folder: string;
  /** Peers, which an application brings. */
  external: string[];
}

/** Without `names` where only running it would tell. */
export type Bundled = { names?: string[] } | { error: string };

/** As esbuild's API and its command line both take them. A target of its own is a promise that no part of Node is needed. */
export function settingsFor({ isNode, conditions }: Consumer): {
  platform: string;
  conditions: string[];
  external: string[];
} {
  const platform = isNode ? "node" : conditions.includes("browser") ? "browser" : "neutral";
  return { platform, conditions: ["module", ...conditions], external: conditions.length > 0 ? [] : ["node:*"] };
}

export const mainFieldsFor = (platform: string): string[] => [
  ...(platform === "browser" ? ["browser"] : []),
  "module",
  "main",
];

/** Stylesheets, pictures and the like only have to be there. */
const assets = {
  name: "assets",
  setup(build: { onLoad(options: object, load: (file: { path: string }) => object | undefined): void }): void {
    build.onLoad({ filter: /\.([^cmjt]\w*|css|md|txt|tt\w*|jpe?g|mp\d)$/ }, () => ({ contents: "", loader: "empty" }));
  },
};

/** `files` are all that were read, from the folder. */
export async function bundleEntryPoints(
  specifiers: string[],
  consumer: Consumer,
  bundling: Bundling,
): Promise<{ outcomes: Record<string, Bundled>; files: string[] }> {
  const { toolDir, folder } = bundling;
  const esbuild: Esbuild = createRequire(path.join(toolDir, "package.json"))("esbuild");
  const { platform, conditions, external } = settingsFor(consumer);
  const [outcomes, files]: [Record<string, Bundled>, string[]] = [{}, []];

  async function bundle(some: string[]): Promise<void> {
    const stubs = some.map((each, index) => [`entry-${index}.cjs`, `require(${JSON.stringify(each)});`] as const);
    if (consumer.way === "require") writeTree(folder, Object.fromEntries(stubs));
    try {
      const { metafile, outputFiles } = await esbuild.build({
        entryPoints: some.map((each, index) => ({
          in: consumer.way === "require" ? `./${stubs[index]?.[0]}` : each,
          out: String(index),
        })),
        ...{ absWorkingDir: folder, outdir: "out", write: false, metafile: true, logLevel: "silent" },
        ...{ bundle: true, splitting: true, format: "esm", platform, conditions, mainFields: mainFieldsFor(platform) },
        external: [...bundling.external, ...external, ...(external.length > 0 ? builtinModules : [])],
        plugins: [assets],
      });
      files.push(...Object.keys(metafile.inputs));
      const texts = new Map(outputFiles.map((each) => [path.basename(each.path), each]));
      for (const [index, specifier] of some.entries()) {
        const { entryPoint = "", exports: names = [] } = metafile.outputs[`out/${index}.js`] ?? {};
        const isListed =
          metafile.inputs[entryPoint]?.format === "esm" && !/^export \*/m.test(texts.get(`${index}.js`)?.text ?? "");
        outcomes[specifier] = isListed ? { names } : {};
      }
    } catch (error) {
      const [first]: { text: string; location: { file: string } | null }[] = Object(error).errors ?? [];
      if (!first) throw error;
      const place = first.location?.file.split("node_modules/").slice(1).at(-1);
      if (some.length === 1) outcomes[String(some)] = { error: `${first.text}${place ? ` in ${place}` : ""}` };
      else for (const half of [some.slice(0, some.length >> 1), some.slice(some.length >> 1)]) await bundle(half);
    }
  }
  if (specifiers.length > 0) await bundle(specifiers);
  return { outcomes, files };
}
