// The newest releases of convex and its companions whose peer ranges agree.
import semver from "semver";
import type { Project } from "../../engine/project/installed.ts";
import { declares } from "../../engine/project/layout.ts";
import { declaredIn } from "../../engine/project/manifests.ts";
import { installedIn } from "../../engine/project/peers.ts";
import { inRange, isRange } from "../../suite/conditions.ts";
import type { PackageSource, Resolver } from "../../suite/plan/resolver.ts";
import type { Selection } from "../../suite/plan/selection.ts";
import { mapValues, uniqueBy } from "../../support/collections.ts";
import { RunError, UsageError } from "../../support/errors.ts";

export interface Release {
  name: string;
  version: string;
  peers: Record<string, string>;
}

const admits = ({ peers }: Release, { name, version }: Release): boolean =>
  !isRange(peers[name] ?? "") || inRange(version, peers[name] as string);

/**
 * One release from each list, taking the earliest that can be had from the first list, then from the second, and so on.
 * `isExcused` says which packages' ranges on which others do not count.
 */
export function agreeingSet(
  lists: Release[][],
  isExcused: (asker: string, peer: string) => boolean,
): Release[] | undefined {
  const accepts = (one: Release, other: Release): boolean => admits(one, other) || isExcused(one.name, other.name);
  const agree = (one: Release, other: Release): boolean => accepts(one, other) && accepts(other, one);
  const [first, ...rest] = lists;
  if (!first) return [];
  for (const release of first) {
    const left = rest.map((list) => list.filter((other) => agree(release, other)));
    const others = left.every(({ length }) => length > 0) ? agreeingSet(left, isExcused) : undefined;
    if (others) return [release, ...others];
  }
  return undefined;
}

/** Each package that the named members declare, and that came from a registry, as it is installed. Then the peers that came with those. */
export function installedReleases(project: Project): Release[] {
  const members = project.members.filter(({ dir }) => project.dir === project.root || dir === project.dir);
  const found = [project.main, ...members].flatMap(({ dir, manifest }) =>
    Object.entries(declaredIn(manifest)).flatMap(([name, spec]) => {
      const installed = isRange(spec) || /^(catalog:|\w+$)/.test(spec) ? project.find(name, dir) : undefined;
      return installed?.dir.includes("node_modules")
        ? { name, version: installed.version, peers: installed.peerDependencies ?? {} }
        : [];
    }),
  );
  const releases = new Map(uniqueBy(found, ({ name }) => name).map((each) => [each.name, each]));
  const isDeclared = (name: string): boolean => project.members.some((member) => declares(member, name));
  const { peerings } = installedIn(project, project.members);
  for (const own of releases.keys())
    for (const { name, peer } of peerings.filter(({ asker }) => asker.name === own))
      if (!releases.has(name) && !isDeclared(name))
        releases.set(name, { name, version: peer.version, peers: peer.peerDependencies ?? {} });
  return [...releases.values()];
}

export const isCompanion = (name: string): boolean => /^(convex-helpers|convex-test|@convex-dev\/.+)$/.test(name);

/**
 * The versions of the `movable` packages that are newer than the project's. The `pinned` ones are as given, and all else
 * stays. Undefined if no set agrees.
 */
export async function newestFamily(
  project: Project,
  movable: (name: string) => boolean,
  pinned: Record<string, string>,
  source: PackageSource,
): Promise<Record<string, string> | undefined> {
  const present = installedReleases(project);
  const isFree = (name: string): boolean => movable(name) && !(name in pinned);
  const convex = present.find(({ name }) => name === "convex") ?? {
    name: "convex",
    version: project.find("convex", project.main.dir)?.version ?? "0.0.0",
    peers: {},
  };
  const packages = [convex, ...present.filter((each) => each !== convex)];
  const lists = await Promise.all(
    packages.map(async (own): Promise<Release[]> => {
      const { name } = own;
      if (!isFree(name) && !(name in pinned)) return [own];
      const [peers, { tags }] = await Promise.all([source.peers(name), source.versions(name)]);
      const newer = Object.keys(peers).filter((each) => semver.satisfies(each, `>${own.version} <=${tags.latest}`));
      const releases = (pinned[name] ? [pinned[name]] : semver.rsort(newer)).map((version) => ({
        name,
        version,
        peers: peers[version] ?? {},
      }));
      return isFree(name) ? [...releases, own] : releases;
    }),
  );
  // A range that the project already ignores is no obstacle, and nor is one between packages that cannot move.
  const ignored = new Set(
    packages.flatMap((one) =>
      packages.filter((other) => !admits(one, other)).map((other) => `${one.name} ${other.name}`),
    ),
  );
  const isExcused = (asker: string, peer: string): boolean =>
    !isFree(asker) && !isFree(peer) ? true : ignored.has(`${asker} ${peer}`) && !(movable(asker) && movable(peer));
  // The lists of one release go first, so that they rule out others before any is tried.
  const set = agreeingSet(
    lists.toSorted((a, b) => Number(a.length > 1) - Number(b.length > 1)),
    isExcused,
  );
  const moved = set?.filter((each) => isFree(each.name) && !packages.includes(each));
  return moved && Object.fromEntries(moved.map(({ name, version }) => [name, version]));
}

/** The selection with the whole family upgraded. What it names already stays as it is. */
export async function withFamily(
  project: Project,
  selection: Selection,
  resolver: Resolver,
  { source }: { source: PackageSource },
): Promise<Selection> {
  const pinned: Record<string, string> = {};
  for (const [name, [spec = "", ...others]] of Object.entries(selection.overrides)) {
    if (others.length > 0) throw new UsageError(`--family finds one set of releases. Give --with ${name} once.`);
    const { version, problem } = await resolver.requested(name, spec);
    if (problem) throw new RunError(problem);
    pinned[name] = version;
  }
  const family = await newestFamily(project, (name) => name === "convex" || isCompanion(name), pinned, source);
  if (!family) {
    const named = Object.entries(pinned).map((each) => each.join("@"));
    throw new UsageError(
      `--family: no releases of the companions agree with ${named.join(" and ") || "each other"}. Name versions with --with, and leave --family out.`,
    );
  }
  const convex = [project.find("convex", project.main.dir)?.version ?? "latest"];
  return { ...selection, overrides: { convex, ...mapValues(family, (version) => [version]), ...selection.overrides } };
}
