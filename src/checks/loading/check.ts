// Compares a package as its users install and load it: with Node, and with a bundler under each condition that it names.
import path from "node:path";
import { storedOr, withScratch } from "../../engine/cache.ts";
import { harnessDigest } from "../../engine/harness-digest.ts";
import { conditionalConsumers } from "../../engine/installs/conditions.ts";
import { offeredBy } from "../../engine/installs/entry-points.ts";
import { type Install, runsFolder } from "../../engine/installs/install.ts";
import { type InstalledPackage, packageAt } from "../../engine/installs/installed-packages.ts";
import type { LoadingReport } from "../../model/records/loading.ts";
import { versionLabel } from "../../suite/plan/pins.ts";
import { createResolver } from "../../suite/plan/resolver.ts";
import type { Selection } from "../../suite/plan/selection.ts";
import type { Suite } from "../../suite/suite.ts";
import { unique } from "../../support/collections.ts";
import { messageOf, RunError, UsageError } from "../../support/errors.ts";
import { hashData } from "../../support/hash.ts";
import { isDeclaration } from "../../support/paths.ts";
import { siblingModule } from "../../support/processes.ts";
import { fileChangesOf, filesIn, modulesOf } from "../behaviour/changes.ts";
import type { Session } from "../cells/run.ts";
import { type Both, onBothSides } from "../declarations/both.ts";
import { installSides, type Sides } from "../declarations/check.ts";
import { compareLoads, type Declared } from "./compare.ts";
import { commandFilesOf, manifestChanges, unreadFields } from "./manifest.ts";
import type { Probe, ProbeRequest } from "./worker.ts";

/** What the other checks have done. */
export interface Others extends Declared {
  /** The files that they read, below node_modules. */
  files: string[];
  comparesScripts: boolean;
}

type Compared = Pick<LoadingReport, "entryPoints" | "changes" | "unread" | "unreached">;
type Installed = Pick<Install, "dir" | "digest" | "inventory">;

const isInert = (file: string): boolean =>
  /\.(map|mdx?|tsbuildinfo)$|\.(test|test-d|spec)\.|\/(__tests__|__snapshots__)\/|\/(LICEN[SC]E|README|CHANGELOG|NOTICE)[^/]*$|\/tsconfig[^/]*$/i.test(
    file,
  );

function unreadFiles(
  name: string,
  installs: Both<Installed>,
  probes: Both<Probe>,
  others: Others,
): Pick<Compared, "unread" | "unreached"> {
  const { base, head } = installs;
  const read = new Set(others.comparesScripts ? fileChangesOf(name, installs).data : []);
  const bundled = new Set([...probes.base.files, ...probes.head.files]);
  // The compiler reads no function's body.
  for (const file of others.files) if (isDeclaration(file) || !bundled.has(file)) read.add(file);
  for (const file of bundled) if (!head.inventory[file]) read.add(file);
  const differing = filesIn(name, base).filter(
    (file) =>
      base.inventory[file]?.[2] !== head.inventory[file]?.[2] &&
      !(read.has(file) || isInert(file) || /\.[cm]?js$|\/package\.json$/.test(file)),
  );
  const isLoadable = (file: string): boolean => !/\.[cm]?tsx?$/.test(file) || bundled.has(file);
  return { unread: differing.filter(isLoadable), unreached: differing.filter((file) => !isLoadable(file)) };
}

/** `toolDir` has esbuild. */
export async function compareInstalls(
  name: string,
  installs: Both<Installed>,
  others: Others | Promise<Others>,
  toolDir: string,
  { pool }: Pick<Session, "pool">,
): Promise<Compared> {
  const manifests = onBothSides(installs, (each) => packageAt(path.join(modulesOf(each), name)) as InstalledPackage);
  const both = Object.values(manifests);
  const common = {
    name,
    toolDir,
    specifiers: unique(both.flatMap(offeredBy).map(({ specifier }) => specifier)).filter(
      (each) => each === name || !(isInert(each) || isDeclaration(each)),
    ),
    commands: unique(both.flatMap((each) => Object.values(commandFilesOf(each)))),
    consumers: conditionalConsumers(both),
    external: unique(both.flatMap(({ peerDependencies }) => Object.keys(peerDependencies ?? {}))),
  };
  const probe = ({ dir, digest }: Installed): Promise<Probe> =>
    storedOr(hashData([harnessDigest("checks/loading/worker"), process.versions.node, common, digest]), () =>
      withScratch((folder) => {
        const request: ProbeRequest = { ...common, installDir: dir, folder };
        return pool.ask<Probe>(siblingModule(import.meta.url, "worker"), toolDir, request);
      }, runsFolder(dir)),
    );
  const [base, head, done] = await Promise.all([probe(installs.base), probe(installs.head), others]);
  const { changes, entryPoints } = compareLoads({ base, head }, done);
  const { unread, unreached } = unreadFiles(name, installs, { base, head }, done);
  return {
    entryPoints,
    changes: [
      ...changes,
      ...manifestChanges(
        manifests,
        onBothSides(installs, (each) => filesIn(name, each)),
      ),
    ],
    unread: [...unread, ...unreadFields(manifests).map((field) => `${name}/package.json (${field})`)],
    unreached,
  };
}

export async function compareLoading(
  sides: Sides,
  others: Promise<Others>,
  suite: Suite,
  { overrides }: Selection,
  session: Session,
): Promise<LoadingReport> {
  const heading = { package: sides.name, base: versionLabel(sides.base), head: versionLabel(sides.head) };
  // Their failure is their own to report, even if this check never gets to wait for them.
  others.catch(() => {});
  try {
    const installs = await installSides(sides, suite, overrides, session);
    const esbuild = await createResolver(suite.lock, session.source).locked("esbuild", suite.matrix.tools.esbuild);
    if (esbuild.problem) throw new RunError(esbuild.problem);
    const { dir } = await session.installer.ensure({ esbuild });
    return { ...heading, ...(await compareInstalls(sides.name, installs, others, dir, session)), errors: [] };
  } catch (error) {
    if (error instanceof UsageError) throw error;
    return { ...heading, entryPoints: 0, changes: [], unread: [], unreached: [], errors: [messageOf(error)] };
  }
}
