// Loads one side's entry points as each kind of consumer does.
import path from "node:path";
import { type Consumer, plainConsumers } from "../../engine/installs/conditions.ts";
import { serve } from "../../engine/worker.ts";
import { mapValues, unique } from "../../support/collections.ts";
import { toPosix } from "../../support/files.ts";
import { withoutFolders } from "../../support/local-paths.ts";
import { type Bundling, bundleEntryPoints } from "./bundler.ts";
import { loadEntryPoints, nodeOptionsFor } from "./node.ts";

export interface ProbeRequest extends Bundling {
  name: string;
  installDir: string;
  specifiers: string[];
  /** The files that either side names in `bin`, from the package's folder. */
  commands: string[];
  /** Besides the plain ones. */
  consumers: Consumer[];
}

export interface Outcome {
  error?: string;
  /** Undefined if they are not known. */
  names?: string[] | undefined;
  /** Those of the names that can be called. `export=` is the module itself. */
  functions?: string[] | undefined;
}

export interface Probe {
  /** Node's come first. */
  loads: { consumer: Consumer; tool: "node" | "esbuild"; outcomes: Record<string, Outcome> }[];
  /** The package's files that a bundler read, below node_modules. */
  files: string[];
}

serve(async ({ name, installDir, specifiers, consumers, commands, ...bundling }: ProbeRequest): Promise<Probe> => {
  const { folder } = bundling;
  const modules = path.join(installDir, "node_modules");
  const portable = (error: string): Outcome => ({
    error: withoutFolders(error, [folder, modules]).replace(/ imported from load\.mjs/, ""),
  });
  const probe: Probe = { loads: [], files: [] };
  async function inNode(consumer: Consumer, some: string[]): Promise<Record<string, Outcome>> {
    const files = commands.map((file) => path.join(modules, name, file));
    return mapValues(await loadEntryPoints(some, consumer.way, folder, nodeOptionsFor(consumer), files), (each) =>
      "error" in each
        ? portable(each.error)
        : each.isOnlyFound
          ? {}
          : { names: [...each.names, ...each.inherited], functions: each.functions },
    );
  }
  for (const consumer of plainConsumers.filter(({ isNode }) => isNode))
    probe.loads.push({ consumer, tool: "node", outcomes: await inNode(consumer, specifiers) });
  for (const consumer of [...plainConsumers.filter(({ isNode }) => !isNode), ...consumers]) {
    const { outcomes, files } = await bundleEntryPoints(specifiers, consumer, bundling);
    probe.loads.push({ consumer, tool: "esbuild", outcomes });
    if (consumer.conditions.length > 0) {
      // Only running a CommonJS file shows its names. That it cannot run in Node says nothing of its own platform.
      const unlisted = specifiers.filter((each) => Object.keys(outcomes[each] ?? {}).length === 0);
      const ran = mapValues(await inNode(consumer, unlisted), (each) => (each.error ? {} : each));
      probe.loads.push({ consumer, tool: "node", outcomes: ran });
    }
    probe.files.push(...files.map((file) => toPosix(path.relative(modules, path.resolve(folder, file)))));
  }
  return { ...probe, files: unique(probe.files).filter((file) => file.startsWith(`${name}/`)) };
});
