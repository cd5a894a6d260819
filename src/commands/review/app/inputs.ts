// The files that can bear on an app's push and its types. It reads text and errs towards more, so that it needs no install.

import { isBuiltin } from "node:module";
import path from "node:path";
import { declaredIn } from "../../../engine/project/manifests.ts";
import { isCode } from "../../../suite/fixtures.ts";
import { hashData } from "../../../support/hash.ts";
import { moduleOf, packageNameOf } from "../../../support/paths.ts";
import { escapeRegExp } from "../../../support/text.ts";
import type { Tree } from "../git.ts";
import { holds, readManifest } from "../packages.ts";
import type { App } from "./find.ts";

export interface Inputs {
  files: string[];
  /** Equal for two trees that give the same push. Undefined where an import leads to what git does not have. */
  digest: string | undefined;
  /** The folders of the workspace's members that it imports. */
  members: string[];
}

export const decidesInstall = (file: string): boolean =>
  /(^|\/)(package(-lock)?\.json|npm-shrinkwrap\.json|pnpm-(lock|workspace)\.yaml|yarn\.lock|bun\.lockb?|\.npmrc|\.yarnrc(\.yml)?)$|\.(patch|tgz)$/.test(
    file,
  );
const isSetting = (file: string): boolean => /(^|\/)(convex|[jt]sconfig[^/]*)\.json$/.test(file);

const specifiers = /(?:\bfrom|\bimport|\brequire|<reference\s+path\s*=)\s*\(?\s*["'`]([^"'`\s]+)["'`]/g;

export async function inputsOf(tree: Tree, app: App): Promise<Inputs> {
  const byModule = Map.groupBy(tree.files, moduleOf);
  const manifests = await Promise.all(
    tree.files
      .filter((file) => path.posix.basename(file) === "package.json")
      .map(async (file) => ({
        folder: path.posix.dirname(file),
        manifest: await readManifest(tree, path.posix.dirname(file)),
      })),
  );
  const settings = tree.files.filter(isSetting);
  const aliases = (await Promise.all([...settings.map(tree.read)])).join("\n");
  const files = new Set(tree.files.filter((file) => holds(app.functions, file)));
  const members = new Set<string>();
  let isWhole = true;

  /** Undefined where any file might be meant. */
  function targetsOf(specifier: string, importer: string): string[] | undefined {
    if (isBuiltin(specifier) || /(^|\/)_generated\//.test(specifier)) return [];
    if (specifier.includes("${")) return undefined;
    if (specifier.startsWith(".")) {
      const found = byModule.get(moduleOf(path.posix.join(importer, "..", specifier).replace(/\/$/, "")));
      isWhole &&= found !== undefined;
      return found ?? [];
    }
    const name = packageNameOf(specifier);
    const member = manifests.find(({ manifest }) => manifest.name === name);
    if (member) {
      members.add(member.folder);
      return tree.files.filter((file) => holds(member.folder, file));
    }
    const specs = manifests.flatMap(({ manifest }) => declaredIn(manifest)[name] ?? []);
    const isAliased = new RegExp(`"${escapeRegExp(name)}[^"]*"\\s*:\\s*\\[`).test(aliases);
    if (specs.length > 0 && !isAliased) return specs.some((spec) => /^(file|link|portal):/.test(spec)) ? undefined : [];
    // An alias such as @/lib/x stands for some folder.
    const ending = /^[^/]+\/(.+)/.exec(moduleOf(specifier))?.[1];
    const found = ending ? [...byModule].flatMap(([stem, own]) => (`/${stem}`.endsWith(`/${ending}`) ? own : [])) : [];
    return found.length > 0 ? found : undefined;
  }

  const everything = (): Inputs => ({
    files: tree.files,
    digest: isWhole ? tree.key : undefined,
    members: [...members],
  });
  const tsconfig = `${app.functions}/tsconfig.json`;
  if (files.has(tsconfig) && /"(include|files)"\s*:\s*\[[^\]]*"\.\.\//.test(await tree.read(tsconfig)))
    return everything();
  for (const file of files) {
    if (tree.isLink(file)) return everything();
    if (!isCode(file) || file.includes("/_generated/")) continue;
    const code = (await tree.read(file)).replace(/^\s*(\/\/(?!\/)|\/?\*).*/gm, "");
    for (const [, specifier = ""] of code.matchAll(specifiers)) {
      const targets = targetsOf(specifier, file);
      if (!targets) return everything();
      for (const target of targets) files.add(target);
    }
  }
  const bases = tree.files.filter(
    (file) => file.endsWith(".json") && aliases.includes(`/${path.posix.basename(file)}"`),
  );
  const all = [...new Set([...files, ...settings, ...bases, ...tree.files.filter(decidesInstall)])].sort();
  const contents = await Promise.all(all.map(async (file) => [file, await tree.read(file)]));
  return { files: all, digest: isWhole ? hashData([app, contents]) : undefined, members: [...members] };
}
