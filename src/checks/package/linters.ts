// Whether types resolve, and whether the manifest is sound, are questions for the tools that own them.
import { readFileSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import type { EntryPoint } from "../../engine/installs/entry-points.ts";
import type { InstalledPackage } from "../../engine/installs/installed-packages.ts";
import { unique } from "../../support/collections.ts";
import { listFiles } from "../../support/files.ts";

/** Both are ES modules, whose entry points `require.resolve` cannot find. */
function importTool(toolDir: string, name: string, subpath = ".") {
  const home = path.join(toolDir, "node_modules", name);
  const pick = (value: string | Record<string, never>): string =>
    typeof value === "string" ? value : pick(value.node ?? value.import ?? value.default ?? "");
  const { exports } = JSON.parse(readFileSync(path.join(home, "package.json"), "utf8"));
  return import(pathToFileURL(path.join(home, pick(exports[subpath]))).href);
}

interface Analysis {
  types: unknown;
  problems: { kind: string; moduleSpecifier?: string; fileName?: string }[];
  entrypoints: Record<string, { resolutions: Record<string, { visibleProblems?: number[] }> }>;
}

/** What @arethetypeswrong/core finds, by subpath, in the module modes that each entry point offers. */
export async function typeProblems(
  installed: InstalledPackage,
  entries: EntryPoint[],
  toolDir: string,
): Promise<Record<string, string[]>> {
  const { checkPackage, Package } = await importTool(toolDir, "@arethetypeswrong/core");
  const { dir, name, version } = installed;
  const files = listFiles(dir)
    .filter((file) => /\.([cm]?[jt]sx?|json)$/.test(file))
    .map((file) => [`/node_modules/${name}/${file}`, readFileSync(path.join(dir, file))]);
  const analysis: Analysis = await checkPackage(new Package(Object.fromEntries(files), name, version), {
    entrypoints: entries.map(({ subpath }) => subpath),
  });
  const problemsOf = ({ subpath, offersRequire }: EntryPoint): string[] => {
    if (!analysis.types) return ["The package has no types."];
    const modes = ["node16-esm", "bundler", ...(offersRequire ? ["node16-cjs", "node10"] : [])];
    return modes.flatMap((mode) => {
      const found = (analysis.entrypoints[subpath]?.resolutions[mode]?.visibleProblems ?? []).flatMap(
        (index) => analysis.problems[index] ?? [],
      );
      return unique(
        found.map(
          ({ kind, moduleSpecifier, fileName }) =>
            `${kind} under ${mode}${moduleSpecifier ? `: "${moduleSpecifier}" in ${fileName?.slice(1)}` : ""}`,
        ),
      );
    });
  };
  return Object.fromEntries(entries.map((entry) => [entry.subpath, problemsOf(entry)]));
}

export async function manifestProblems({ dir }: InstalledPackage, toolDir: string): Promise<string[]> {
  const [{ publint }, { formatMessage }] = await Promise.all(
    [".", "./utils"].map((subpath) => importTool(toolDir, "publint", subpath)),
  );
  const { messages, pkg } = await publint({ pkgDir: dir, pack: false, level: "error" });
  return messages.map((message: object) => formatMessage(message, pkg, { color: false })).sort();
}
