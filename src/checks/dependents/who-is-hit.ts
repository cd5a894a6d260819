// Names the published packages whose code uses what broke, in the way that broke.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import pLimit from "p-limit";
import { cachePath, storedOr, withScratch } from "../../engine/cache.ts";
import { harnessDigest } from "../../engine/harness-digest.ts";
import { type Install, runsFolder } from "../../engine/installs/install.ts";
import { runNpm } from "../../engine/installs/npm.ts";
import type { SurfaceChange } from "../../model/records/declarations.ts";
import type { Candidate } from "../../model/report.ts";
import { readDependents } from "../../suite/dependents.ts";
import { createResolver } from "../../suite/plan/resolver.ts";
import type { Selection } from "../../suite/plan/selection.ts";
import type { Suite } from "../../suite/suite.ts";
import { messageOf, RunError } from "../../support/errors.ts";
import { writeAtomically } from "../../support/files.ts";
import { hashData } from "../../support/hash.ts";
import { siblingModule } from "../../support/processes.ts";
import { linesOf } from "../../support/text.ts";
import type { Session } from "../cells/run.ts";
import { installSides, type Sides } from "../declarations/check.ts";
import type { UsesRequest } from "./uses-worker.ts";

async function tarballOf(spec: string, offline: boolean): Promise<string> {
  const file = cachePath("tarballs", `${hashData(spec)}.tgz`);
  if (existsSync(file)) return file;
  await withScratch(async (scratch) => {
    writeFileSync(path.join(scratch, "package.json"), "{}");
    await runNpm(`download ${spec}`, ["pack", "--", spec], scratch, offline);
    writeAtomically(
      file,
      readFileSync(path.join(scratch, readdirSync(scratch).find((each) => each.endsWith(".tgz")) ?? "")),
    );
  });
  return file;
}

/** The entries of an index by which code meets this break. */
function usesHitBy({ path: own, reaches = [], hits: [hits] = [], witness }: SurfaceChange): string[] {
  const owner = own.replace(/[.[(].*/, "");
  if (witness?.unusual === "subclass" || hits === "extends") return [`extends ${owner}`];
  if (witness?.unusual === "mock" || hits === "builds" || hits === "implements") return [`builds ${owner}`];
  const way = witness?.unusual === "type argument" ? "instantiates" : "uses";
  return [hits === "assigns" || /\.constructor$|[[(]/.test(own) ? owner : own, ...reaches].map(
    (name) => `${way} ${name}`,
  );
}

/** What an error that comes of this break may name: the member, or the case that is new. */
function namesOf({ path: own, base, head, witness }: SurfaceChange): string[] {
  const wordsIn = (text: string | null): Set<string> => new Set(text?.match(/[\w$]+/g));
  return [...wordsIn(own), ...(witness?.unusual === "list of cases" ? wordsIn(head).difference(wordsIn(base)) : [])];
}

/** Fills in `usedBy` and `breaks`. A dependent's uses are indexed once for each release of it and of the package. */
export async function findWhoIsHit(
  sides: Sides,
  { surfaces = [], behaviours = [] }: Candidate,
  { suite, selection }: { suite: Suite; selection: Selection },
  session: Session,
): Promise<Candidate["dependents"]> {
  const { name } = sides;
  const broken = surfaces.flatMap((each) =>
    each.package === name ? each.changes.filter(({ witness }) => witness) : [],
  );
  const differing = behaviours.flatMap((each) =>
    each.package === name ? each.differences.filter(({ uses }) => uses) : [],
  );
  const listed = Object.entries(readDependents(suite.root) ?? {}).filter(([dependent]) => dependent !== name);
  if (broken.length + differing.length === 0 || listed.length === 0) return undefined;

  const installs = await installSides(sides, suite, selection.overrides, session);
  const resolver = createResolver(suite.lock, session.source);
  const code = harnessDigest("checks/dependents/uses-worker");
  const read = (spec: string, wants: UsesRequest["wants"], install: Install, key: string): Promise<string[]> =>
    storedOr(hashData([code, spec, name, wants, key]), async () => {
      const tarball = await tarballOf(spec, session.offline);
      const worker = siblingModule(import.meta.url, "uses-worker");
      return withScratch(
        (folder) => session.pool.ask<string[]>(worker, install.dir, { tarball, folder, name, wants }),
        runsFolder(install.dir),
      );
    });
  for (const each of [...broken, ...differing]) each.usedBy = [];
  const errors: string[] = [];
  await pLimit(session.jobs + 1).map(listed, async ([dependent, wanted]) => {
    try {
      const { version, problem } = await resolver.locked(dependent, wanted);
      if (problem) throw new RunError(problem);
      const spec = `${dependent}@${version}`;
      const uses = new Set(
        await session.progress.installing(`the index of ${spec}`, () =>
          read(spec, "uses", installs.base, sides.base.version),
        ),
      );
      for (const each of differing) if (each.uses?.some((use) => uses.has(`uses ${use}`))) each.usedBy?.push(spec);
      for (const change of broken.filter((each) => usesHitBy(each).some((use) => uses.has(use)))) {
        change.usedBy?.push(spec);
        if (!change.witness?.unusual) continue;
        const placeOf = (error: string): string => error.split(" ", 2).join(" ");
        const before = new Set((await read(spec, "errors", installs.base, installs.base.digest)).map(placeOf));
        const names = namesOf(change);
        const error = (await read(spec, "errors", installs.head, installs.head.digest)).find(
          (each) => !before.has(placeOf(each)) && names.some((word) => each.includes(word)),
        );
        if (error)
          change.breaks = [...(change.breaks ?? []), { dependent: spec, error }].sort((a, b) =>
            a.dependent < b.dependent ? -1 : 1,
          );
      }
    } catch (error) {
      errors.push(`${dependent}: ${linesOf(messageOf(error))[0]}`);
    }
  });
  for (const each of [...broken, ...differing]) each.usedBy?.sort();
  return { read: listed.length - errors.length, errors: errors.sort() };
}
