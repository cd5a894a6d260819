import semver from "semver";
import { inRange } from "../config/conditions.ts";
import { isSelector } from "../config/fields.ts";
import type { Lock } from "../config/lock.ts";
import { remember } from "../support/collections.ts";
import { messageOf, RunError, UsageError } from "../support/errors.ts";
import type { Pin } from "./pins.ts";

/** Where the resolver learns what exists. */
export interface PackageSource {
  versions(name: string): Promise<{ versions: string[]; tags: Record<string, string> }>;
  /** The peer range on convex of each release. */
  convexPeers(name: string): Promise<Record<string, string | null>>;
  candidate(name: string, spec: string): Promise<Pin>;
}

export interface Resolver {
  /** A version from the matrix, through the lock. */
  locked(name: string, selector: string): Promise<Pin>;
  /** A version from the command line, where `latest` means today's. */
  requested(name: string, spec: string): Promise<Pin>;
  /** The newest release in `range` whose peer range admits that convex, or null if there is none. */
  automatic(name: string, range: string, convex: Pin): Promise<Pin | null>;
  /** The peer range on convex of one release, if the registry tells. */
  convexPeer(name: string, version: string): Promise<string | null>;
  /** What the lock lacked and the registry supplied. */
  unlocked: Lock;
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
    throw new RunError(`The registry has no ${name}@${selector}. See \`npm view ${name} versions\`.`);
  }

  async function newestAdmitting(name: string, range: string, convex: string): Promise<string | null> {
    const peers = Object.entries(await source.convexPeers(name));
    const admitting = peers.filter(([, peer]) => peer === null || inRange(convex, peer)).map(([version]) => version);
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

  return {
    unlocked,
    locked: (name, selector) =>
      settle(selector, async () => ({
        version: semver.valid(selector) ?? (await throughLock(`${name}@${selector}`, () => newest(name, selector))),
      })),
    requested: (name, spec) =>
      settle(spec, async () => {
        if (isSelector(spec)) return { version: semver.valid(spec) ?? (await newest(name, spec)) };
        return remember(candidates, `${name}@${spec}`, () => source.candidate(name, spec));
      }),
    automatic: (name, range, convex) =>
      settle("auto", async () => {
        if (convex.problem) throw new RunError(convex.problem);
        const key = `${name}@${range} with convex@${convex.version}`;
        const version = await throughLock(key, () => newestAdmitting(name, range, convex.version));
        return version === null ? null : { version };
      }),
    convexPeer: (name, version) =>
      source.convexPeers(name).then(
        (peers) => peers[version] ?? null,
        () => null,
      ),
  };
}
