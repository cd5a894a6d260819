import semver from "semver";
import { remember, unique } from "../../support/collections.ts";
import { messageOf, RunError, UsageError } from "../../support/errors.ts";
import { inRange } from "../conditions.ts";
import { isSelector } from "../fields.ts";
import type { Lock } from "../lock.ts";
import type { Pin } from "./pins.ts";

/** Where the resolver learns what exists. */
export interface PackageSource {
  /** `times` has when each release was published, if the registry tells. */
  versions(name: string): Promise<{ versions: string[]; tags: Record<string, string>; times?: Record<string, string> }>;
  /** The peer ranges of each release. */
  peers(name: string): Promise<Record<string, Record<string, string>>>;
  /** The ranges that one release asks for. */
  manifest(
    name: string,
    version: string,
  ): Promise<Partial<Record<"dependencies" | "peerDependencies" | "devDependencies", Record<string, string>>>>;
  candidate(name: string, spec: string): Promise<Pin>;
}

export interface Resolver {
  /** A version from the matrix, through the lock. */
  locked(name: string, selector: string): Promise<Pin>;
  /** A version from the command line, where `latest` means today's. */
  requested(name: string, spec: string): Promise<Pin>;
  /** The newest release in `range` whose peer range admits every one of these convexes, or null if none does. */
  automatic(name: string, range: string, convexes: Pin[]): Promise<Pin | null>;
  /** The peer range on convex of one release, if the registry tells. */
  convexPeer(name: string, version: string): Promise<string | null>;
  /** The pin, with a problem if the registry says that there is no such release. */
  published(name: string, pin: Pin): Promise<Pin>;
  /** What the lock lacked and the registry supplied. */
  unlocked: Lock;
}

export function noSuchRelease(name: string, selector: string): RunError {
  return new RunError(
    `The registry has no ${name}@${selector}. See \`npm view ${name} versions\`, and any \`min-release-age\` or \`before\` that you set.`,
  );
}

export function createResolver(lock: Lock, source: PackageSource): Resolver {
  const unlocked: Lock = {};
  const candidates = new Map<string, Promise<Pin>>();

  async function newest(name: string, selector: string): Promise<string> {
    const { versions, tags } = await source.versions(name);
    const tagged = Object.hasOwn(tags, selector) ? tags[selector] : undefined;
    const latestIfAdmitted = tags.latest && semver.satisfies(tags.latest, selector) ? tags.latest : undefined;
    const version = tagged ?? latestIfAdmitted ?? semver.maxSatisfying(versions, selector);
    if (version) return version;
    throw noSuchRelease(name, selector);
  }

  async function newestAdmitting(name: string, range: string, convexes: string[]): Promise<string | null> {
    const peers = Object.entries(await source.peers(name));
    const admitting = peers
      .filter(([, { convex: peer }]) => peer === undefined || convexes.every((convex) => inRange(convex, peer)))
      .map(([version]) => version);
    return semver.maxSatisfying(admitting, range);
  }

  async function throughLock<T extends string | null>(key: string, find: () => Promise<T>): Promise<T> {
    if (Object.hasOwn(lock, key)) return lock[key] as T;
    const version = await find();
    unlocked[key] = version;
    return version;
  }

  /** A failure stays with the cells that need this package, so that the others still run. */
  async function settle<T extends Pin | null>(request: string, find: () => Promise<T>): Promise<T | Pin> {
    try {
      return await find();
    } catch (error) {
      if (error instanceof UsageError) throw error;
      return { version: request, problem: messageOf(error) };
    }
  }

  async function resolve(name: string, spec: string, find: typeof newest): Promise<Pin> {
    const [, alias, selector = spec] = /^npm:(@?[^@]+)@(.+)$/.exec(spec) ?? [];
    if (!isSelector(selector)) return remember(candidates, `${name}@${spec}`, () => source.candidate(name, spec));
    return { version: semver.valid(selector) ?? (await find(alias ?? name, selector)), ...(alias && { alias }) };
  }

  const newestLocked: typeof newest = (name, selector) =>
    throughLock(`${name}@${selector}`, () => newest(name, selector));

  return {
    unlocked,
    locked: (name, selector) => settle(selector, () => resolve(name, selector, newestLocked)),
    requested: (name, spec) => settle(spec, () => resolve(name, spec, newest)),
    automatic: (name, range, convexes) =>
      settle("auto", async () => {
        const problem = convexes.find((convex) => convex.problem)?.problem;
        if (problem) throw new RunError(problem);
        const versions = unique(convexes.map((convex) => convex.version)).sort();
        const key = `${name}@${range} with convex@${versions.join(" and ")}`;
        const version = await throughLock(key, () => newestAdmitting(name, range, versions));
        return version === null ? null : { version };
      }),
    async published(name, pin) {
      if (pin.source || pin.alias || pin.problem) return pin;
      // The peers are asked for anyway, but leave prereleases out.
      const peers = await source.peers(name).catch(() => undefined);
      if (!peers || Object.hasOwn(peers, pin.version)) return pin;
      return settle(pin.version, async () => ({ version: await newest(name, pin.version) }));
    },
    convexPeer: (name, version) =>
      source.peers(name).then(
        (peers) => peers[version]?.convex ?? null,
        () => null,
      ),
  };
}
