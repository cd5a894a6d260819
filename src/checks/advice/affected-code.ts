// Finds where a project's code meets what an upgrade changes.
import path from "node:path";
import ts from "typescript";
import type { InstalledPackage } from "../../engine/installs/installed-packages.ts";
import type { Note } from "../../model/records/advice.ts";
import type { CompilerOptions } from "../../suite/conditions.ts";
import { groupsOf, remember, unique, uniqueBy } from "../../support/collections.ts";
import { count, escapeRegExp } from "../../support/text.ts";
import type { Both } from "../declarations/both.ts";
import { forEachName, type Graph, graphOf, lastNameOf } from "../declarations/reach.ts";
import { moduleSpecifiersIn } from "../declarations/read.ts";
import { forgetParsedFiles } from "../declarations/side.ts";
import { type Api, type ApiChange, compareApi, deprecationOf } from "./api.ts";
import { anysIn, type HiddenError, hiddenErrorsIn, lineOf } from "./hidden-errors.ts";
import { originalName, type ProjectProgram, programOpener } from "./programs.ts";

type Place = Pick<Note, "file" | "line">;
type Upgraded = Both<Pick<InstalledPackage, "location" | "dir">>;

export interface AffectedCodeRequest {
  /** In the upgraded copy. */
  tsconfigs: string[];
  upgraded: Record<string, Upgraded>;
  /** The packages that have an upgraded one as a peer. */
  dependents: string[];
  /** By package: entries of known issues' `uses`. */
  sought: Record<string, string[]>;
}

export interface Use extends Place {
  package: string;
  entry: string;
  options: CompilerOptions;
}

export interface AffectedCode {
  notes: Note[];
  /** For each entry that was sought, its first use under each tsconfig. */
  uses: Use[];
  /** By package, whether or not the project uses them. */
  changes: Record<string, ApiChange[]>;
}

const placeOf = (node: ts.Node): Place => ({
  file: originalName(node.getSourceFile()),
  line: lineOf(node.getSourceFile(), node.getStart()),
});

/** A change counts where the project names it. One that may do harm also counts in the signature of what it names. */
function changeNotes(name: string, { changes }: Api, graph: Graph, names: Map<string, ts.Identifier[]>): Note[] {
  const firstUse = (used: string): ts.Identifier | undefined =>
    names.get(lastNameOf(used))?.find((each) => graph.named(each).includes(used));
  const found = changes.flatMap(({ path: changed, summary, isHarmless }): [rank: number, Note][] => {
    const near = isHarmless
      ? [changed]
      : graph
          .leadingTo(changed)
          .entries()
          .flatMap(([each, steps]) => (steps <= 1 ? [each] : []));
    for (const used of near) {
      const use = firstUse(used);
      const subject = used === changed || changed.startsWith(`${used}.`) ? changed : `${used} uses ${changed}, which`;
      const text = `${subject} changed (${summary})`;
      const rank = Number(isHarmless) + 2 * Number(used !== changed);
      if (use) return [[rank, { kind: "change", package: name, name: changed, text, ...placeOf(use) }]];
    }
    return [];
  });
  return found.sort(([a, one], [b, other]) => a - b || one.line - other.line).map(([, note]) => note);
}

function deprecationNotes(
  name: string,
  { deprecated }: Api,
  graph: Graph,
  names: Map<string, ts.Identifier[]>,
  checker: ts.TypeChecker,
): Note[] {
  /** Of overloads, the one that is called decides. */
  function reasonAt(use: ts.Identifier): string | undefined {
    const callee = ts.isPropertyAccessExpression(use.parent) ? use.parent : use;
    const all = graph.declarationsOf(use);
    const called =
      all.length > 1 &&
      ts.isCallOrNewExpression(callee.parent) &&
      checker.getResolvedSignature(callee.parent)?.declaration;
    const reasons = (called && all.includes(called) ? [called] : all).map(deprecationOf);
    return reasons.includes(undefined) ? undefined : reasons[0];
  }
  return deprecated.flatMap((each): Note[] => {
    const use = names
      .get(lastNameOf(each))
      ?.find((one) => graph.named(one).includes(each) && reasonAt(one) !== undefined);
    return use
      ? [
          {
            kind: "deprecation",
            package: name,
            name: each,
            text: `${each} is now deprecated. ${reasonAt(use)}`.trim(),
            ...placeOf(use),
          },
        ]
      : [];
  });
}

function errorNotes(errors: HiddenError[], { own }: ProjectProgram): Note[] {
  const imports = own.flatMap(moduleSpecifiersIn);
  return groupsOf(errors, (error) => error.package).flatMap((group): Note[] => {
    const [{ package: name, file, line, text }] = group;
    const place = imports.find((each) => `${each.text}/`.startsWith(`${name}/`)) ?? imports[0];
    const summary = `skipLibCheck hides ${count(group.length, "new error")} in the declarations of ${name}, as in ${file}:${line}: ${text}`;
    return place ? [{ kind: "declarations", package: name, name: file, text: summary, ...placeOf(place) }] : [];
  });
}

function anyNotes(name: string, base: ProjectProgram, head: ProjectProgram): Note[] {
  return head.own.flatMap((file) => {
    const spoilt = [...anysIn(head.program, file)].filter(([, { isAny }]) => isAny);
    const old = spoilt.length > 0 ? base.program.getSourceFile(file.fileName) : undefined;
    const before = old && anysIn(base.program, old);
    const fresh = spoilt.filter(([exported]) => before?.get(exported)?.isAny === false);
    return uniqueBy(fresh, ([, { line }]) => `${line}`).map(
      ([exported, { line }]): Note => ({
        kind: "any",
        package: name,
        name: exported,
        text: `The type of ${exported} became any`,
        file: originalName(file),
        line,
      }),
    );
  });
}

/** As conditions read them. */
function flagsOf(options: ts.CompilerOptions): CompilerOptions {
  const flags = Object.entries(options).filter(([, value]) => typeof value === "boolean");
  return { ...Object.fromEntries(flags), commonjs: options.module === ts.ModuleKind.CommonJS };
}

export function findAffectedCode({ tsconfigs, upgraded, dependents, sought }: AffectedCodeRequest): AffectedCode {
  forgetParsedFiles();
  const packages = Object.entries(upgraded);
  const apis = packages.map(([name, sides]): [string, Api] => {
    const authorsVersionOf = (side: keyof Upgraded): string =>
      path.resolve(sides[side].location, ...name.split("/").map(() => ".."), "..");
    return [name, compareApi(name, { base: authorsVersionOf("base"), head: authorsVersionOf("head") })];
  });
  // A function's ctx needs no import.
  const mentions = ["convex", "_generated", "ctx", ...Object.keys(upgraded)];
  const wanted = new RegExp(mentions.map(escapeRegExp).join("|"));
  const redirects = packages.flatMap(([, { base, head }]) =>
    unique([head.dir, head.location]).map((folder): [string, string] => [folder, base.dir]),
  );
  const open = { head: programOpener(wanted), base: programOpener(wanted, redirects) };
  const checked = new Set<string>();
  const spoilers = apis.filter(([, api]) => api.changes.some(({ gainsAny }) => gainsAny));
  const [notes, uses]: [Note[], Use[]] = [[], []];

  for (const tsconfig of tsconfigs) {
    const head = open.head(tsconfig);
    const options = flagsOf(head.given);
    const names = new Map<string, ts.Identifier[]>();
    for (const file of head.own) forEachName(file, (name) => remember(names, name.text, () => []).push(name));

    for (const [name, api] of apis) {
      const graph = graphOf(head.program, name);
      notes.push(
        ...changeNotes(name, api, graph, names),
        ...deprecationNotes(name, api, graph, names, head.program.getTypeChecker()),
      );
    }
    for (const [name, entries] of Object.entries(sought)) {
      const { declarationsOf } = graphOf(head.program, name);
      for (const entry of entries) {
        const [word = "", ...others] = entry.split(" ");
        const use = names
          .get(word)
          ?.find(
            (each) =>
              others.every((other) => each.getSourceFile().text.includes(other)) && declarationsOf(each).length > 0,
          );
        if (use) uses.push({ package: name, entry, options, ...placeOf(use) });
      }
    }

    const isSuspect = (name: string): boolean => name in upgraded || dependents.includes(name);
    const errors = options.skipLibCheck
      ? hiddenErrorsIn(head, (name, file) => isSuspect(name) && !checked.has(file) && Boolean(checked.add(file)))
      : [];
    const spoiler = spoilers.find(([name]) => notes.some((note) => note.package === name))?.[0];
    if (errors.length === 0 && !spoiler && !notes.some(({ kind }) => kind === "declarations")) continue;
    const base = open.base(tsconfig);
    const old = hiddenErrorsIn(base, (_name, file) => errors.some((error) => file.endsWith(error.file)));
    notes.push(
      ...errorNotes(
        errors.filter(({ file, text }) => !old.some((each) => each.file === file && each.text === text)),
        head,
      ),
    );
    const culprit = notes.find(({ kind }) => kind === "declarations")?.package ?? spoiler;
    if (culprit) notes.push(...anyNotes(culprit, base, head));
  }
  return {
    notes: uniqueBy(
      notes,
      (note) => `${note.kind} ${note.package} ${note.name} ${note.kind === "any" ? note.file : ""}`,
    ),
    uses,
    changes: Object.fromEntries(apis.map(([name, api]) => [name, api.changes])),
  };
}
