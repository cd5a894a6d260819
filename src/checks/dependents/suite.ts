// The suite that published packages make.
import pLimit from "p-limit";
import semver from "semver";
import { readAnswer, storeAnswer } from "../../engine/cache.ts";
import { harnessDigest } from "../../engine/harness-digest.ts";
import { isRange } from "../../suite/conditions.ts";
import { ecosystemProfile, readDependents } from "../../suite/dependents.ts";
import { blankFixture, type Fixture } from "../../suite/fixtures.ts";
import { matrixSchema } from "../../suite/matrix.ts";
import type { Pin } from "../../suite/plan/pins.ts";
import { createResolver, type PackageSource, type Resolver } from "../../suite/plan/resolver.ts";
import type { Spec } from "../../suite/plan/specs.ts";
import { readJson } from "../../suite/read-json.ts";
import { type Suite, shippedMatrixFile } from "../../suite/suite.ts";
import { mapValues } from "../../support/collections.ts";
import { messageOf, RunError } from "../../support/errors.ts";
import { hashData } from "../../support/hash.ts";
import { siblingModule } from "../../support/processes.ts";
import type { Session } from "../cells/run.ts";
import type { DeriveRequest } from "./derive.ts";
import { probesFile } from "./probes.ts";

export interface Dependent {
  fixture: Fixture;
  /** The convex against which its calls were derived. */
  reference?: string;
}

export interface EcosystemSuite extends Suite {
  /** Each dependent's reference. */
  authorsVersions: Record<string, string | undefined>;
}

/** The convex that its authors develop with, or else the oldest that it admits. */
async function authorsConvexOf(name: string, pin: Pin, resolver: Resolver, { source }: Session): Promise<Pin> {
  const { devDependencies, peerDependencies } = pin.source
    ? (await import("../../engine/installs/candidates.ts")).manifestOfCandidate(pin.source)
    : await source.manifest(name, pin.version);
  const declared = peerDependencies?.convex ?? "*";
  const peer = isRange(declared) ? declared : "*";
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

/**
 * The oldest release of each range is the one that the authors' lockfile is likeliest to hold, and it stays the same.
 * They also develop with private packages, and with releases since withdrawn. Only the files that need one then fail.
 */
async function obtainable(pins: Record<string, string>, source: PackageSource): Promise<Record<string, string>> {
  const found: Record<string, string> = {};
  for (const [name, wanted] of Object.entries(pins)) {
    const versions = await source.versions(name).then(
      (answer) => answer.versions,
      (error) => (messageOf(error).includes("E404") ? [] : Promise.reject(error)),
    );
    const oldest = semver.minSatisfying(versions, wanted) ?? semver.minSatisfying(versions, `^${wanted}`);
    // A range that starts at nothing names no release.
    if (oldest || wanted === "latest") found[name] = !oldest || semver.satisfies("0.0.0", wanted) ? wanted : oldest;
  }
  // Without their lockfile, an old release would stand beside the newer one that another of these takes.
  const exact = Object.entries(found).filter(([, version]) => semver.valid(version));
  for (const manifest of await Promise.all(exact.map(([name, version]) => source.manifest(name, version))))
    for (const [name, range] of Object.entries(manifest.dependencies ?? {}))
      if (semver.satisfies(found[name] ?? "", range) && !name.includes("convex")) found[name] = range;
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
  const keyOf = (digest: unknown): string =>
    hashData([harnessDigest("checks/dependents/derive", "checks/dependents/suite!"), digest, name, provided]);
  const stored = readAnswer<Fixture>(keyOf(installer.stored(pins)?.digest), "generated");
  if (stored) return stored;
  const { dir, digest } = await installer.ensure(pins);
  const request: DeriveRequest = { name, installDir: dir, provided };
  const fixture = await pool.ask<Fixture>(siblingModule(import.meta.url, "derive"), "", request);
  fixture.pins = await obtainable(fixture.pins, source);
  storeAnswer(keyOf(digest), fixture, "generated");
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
      const convex = base
        ? await resolver.requested("convex", base)
        : await authorsConvexOf(name, pin, resolver, session);
      const own = await derived(name, pin, convex, suite, session);
      return { fixture: { ...own, ...identity, pins: { [name]: selector, ...own.pins } }, reference: convex.version };
    } catch (error) {
      const lanes = { types: { tests: [], helpers: [] } };
      return { fixture: { ...blankFixture(name), ...identity, lanes, problem: messageOf(error) } };
    }
  });
}

/** The calls see a package's declarations. In one program with its source, its globals would be declared twice. */
function withCallsApart(fixture: Fixture): Fixture[] {
  const { types } = fixture.lanes;
  if (!types?.tests.includes(probesFile) || types.tests.length === 1) return [fixture];
  const source = { ...types, tests: types.tests.filter((file) => file !== probesFile) };
  const calls = { types: { tests: [probesFile], helpers: [] } };
  return [
    { ...fixture, lanes: { ...fixture.lanes, types: source } },
    { ...fixture, name: `${fixture.name}-calls`, lanes: calls, sources: [], functionsDir: null },
  ];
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
    fixtures: dependents.flatMap(({ fixture }) => withCallsApart(fixture)),
    knownIssues: [],
    authorsVersions: Object.fromEntries(dependents.map(({ fixture, reference }) => [fixture.dependent, reference])),
  };
}
