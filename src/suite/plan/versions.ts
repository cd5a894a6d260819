// Turns the selectors of a scope into exact packages. The only part of planning that may ask the registry.

import { combinations, uniqueBy } from "../../support/collections.ts";
import { UsageError } from "../../support/errors.ts";
import { inRange } from "../conditions.ts";
import type { LaneName } from "../fields.ts";
import { type Fixture, previousConvex } from "../fixtures.ts";
import type { Suite } from "../suite.ts";
import { type Pin, type Pins, versionLabel } from "./pins.ts";
import type { Resolver } from "./resolver.ts";
import type { Scope, Selection } from "./selection.ts";

export interface PackageSet {
  pins: Pins;
  /** Why the fixture cannot use this set. */
  skip?: string;
}

export interface Versions {
  /** By fixture. */
  sets: Record<string, PackageSet[]>;
  tools: Partial<Record<LaneName, Pins[]>>;
  warnings: string[];
}

const laneTools: Partial<Record<LaneName, string[]>> = {
  types: ["typescript"],
  tsd: ["tsd"],
  runtime: ["vitest", "@edge-runtime/vm"],
  package: ["@arethetypeswrong/core", "esbuild", "publint"],
  agreement: ["typescript", "vitest", "@edge-runtime/vm"],
};

export async function resolveVersions(
  { matrix }: Suite,
  scope: Scope,
  { overrides, otherConvex }: Selection,
  resolver: Resolver,
): Promise<Versions> {
  const used = new Set<string>();
  const warnings = new Set<string>();

  async function choices(name: string, selectors: string[], automatic?: () => Promise<Pin | null>): Promise<Pin[]> {
    used.add(name);
    const requested = overrides[name];
    const pins = await Promise.all(
      (requested ?? selectors).map((spec) => {
        if (spec === "auto" && automatic) return automatic();
        return requested ? resolver.requested(name, spec) : resolver.locked(name, spec);
      }),
    );
    const found = pins.filter((pin) => pin !== null);
    return uniqueBy(found, versionLabel);
  }

  async function choicesOfEach(
    names: readonly string[],
    find: (name: string) => Promise<Pin[]>,
  ): Promise<Record<string, Pin[]>> {
    return Object.fromEntries(await Promise.all(names.map(async (name) => [name, await find(name)])));
  }

  async function automatic(name: string, range: string, convex: Pin): Promise<Pin | null> {
    const other = otherConvex && (await resolver.requested("convex", otherConvex));
    const shared = other && !other.problem && (await resolver.automatic(name, range, [convex, other]));
    if (shared) return shared;
    const own = await resolver.automatic(name, range, [convex]);
    if (shared === null && own)
      warnings.add(`No release of ${name} admits the convex of both sides, so each has its own.`);
    return own;
  }

  async function warnOfPeers(pins: Pins, convex: Pin): Promise<void> {
    for (const [name, pin] of Object.entries(pins)) {
      if (!overrides[name] || pin.source || convex.problem) continue;
      const peer = await resolver.convexPeer(name, pin.version);
      if (peer === null || inRange(convex.version, peer)) continue;
      warnings.add(`${name}@${pin.version} asks for convex ${peer}. Running it with ${convex.version}, as pinned.`);
    }
  }

  async function setsWithConvex(fixture: Fixture, convex: Pin): Promise<PackageSet[]> {
    const skipConvex = await unmetRange(fixture, { convex });
    if (skipConvex) return [{ pins: { convex }, skip: skipConvex }];
    const names = Object.keys({ ...fixture.packages, ...fixture.pins }).filter((name) => name !== "convex");
    const companions = await choicesOfEach(names, async (name) => {
      const pinned = fixture.pins[name];
      const range = fixture.packages[name] ?? "*";
      const selectors = pinned
        ? [pinned === previousConvex ? `npm:convex@<${convex.version}` : pinned]
        : (scope.axes.companions[name] ?? ["auto"]);
      const chosen = await choices(name, selectors, () => automatic(name, range, convex));
      // The installer would find a mistyped release too, but only after waiting for npm.
      const pins = overrides[name] ? await Promise.all(chosen.map((pin) => resolver.published(name, pin))) : chosen;
      // One axis serves fixtures with different needs, such as Zod 3 and Zod 4: each takes the values that suit it.
      const suitable = pins.filter((pin) => pin.problem || inRange(pin.version, range));
      return suitable.length > 0 ? suitable : pins.slice(0, 1);
    });
    const lacking = names.find((name) => companions[name]?.length === 0);
    if (lacking) {
      const skip = `no release of ${lacking}@${fixture.packages[lacking] ?? "*"} admits convex ${convex.version}`;
      return [{ pins: { convex }, skip }];
    }
    const supportNames = Object.keys(matrix.support).filter((name) => !names.includes(name));
    const support = await choicesOfEach(supportNames, (name) => choices(name, [matrix.support[name] ?? "latest"]));
    return Promise.all(
      combinations({ ...companions, ...support }).map(async (others) => {
        const skip = await unmetRange(fixture, others);
        if (!skip) await warnOfPeers(others, convex);
        return { pins: { convex, ...others }, ...(skip && { skip }) };
      }),
    );
  }

  async function unmetRange(fixture: Fixture, pins: Pins): Promise<string | undefined> {
    for (const [name, pin] of Object.entries(pins)) {
      const pinned = overrides[name] && fixture.pins[name];
      const range = pinned ? (await resolver.locked(name, pinned)).version : fixture.packages[name];
      if (range && !pin.problem && !inRange(pin.version, range)) return `needs ${name} ${range}`;
    }
    return undefined;
  }

  const sets: Versions["sets"] = {};
  const tools: Versions["tools"] = {};
  for (const { fixture, lanes } of scope.fixtures) {
    const convexes = await choices("convex", fixture.pins.convex ? [fixture.pins.convex] : scope.axes.convex);
    sets[fixture.name] = (await Promise.all(convexes.map((convex) => setsWithConvex(fixture, convex)))).flat();
    for (const name of Object.keys({ ...fixture.packages, ...fixture.pins, ...matrix.support })) used.add(name);
    for (const lane of lanes) {
      const selectors = (name: string): string[] =>
        name === "typescript" ? scope.axes.typescript : [matrix.tools[name as keyof typeof matrix.tools]];
      tools[lane] ??= combinations(
        await choicesOfEach(laneTools[lane] ?? [], (name) => choices(name, selectors(name))),
      );
    }
  }

  // It asks about the libraries and not the compiler, so one serves: the last, which is the fastest.
  tools.agreement &&= tools.agreement.slice(-1);

  const idle = Object.keys(overrides).filter((name) => !used.has(name));
  // Scripts pass one compiler to every lane, and a lane without a compiler cannot be affected by it.
  const untested = idle.find((name) => name !== "typescript");
  if (untested) {
    throw new UsageError(`--with ${untested}: no selected cell uses it. Change --profile, --fixture or --lane.`);
  }
  if (idle.length > 0) warnings.add("--with typescript has no effect on the selected lanes.");
  return { sets, tools, warnings: [...warnings] };
}
