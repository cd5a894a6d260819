// Decides what a review is about: apps, packages, or in a monorepo both.
import { declaredIn } from "../../engine/project/manifests.ts";
import { listed } from "../../support/text.ts";
import { type App, appAround, appsBelow } from "./app/find.ts";
import { decidesInstall } from "./app/inputs.ts";
import type { Checkout } from "./app/observe.ts";
import type { Tree } from "./git.ts";
import { counterpartIn, holds, type Located, packagesIn, readManifest } from "./packages.ts";

/** `within` may be inside the app. */
export async function appsToReview(head: Tree, within: string): Promise<App[]> {
  const below = await appsBelow(head, within);
  const around = below.length > 0 ? undefined : await appAround(head, within);
  return around ? [around] : below;
}

/** Beside an app, a manifest that merely forgot `private` is no package. */
function isPublished(
  { exports, main, bin, types, files, publishConfig }: Record<string, unknown>,
  isApp: boolean,
): boolean {
  return Boolean(
    bin ?? files ?? publishConfig ?? (!isApp && (exports ?? types ?? (main && !/^expo|AppEntry/.test(String(main))))),
  );
}

/** The packages beside some apps that the change reaches, and what to say of the others. */
export async function packagesBeside(
  apps: App[],
  { base, head, within }: Checkout,
): Promise<{ packages: Located[]; leftOut: string[] }> {
  const all = await packagesIn(head, within, (manifest, folder) =>
    isPublished(
      manifest,
      apps.some((app) => app.folder === folder),
    ),
  );
  const members = await Promise.all(
    head.files
      .filter((file) => file.endsWith("/package.json"))
      .map(async (file) => ({
        folder: file.replace(/\/[^/]*$/, ""),
        manifest: await readManifest(head, file.replace(/\/[^/]*$/, "")),
      })),
  );
  async function isReached({ folder }: Located): Promise<boolean> {
    const folders = new Set([folder]);
    for (const each of folders) {
      const needs = declaredIn(await readManifest(head, each));
      for (const member of members) if (member.manifest.name in needs) folders.add(member.folder);
    }
    const isShared = (file: string): boolean => !file.includes("/") && (decidesInstall(file) || /config/.test(file));
    return base.changed.some((file) => isShared(file) || [...folders].some((each) => holds(each, file)));
  }
  const groups = { packages: [] as Located[], unchanged: [] as string[], new: [] as string[] };
  for (const located of all) {
    if (!(await isReached(located))) groups.unchanged.push(located.name);
    else if (await counterpartIn(base, located)) groups.packages.push(located);
    else groups.new.push(located.name);
  }
  const said = (names: string[], title: string): string[] => (names.length > 0 ? [`${title}: ${listed(names)}.`] : []);
  return {
    packages: groups.packages,
    leftOut: [
      ...said(groups.unchanged, "Packages in which nothing changed"),
      ...said(groups.new, "Packages that are new"),
    ],
  };
}
