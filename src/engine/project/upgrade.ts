// Changes one package in a copy of a project, and nothing else. It serves a candidate and a search through releases, and
// stands in where the package manager cannot be asked.
import { existsSync, mkdirSync } from "node:fs";
import path from "node:path";
import semver from "semver";
import { globSync } from "tinyglobby";
import { isRange } from "../../suite/conditions.ts";
import type { Pin } from "../../suite/plan/pins.ts";
import { uniqueBy } from "../../support/collections.ts";
import { RunError } from "../../support/errors.ts";
import { displayPath, remove } from "../../support/files.ts";
import { makeLink, renameWhenFree } from "../../support/links.ts";
import { isInside } from "../../support/paths.ts";
import type { Installer } from "../installs/install.ts";
import { findPackage, type InstalledPackage, packageAt } from "../installs/installed-packages.ts";
import { copyListing } from "./copy.ts";
import type { Copy, Project } from "./installed.ts";
import { declares, type Member } from "./layout.ts";
import { listModules } from "./listing.ts";
import { declaredIn } from "./manifests.ts";

/** The members for which the user asked: the one named, or every one of a root. */
export function targetsOf(project: Project, name: string): Member[] {
  const named = project.members.filter((member) => project.dir === project.root || member.dir === project.dir);
  const users = named.filter((member) => declares(member, name));
  return users.length > 0 ? users : [project.main];
}

/** Whether the project has anything other than that version where an upgrade would put it. */
export function changesProject(project: Project, name: string, pin: Pin): boolean {
  return (
    pin.source !== undefined ||
    targetsOf(project, name).some(({ dir }) => project.find(name, dir)?.version !== pin.version)
  );
}

/** npm moves a sibling along if its range allows. The others leave its lockfile entry, unless a catalog ties them. */
function staysBehind({ manager }: Project, { manifest }: Member, name: string, version: string): boolean {
  const spec = declaredIn({ ...manifest, peerDependencies: {} })[name];
  if (spec === undefined || spec.startsWith("catalog:")) return false;
  return manager.name !== "npm" || (isRange(spec) && !semver.satisfies(version, spec));
}

/** Puts the package at `place`, and below it the dependencies of which the tree has no suitable version, and the peers that it lacks. */
async function placePackage(copy: Copy, place: string, name: string, modules: string): Promise<void> {
  const installed = globSync(["*/package.json", "@*/*/package.json", "**/node_modules/{*,@*/*}/package.json"], {
    cwd: modules,
  }).flatMap((file) => packageAt(path.join(modules, file, "..")) ?? []);
  const needsOf = (each: InstalledPackage): Record<string, string> => ({
    ...each.dependencies,
    ...each.optionalDependencies,
  });
  const suits = (dependency: string, version: string): boolean =>
    installed.every((each) => semver.satisfies(version, needsOf(each)[dependency] ?? version));
  const link = (from: string, to: string): Promise<void> => copyListing(listModules([from]), { from, to, share: true });

  await link(path.join(modules, name), place);
  const placed = new Set([name]);
  for (const dependent of placed) {
    const home = path.join(modules, dependent);
    for (const dependency of installed
      .filter(({ location }) => isInside(home, location))
      .flatMap((each) => Object.keys({ ...needsOf(each), ...each.peerDependencies }))) {
      const [source, target] = [path.join(modules, dependency), path.join(place, "node_modules", dependency)];
      if (placed.has(dependency) || dependency === "convex" || !existsSync(source) || existsSync(target)) continue;
      const present = findPackage(dependency, path.dirname(place), copy.base);
      if (present && suits(dependency, present.version)) continue;
      placed.add(dependency);
      await link(source, target);
    }
  }
}

function linkPackage(location: string, dir: string): void {
  remove(location);
  makeLink(dir, location);
}

export async function upgrade(
  project: Project,
  copy: Copy,
  name: string,
  pin: Pin,
  installer: Installer,
): Promise<void> {
  const targets = targetsOf(project, name);
  const ownPlace = ({ dir }: Member): string => path.join(copy.placeOf(dir), "node_modules", name);
  const found = (member: Member): InstalledPackage | undefined => copy.find(name, member.dir);
  const before = new Map(project.members.map((member) => [member, found(member)]));

  for (const target of uniqueBy(targets, (member) => before.get(member)?.dir ?? member.dir)) {
    const old = before.get(target);
    if (old?.version === pin.version && !pin.source) continue;
    const modules = path.join((await installer.ensure({ [name]: pin })).dir, "node_modules");
    const sharing = project.members.filter((member) => old && before.get(member)?.dir === old.dir);
    const keeping = sharing.filter(
      (member) => !targets.includes(member) && staysBehind(project, member, name, pin.version),
    );
    // What is not in a node_modules of the copy is a member, or lies outside. Only the way to it is replaced.
    const isInstalled =
      old !== undefined && isInside(copy.base, old.dir) && old.dir.includes(`${path.sep}node_modules${path.sep}`);
    if (!isInstalled || keeping.some((member) => isInside(copy.placeOf(member.dir), copy.placeOf(target.dir)))) {
      for (const member of targets.filter((each) => each === target || sharing.includes(each))) {
        remove(ownPlace(member));
        await placePackage(copy, ownPlace(member), name, modules);
      }
      continue;
    }
    // In its place, so that every package which has it as a peer follows. From here the old one finds what it did.
    const kept = path.join(
      old.dir.slice(0, old.dir.lastIndexOf(`${path.sep}node_modules${path.sep}`)),
      "node_modules",
      ".previous",
      "node_modules",
      name,
    );
    mkdirSync(path.dirname(kept), { recursive: true });
    renameWhenFree(old.dir, kept);
    await placePackage(copy, old.dir, name, modules);
    for (const member of keeping) linkPackage(ownPlace(member), kept);
  }
  for (const folder of targets.flatMap(({ dir, functionsDir }) => [dir, functionsDir ?? dir])) {
    const { version = "nothing" } = copy.find(name, folder) ?? {};
    if (version !== pin.version)
      throw new RunError(
        `After the upgrade to ${name}@${pin.version}, the code in ${displayPath(folder)} still finds ${version}. Remove the node_modules that holds it.`,
      );
  }
}

/** The packages of which the members would have several copies. */
export function secondCopiesIn(project: Project, copy: Copy, upgraded: string[]): string[] {
  return ["convex", ...upgraded].flatMap((name) => {
    const users = project.members.filter((member) => declares(member, name));
    const versions = Map.groupBy(users, (member) => copy.find(name, member.dir)?.version);
    const described = [...versions].flatMap(([version, members]) =>
      version ? `${version} in ${members.map((member) => member.name).join(", ")}` : [],
    );
    return described.length > 1
      ? `There are ${described.length === 2 ? "two" : described.length} copies of ${name}: ${described.join("; ")}.`
      : [];
  });
}
