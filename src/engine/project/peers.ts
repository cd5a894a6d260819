// What the installed packages ask of each other and of Node, and how an upgrade changes that.
import semver from "semver";
import { inRange, isRange } from "../../suite/conditions.ts";
import { remember, unique } from "../../support/collections.ts";
import { findPackage, type InstalledPackage } from "../installs/installed-packages.ts";
import type { Member } from "./layout.ts";
import { declaredIn } from "./manifests.ts";

export interface Tree {
  /** The folder that encloses its packages. */
  base: string;
  find(name: string, from: string): InstalledPackage | undefined;
}

export interface Peering {
  asker: InstalledPackage;
  name: string;
  range: string;
  peer: InstalledPackage;
}

export interface Installed {
  packages: InstalledPackage[];
  peerings: Peering[];
}

const known = new WeakMap<Tree, Installed>();

/** All that the members' dependencies lead to. */
export function installedIn(tree: Tree, members: Member[]): Installed {
  return remember(known, tree, () => {
    const found = new Map<string, InstalledPackage>();
    const add = (each: InstalledPackage | undefined): unknown =>
      each?.dir.includes("node_modules") && found.set(each.dir, each);
    for (const { dir, manifest } of members)
      for (const name of Object.keys(declaredIn(manifest))) add(tree.find(name, dir));
    const [peerings, read]: [Peering[], Map<string, InstalledPackage | undefined>] = [[], new Map()];
    for (const asker of found.values()) {
      const { dir, dependencies, optionalDependencies, peerDependencies = {} } = asker;
      for (const name of Object.keys({ ...dependencies, ...optionalDependencies, ...peerDependencies })) {
        const other = findPackage(name, dir, tree.base, read);
        const range = peerDependencies[name];
        if (other && !found.has(other.dir)) add(other);
        if (other && range && isRange(range)) peerings.push({ asker, name, range, peer: other });
      }
    }
    return { packages: [...found.values()], peerings };
  });
}

const refuses = ({ peer, range }: Peering): boolean =>
  semver.valid(peer.version) !== null && !inRange(peer.version, range);

/** These load the compiler as a library, and declare no range that says so. */
const needingOldCompiler: Record<string, string> = { next: "<16.3.0-0", "ts-node": "*" };

export interface Refusal {
  /** The package whose range it is. */
  asker: string;
  peer: string;
  /** Completes a sentence that starts with the asker. */
  text: string;
}

/** A range that the project already ignores is no news. */
export function newRefusals(before: Installed, after: Installed): Refusal[] {
  const keyOf = ({ asker, name }: Peering): string => `${asker.name} ${name}`;
  const ignored = new Set(before.peerings.filter(refuses).map(keyOf));
  const hasNativeCompiler = ({ packages }: Installed): boolean =>
    packages.some(
      ({ location, version }) => /node_modules.typescript$/.test(location) && inRange(version, ">=7.0.0-0"),
    );
  const stranded = hasNativeCompiler(after) && !hasNativeCompiler(before) ? after.packages : [];
  const all = [
    ...after.peerings
      .filter((each) => refuses(each) && !ignored.has(keyOf(each)))
      .map(({ asker, name, range, peer }) => ({
        ...{ asker: asker.name, peer: name },
        text: `asks for ${name} ${range}, and gets ${peer.version}`,
      })),
    ...stranded
      .filter(({ name, version }) => inRange(version, needingOldCompiler[name] ?? "<0.0.0-0"))
      .map(({ name }) => ({
        asker: name,
        peer: "typescript",
        text: "needs the API that TypeScript 7 dropped",
      })),
  ];
  return [...new Map(all.map((each) => [each.asker + each.text, each])).values()];
}

/** For each of these packages that needs a newer Node than it did. */
export function raisedEngines(names: string[], before: Installed, after: Installed): string[] {
  const floorOf = (range = "*"): string => (isRange(range) && semver.minVersion(range)?.version) || "0.0.0";
  return unique(
    names.flatMap((name) => {
      const [old, now] = [before, after].map(({ packages }) => packages.find((each) => each.name === name));
      const [was, is] = [old?.engines?.node, now?.engines?.node];
      return semver.gt(floorOf(is), floorOf(was)) && old
        ? `${name} ${now?.version} needs Node ${is}${was ? `, up from ${was}` : ""}.`
        : [];
    }),
  );
}
