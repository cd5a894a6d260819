// A cycle or an endless type in `api` puts its errors in innocent files. This finds what causes them, and the least that ends them.
import path from "node:path";
import type ts from "typescript";
import { uniqueBy } from "../../../support/collections.ts";
import { toPosix } from "../../../support/files.ts";
import { lineOf } from "../hidden-errors.ts";
import { annotation, type Candidate, candidatesIn, importOfId, looseType, returnedType } from "./annotations.ts";
import { circularCodes, deepCodes } from "./codes.ts";
import { type Edit, editableProgram } from "./program.ts";

export interface CulpritsRequest {
  tsconfig: string;
  functionsDir: string;
  /** Those that have the errors. */
  failing: string[];
  seconds: number;
}

export interface Culprit {
  file: string;
  line: number;
  cause: string;
  /** Undefined where nothing that was tried ends the errors. */
  fix: string | undefined;
  edits: Edit[];
}

/** Halves and then single items are dropped while `holds` still does. Out of time, what is left stays. */
function least<T>(items: T[], holds: (some: T[]) => boolean, deadline: number): T[] {
  let kept = items;
  for (let size = Math.ceil(items.length / 2); size > 0; size = size === 1 ? 0 : Math.ceil(size / 2))
    for (let start = 0; start < kept.length && kept.length > 1 && performance.now() < deadline; ) {
      const fewer = kept.toSpliced(start, size);
      if (fewer.length > 0 && holds(fewer)) kept = fewer;
      else start += size;
    }
  return kept;
}

const namesApi = (node: ts.Node): boolean => /\b(api|internal)\s*[.[]/.test(node.getText());

export function findCulprits({ tsconfig, functionsDir, failing, seconds }: CulpritsRequest): Culprit[] {
  const deadline = performance.now() + seconds * 1000;
  const folder = `${toPosix(functionsDir)}/`;
  const open = editableProgram(tsconfig, failing);
  const original = open();
  const isFailing = ({ fileName }: ts.SourceFile): boolean => failing.includes(path.resolve(fileName));
  const modules = original
    .getSourceFiles()
    .filter(({ fileName }) => fileName.startsWith(folder) && !fileName.includes("/_generated/"));
  const candidates = modules.flatMap(candidatesIn);
  // Once one cycle is cut, the next may show in any module that uses `api`.
  const watched = original
    .getSourceFiles()
    .filter((file) => isFailing(file) || (modules.includes(file) && namesApi(file)));
  function errorsWith(edits: Edit[], codes: number[] | undefined, files = watched): ts.Diagnostic[] {
    const program = open(edits);
    const all = files.flatMap(({ fileName }) => program.getSemanticDiagnostics(program.getSourceFile(fileName)));
    return all.filter(({ code }) => codes?.includes(code) ?? true);
  }
  const loosened = (some: Candidate[]): Edit[] => some.map((each) => annotation(each, looseType(each)));

  /** Each with its real type, if that compiles as well as `any` does. */
  function annotated(chosen: Candidate[], cause: string, triesRealTypes: boolean): Culprit[] {
    const program = open(loosened(chosen));
    const editsOf = (each: Candidate, type: string): Edit[] =>
      [annotation(each, type), importOfId(each.node.getSourceFile(), type, functionsDir) ?? []].flat();
    const allOf = (types: string[]): Edit[] =>
      uniqueBy(
        chosen.flatMap((each, index) => editsOf(each, types[index] ?? "")),
        ({ file, start }) => `${file} ${start}`,
      );
    const real = chosen.map((each) => (triesRealTypes && returnedType(program, each)) || looseType(each));
    const loose = chosen.map(looseType);
    const types =
      errorsWith(allOf(real), undefined).length <= errorsWith(allOf(loose), undefined).length ? real : loose;
    return chosen.map((each, index) => {
      const [type = "", file] = [types[index], each.node.getSourceFile()];
      const edits = editsOf(each, type);
      const more =
        edits.length > 1
          ? ", with `Id` from _generated/dataModel"
          : type === loose[index]
            ? ", or better its real one"
            : "";
      return {
        ...{ file: file.fileName, line: lineOf(file, each.node.getStart()), edits, cause: `\`${each.name}\` ${cause}` },
        fix: `Give ${each.isHandler ? "its handler" : "it"} the return type \`${type}\`${more}.`,
      };
    });
  }

  function ofCycles(): Culprit[] {
    const isCured = (some: Candidate[]): boolean => errorsWith(loosened(some), circularCodes).length === 0;
    const errors = errorsWith([], circularCodes);
    const suspects = candidates.filter(({ node }) => !node.type && namesApi(node));
    // The compiler's own evidence first, since a few suspects are soon narrowed.
    const blamed = suspects.filter(({ statement }) =>
      errors.some(
        ({ file, start = 0 }) => file === statement.getSourceFile() && statement.pos <= start && start < statement.end,
      ),
    );
    const cure = errors.length > 0 && [blamed, suspects].find((some) => some.length > 0 && isCured(some));
    return cure ? annotated(least(cure, isCured, deadline), "takes its type from `api`, which holds it", true) : [];
  }

  function ofDepth(): Culprit[] {
    const api =
      original.getSourceFile(`${folder}_generated/api.d.ts`) ?? original.getSourceFile(`${folder}_generated/api.ts`);
    const entries = [...(api?.text.matchAll(/^ +"?([\w/.-]+)"?: typeof \w+[;,]$/gm) ?? [])].map(
      ({ 0: text, 1: name = "", index }) => ({
        ...{ name, file: api?.fileName ?? "", start: index, end: index + text.length, text },
      }),
    );
    const isDeep = (edits: Edit[]): boolean => errorsWith(edits, deepCodes, watched.filter(isFailing)).length > 0;
    const keeping = (some: typeof entries): Edit[] =>
      entries.filter((each) => !some.includes(each)).map((each) => ({ ...each, text: "" }));
    if (!isDeep([]) || isDeep(keeping([]))) return [];
    const guilty = least(entries, (some) => isDeep(keeping(some)), deadline);
    const fileOf = (name: string): string =>
      modules.find(({ fileName }) => fileName.replace(/\.\w+$/, "") === folder + name)?.fileName ?? folder + name;
    const clashes = (some: typeof entries) =>
      some.filter(({ name }) => some.some((other) => other.name.startsWith(`${name}/`)));
    const renamed = (some: typeof entries): Edit[] =>
      some.map((each) => ({ ...each, text: each.text.replace(each.name, `${each.name}Main`) }));
    const renames = [clashes(guilty), clashes(entries)].find((some) => some.length > 0 && !isDeep(renamed(some)));
    if (renames)
      return least(renames, (some) => !isDeep(renamed(some)), deadline).map((entry) => ({
        ...{ file: fileOf(entry.name), line: 1, edits: renamed([entry]) },
        cause: `\`${entry.name}\` is both a module and a folder, which makes \`api\` endlessly deep`,
        fix: `Rename the module, as to ${path.basename(fileOf(entry.name)).replace(/\.\w+$/, "Main$&")}.`,
      }));
    const handlers = candidates.filter(
      ({ node, isHandler }) => isHandler && guilty.some(({ name }) => fileOf(name) === node.getSourceFile().fileName),
    );
    const isCured = (some: Candidate[]): boolean => !isDeep(loosened(some));
    if (handlers.length > 0 && isCured(handlers))
      return annotated(least(handlers, isCured, deadline), "has a result that is too deep for `api`", false);
    const cause = "with this module alone in `api`, the error stays";
    return guilty.length === 1
      ? guilty.map(({ name }) => ({ file: fileOf(name), line: 1, cause, fix: undefined, edits: [] }))
      : [];
  }

  const cycles = ofCycles();
  return cycles.length > 0 ? cycles : ofDepth();
}
