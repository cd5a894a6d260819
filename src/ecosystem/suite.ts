// The suite that published packages make: one fixture for each.
import path from "node:path";
import pLimit from "p-limit";
import semver from "semver";
import { isRange } from "../config/conditions.ts";
import { ecosystemProfile, readDependents } from "../config/dependents.ts";
import { blankFixture, type Fixture } from "../config/fixtures.ts";
import { matrixSchema } from "../config/matrix.ts";
import { readJson } from "../config/read-json.ts";
import { type Suite, shippedMatrixFile } from "../config/suite.ts";
import type { Session } from "../pipeline.ts";
import type { Pin } from "../plan/pins.ts";
import { createResolver, type PackageSource, type Resolver } from "../plan/resolver.ts";
import type { Spec } from "../plan/specs.ts";
import { mapValues } from "../support/collections.ts";
import { messageOf, RunError } from "../support/errors.ts";
import { hashData } from "../support/hash.ts";
import { siblingModule } from "../support/processes.ts";
import { cachePath, readChecked, writeChecked } from "../workspace/cache.ts";
import { harnessDigest } from "../workspace/harness-digest.ts";
import { packageAt } from "../workspace/installed-packages.ts";
import type { DeriveRequest } from "./derive.ts";

export interface Dependent {
  fixture: Fixture;
  /** The convex against which its calls were derived. */
  reference?: string;
}

export interface EcosystemSuite extends Suite {
  /** Each fixture's reference. */
  homes: Record<string, string | undefined>;
}

/** The convex that its authors develop with, or else the oldest that it admits. */
async function homeConvexOf(name: string, pin: Pin, resolver: Resolver, { source, installer }: Session): Promise<Pin> {
  const { devDependencies, peerDependencies } = pin.source
    ? Object(packageAt(path.join((await installer.ensure({ [name]: pin })).dir, "node_modules", name)))
    : await source.manifest(name, pin.version);
  const peer = isRange(peerDependencies?.convex ?? "") ? peerDependencies.convex : "*";
  const { versions } = await source.versions("convex");
  const oldestIn = (range: unknown): string | null =>
    typeof range === "string" && isRange(range) && range !== "*"
      ? semver.minSatisfying(
          versions.filter((version) => semver.satisfies(version, peer)),
          range,
        )
      : null;
  return resolver.requested("convex", oldestIn(devDependencies?.convex) ?? oldestIn(peer) ?? "latest");
}

/** Authors develop with private packages, and with releases since withdrawn. Only the files that need one then fail. */
async function obtainable(pins: Record<string, string>, source: PackageSource): Promise<Record<string, string>> {
  const found: Record<string, string> = {};
  for (const [name, wanted] of Object.entries(pins)) {
    const versions = await source.versions(name).then(
      (answer) => answer.versions,
      (error) => (messageOf(error).includes("E404") ? [] : Promise.reject(error)),
    );
    const range = [wanted, `^${wanted}`].find((each) => each === "latest" || semver.maxSatisfying(versions, each));
    if (range) found[name] = range;
  }
  return found;
}

async function derived(
  name: string,
  pin: Pin,
  convex: Pin,
  { matrix }: Suite,
  { installer, pool, source }: Session,
): Promise<Fixture> {
  if (convex.problem) throw new RunError(convex.problem);
  const pins = { convex, [name]: pin };
  const provided = [...Object.keys({ ...matrix.support, ...matrix.tools }), "typescript", "node"];
  const entryOf = (digest: unknown): string =>
    cachePath("generated", hashData([harnessDigest("ecosystem/derive", "ecosystem/suite!"), digest, name, provided]));
  const stored = readChecked<Fixture>(entryOf(installer.stored(pins)?.digest));
  if (stored) return stored;
  const { dir, digest } = await installer.ensure(pins);
  const request: DeriveRequest = { name, installDir: dir, provided };
  const fixture = await pool.ask<Fixture>(siblingModule(import.meta.url, "derive"), "", request);
  fixture.pins = await obtainable(fixture.pins, source);
  writeChecked(entryOf(digest), fixture);
  return fixture;
}

/** `base` is the convex whose accepted calls are guarded. By default, each package's own. */
export async function loadDependents(
  suite: Suite,
  named: Spec[],
  base: string | undefined,
  session: Session,
): Promise<Dependent[]> {
  const resolver = createResolver(suite.lock, session.source);
  const listed = Object.entries(readDependents(suite.root) ?? {}).map(([name, wanted]) => ({ name, wanted }));
  return pLimit(session.jobs).map(named.length > 0 ? named : listed, async ({ name, wanted }) => {
    const pin = await resolver[named.length > 0 ? "requested" : "locked"](name, wanted);
    const selector = pin.source?.spec ?? pin.version;
    const identity = {
      name: `${name}-${pin.version}`.replace("@", "").replace(/[^\w.-]+/g, "-"),
      dependent: `${name}@${selector}`,
    };
    try {
      if (pin.problem) throw new RunError(pin.problem);
      const convex = base ? await resolver.requested("convex", base) : await homeConvexOf(name, pin, resolver, session);
      const own = await derived(name, pin, convex, suite, session);
      return { fixture: { ...own, ...identity, pins: { [name]: selector, ...own.pins } }, reference: convex.version };
    } catch (error) {
      const lanes = { types: { tests: [], helpers: [] } };
      return { fixture: { ...blankFixture(name), ...identity, lanes, problem: messageOf(error) } };
    }
  });
}

export function ecosystemSuite(suite: Suite, dependents: Dependent[]): EcosystemSuite {
  const axes =
    suite.matrix.profiles[ecosystemProfile] ??
    readJson(shippedMatrixFile, matrixSchema).value.profiles[ecosystemProfile];
  // Packages publish no tsconfig, so their source gets every library and allowance that it might ask for.
  const lenient = {
    allowImportingTsExtensions: true,
    isolatedModules: false,
    lib: ["ESNext", "DOM", "DOM.Iterable"],
    ...("@types/node" in suite.matrix.support && { types: ["node"] }),
  };
  return {
    ...suite,
    matrix: { ...suite.matrix, profiles: { [ecosystemProfile]: { ...axes } }, exclude: [] },
    flagSets: mapValues(suite.flagSets, (options) => ({ ...options, ...lenient })),
    lockFile: null,
    fixtures: dependents.map(({ fixture }) => fixture),
    knownIssues: [],
    homes: Object.fromEntries(dependents.map(({ fixture, reference }) => [fixture.name, reference])),
  };
}
