// Applies seeded single edits to the declarations of real packages, and has the surface comparison judge each.

import { readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import ts from "typescript";
import type { Session } from "../../src/checks/cells/run.ts";
import { installSides, schemasOf, surfaceWorker } from "../../src/checks/declarations/check.ts";
import type { SurfaceAnswer, SurfaceRequest } from "../../src/checks/declarations/compare.ts";
import { openPackage } from "../../src/checks/declarations/read.ts";
import { openSide, resolveAlias } from "../../src/checks/declarations/side.ts";
import { comparedIn } from "../../src/checks/declarations/views.ts";
import { makeScratch } from "../../src/engine/cache.ts";
import type { Install } from "../../src/engine/installs/install.ts";
import type { SurfaceChange } from "../../src/model/records/declarations.ts";
import { createResolver } from "../../src/suite/plan/resolver.ts";
import type { Suite } from "../../src/suite/suite.ts";
import { linkFiles, relativePath } from "../../src/support/files.ts";
import { hashBytes } from "../../src/support/hash.ts";
import { reachableFrom } from "../coverage/public-api.ts";
import { breakingKinds, harmlessKinds } from "./edit-kinds.ts";
import type { Splice } from "./splice.ts";

export interface Trial {
  kind: string;
  isBreaking: boolean;
  name: string;
  install: Install;
  /** Relative to the install. */
  file: string;
  line: number;
  splices: Splice[];
}

const stateOf = ({ state, witness }: SurfaceChange) =>
  state === "breaking" ? (witness?.unusual ? "warning" : "error") : state;

export interface Outcome {
  trial: Trial;
  /** The worst state among the changes. */
  state: ReturnType<typeof stateOf> | "unlisted" | "not checked";
  changes: SurfaceChange[];
}

function trialsIn(name: string, install: Install, { flagSets }: Suite): Trial[] {
  const { program, side } = openPackage(
    openSide(install.dir, flagSets.default ?? {}, ".mts"),
    name,
    comparedIn(name, { base: install.dir, head: install.dir }).specifiers,
  );
  const checker = program.getTypeChecker();
  const entries = program.getSourceFile(side.fileOf("entry-points"))?.statements.filter(ts.isImportDeclaration) ?? [];
  const modules = entries.flatMap(({ moduleSpecifier }) => checker.getSymbolAtLocation(moduleSpecifier) ?? []);
  const symbols = modules
    .flatMap((module) => checker.getExportsOfModule(module))
    .map((each) => resolveAlias(checker, each));
  const exported = new Set<ts.Node>(symbols.flatMap(({ declarations = [] }) => declarations));
  const context = { checker, isExported: (node: ts.Node) => exported.has(node) };
  const isOwn = (node: ts.Node): boolean =>
    node.getSourceFile().isDeclarationFile && node.getSourceFile().fileName.includes(`/node_modules/${name}/`);
  const exportLists = modules.flatMap(({ valueDeclaration }) =>
    (valueDeclaration as ts.SourceFile).statements.filter(ts.isExportDeclaration),
  );

  const trials: Trial[] = [];
  function visit(node: ts.Node): void {
    if (ts.getCombinedModifierFlags(node as ts.Declaration) & ts.ModifierFlags.Private) return;
    const source = node.getSourceFile();
    for (const [kind, edit] of Object.entries({ ...breakingKinds, ...harmlessKinds })) {
      const splices = edit(node, context);
      const line = source.getLineAndCharacterOfPosition(node.getStart()).line + 1;
      if (splices)
        trials.push({
          kind,
          isBreaking: kind in breakingKinds,
          name,
          install,
          file: relativePath(install.dir, source.fileName),
          line,
          splices,
        });
    }
    node.forEachChild(visit);
  }
  for (const statement of [...reachableFrom(checker, symbols, isOwn), ...exportLists].filter(
    (each) => isOwn(each) && !ts.isSourceFile(each),
  ))
    visit(statement);
  return trials;
}

/** `perKind` edits of each kind, taken from the packages in turn. */
export async function drawTrials(
  names: string[],
  seed: number,
  perKind: number,
  suite: Suite,
  session: Session,
): Promise<Trial[]> {
  const resolver = createResolver(suite.lock, session.source);
  const convex = await resolver.locked("convex", "latest");
  const all: Trial[] = [];
  for (const name of names) {
    const pin = name === "convex" ? convex : ((await resolver.automatic(name, "*", [convex])) ?? convex);
    const { base } = await installSides({ name, base: pin, head: pin }, suite, { convex: [convex.version] }, session);
    all.push(...trialsIn(name, base, suite));
  }
  const lot = ({ kind, file, splices }: Trial): string => hashBytes(`${seed} ${kind} ${file} ${splices[0]?.start}`);
  const shuffled = all.map((trial) => ({ trial, lot: lot(trial) })).sort((a, b) => (a.lot < b.lot ? -1 : 1));
  return Object.keys({ ...breakingKinds, ...harmlessKinds }).flatMap((kind) => {
    const own = shuffled.map(({ trial }) => trial).filter((trial) => trial.kind === kind);
    const turnOf = (trial: Trial): number => own.filter(({ name }) => name === trial.name).indexOf(trial);
    return own.toSorted((a, b) => turnOf(a) - turnOf(b)).slice(0, perKind);
  });
}

export async function judgeTrials(trials: Trial[], suite: Suite, session: Session): Promise<Outcome[]> {
  const outcomes = new Map<Trial, Outcome>();
  const queue = trials.values();
  async function work(): Promise<void> {
    const copies = new Map<Install, string>();
    for (const trial of queue) {
      const { install, file, name, splices } = trial;
      const copy = copies.get(install) ?? makeScratch();
      if (!copies.has(install))
        linkFiles(
          Object.keys(install.inventory),
          path.join(install.dir, "node_modules"),
          path.join(copy, "node_modules"),
        );
      copies.set(install, copy);
      const original = readFileSync(path.join(install.dir, file), "utf8");
      // The copy's files are hard links, so one is replaced and never written to.
      const put = (text: string): void => {
        rmSync(path.join(copy, file));
        writeFileSync(path.join(copy, file), text);
      };
      put(
        splices
          .toSorted((a, b) => b.start - a.start)
          .reduce((text, each) => text.slice(0, each.start) + each.text + text.slice(each.end), original),
      );
      const request: SurfaceRequest = {
        name,
        dirs: { base: install.dir, head: copy },
        flagSets: suite.flagSets,
        schemas: schemasOf(suite),
      };
      const { changes, errors } = await session.pool.ask<SurfaceAnswer>(surfaceWorker, "", request);
      put(original);
      const worst = (["error", "warning", "unproven", "compatible"] as const).find((state) =>
        changes.some((each) => stateOf(each) === state),
      );
      outcomes.set(trial, { trial, changes, state: errors.length > 0 ? "not checked" : (worst ?? "unlisted") });
    }
  }
  await Promise.all(Array.from({ length: session.jobs }, work));
  return trials.map((trial) => outcomes.get(trial) as Outcome);
}

/** A breaking edit must be listed and not be called compatible. A harmless one must not be called breaking. */
export function isWrong({ trial, state }: Outcome): boolean {
  return (
    state === "not checked" ||
    (trial.isBreaking ? state === "compatible" || state === "unlisted" : state === "error" || state === "warning")
  );
}
