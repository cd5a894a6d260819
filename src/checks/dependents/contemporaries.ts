// The users of an old release had older companions too, with which it may have failed where it now works.
import semver from "semver";
import { inRange } from "../../suite/conditions.ts";
import type { Fixture } from "../../suite/fixtures.ts";
import type { PackageSource } from "../../suite/plan/resolver.ts";

/** The last convex and convex-test to come out while this release was the newest. Undefined if it still is. */
export async function contemporariesOf(
  name: string,
  { packages, pins }: Fixture,
  source: PackageSource,
): Promise<Record<string, string[]> | undefined> {
  const version = semver.valid(pins[name]);
  if (!version) return undefined;
  const own = await source.versions(name);
  const next = semver.minSatisfying(own.versions, `>${version}`);
  const end = Date.parse(own.times?.[next ?? ""] ?? "");
  if (Number.isNaN(end)) return undefined;

  async function lastOf(other: string, suits: (release: string) => boolean): Promise<string | null> {
    const { versions, times = {} } = await source.versions(other);
    const earlier = versions.filter((release) => Date.parse(times[release] ?? "") < end && suits(release));
    return semver.maxSatisfying(earlier, packages[other] ?? "*");
  }
  const convex = await lastOf("convex", () => true);
  if (!convex) return undefined;
  if (!packages["convex-test"]) return { convex: [convex] };
  const peers = await source.peers("convex-test");
  const tester = await lastOf("convex-test", (release) => inRange(convex, peers[release]?.convex ?? "*"));
  return { convex: [convex], ...(tester && { "convex-test": [tester] }) };
}
