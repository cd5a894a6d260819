// Says of each of the base's tests that now fails whether a user could have written it.
import path from "node:path";
import type { OwnTestsReport } from "../../model/records/own-tests.ts";
import { fileOfTestId } from "../../suite/known-issues.ts";
import { unique } from "../../support/collections.ts";
import { count, linesOf } from "../../support/text.ts";
import { parse, parser } from "../../support/typescript-parser.ts";
import { additionIn } from "../cells/explain.ts";
import { fails, isOfTests, type TestRuns } from "./run.ts";

export interface Known {
  name: string;
  /** The names of the values that the base exports. */
  exported: Set<string>;
  /** The words that the head's files have more of. */
  newWords: Set<string>;
}

/** A test imports the source, so an export is known by its name and not by its path. */
export function internalsOf(file: string, text: string, exported: Set<string>): string[] {
  const api = parser();
  const isEntry = (target: string): boolean => /^(\.|(src|lib|dist|source)?\/?(index|main)?(\.\w+)?)$/.test(target);
  const found: string[] = [];
  function note(specifier: string, names: string[] | undefined): void {
    const target = path.posix.join(path.posix.dirname(file), specifier);
    if (!/^[.#]|^[@~]\//.test(specifier) || isOfTests(target) || isEntry(target)) return;
    found.push(...(names ? names.filter((name) => !exported.has(name)) : [specifier]));
  }
  for (const statement of parse(file, text).statements.filter(api.isImportDeclaration)) {
    const { name, namedBindings, isTypeOnly } = statement.importClause ?? {};
    const named = namedBindings && api.isNamedImports(namedBindings) && !name ? namedBindings.elements : undefined;
    const names = named?.flatMap((each) => (each.isTypeOnly ? [] : (each.propertyName ?? each.name).text));
    if (!isTypeOnly) note(Object(statement.moduleSpecifier).text, names);
  }
  for (const [, specifier = ""] of text.matchAll(/\b(?:require|import|mock)\(["']([^"']+)["']/g))
    note(specifier, undefined);
  return unique(found);
}

export function judgeOwnTests({ base, head, sources }: TestRuns, { name, exported, newWords }: Known): OwnTestsReport {
  const before = new Map(base?.tests.map((test) => [test.id, test]));
  const failing = head.tests.filter(fails);
  // A file's own entry, and the runner's, are there only if they have something to say.
  const isNew = ({ id, kind }: (typeof failing)[number]): boolean =>
    before.has(id) ? before.get(id)?.status === "pass" : kind === "file" && Boolean(base?.tests.length);
  const { true: broken = [], false: excused = [] } = Object.groupBy(failing, (test) => String(isNew(test)));
  const known = [...(base?.gaps ?? []), ...(base?.error === undefined ? [] : [head.error])];
  const problems = [...(head.gaps ?? []), ...(head.error === undefined ? [] : [head.error])];
  const plain = (line: string): string => line.replace(/ To check types alone.*/, "");
  return {
    package: name,
    tests: head.tests.filter((test) => !test.kind && test.status !== "skip" && !excused.includes(test)).length,
    changes: broken
      .filter(({ status }) => status === "fail")
      .map(({ id, diagnostics }) => {
        const file = fileOfTestId(id);
        const additions = diagnostics.map((each) => additionIn(each, (word) => newWords.has(word)));
        return {
          name: `${name} test: ${id}`,
          diagnostics,
          internals: internalsOf(file, sources[file] ?? "", exported),
          ...(additions.length > 0 && additions.every(Boolean) && { addition: additions[0] }),
        };
      }),
    leftOut: [
      ...(excused.length > 0 ? [`${count(excused.length, "test")} of ${name}, failing on the base too.`] : []),
      ...problems
        .filter((each) => known.includes(each))
        .map((each) => `Tests of ${name} that run on neither side. ${plain(linesOf(each)[0] ?? "")}`),
    ],
    errors: [
      ...(base?.error !== undefined && head.error === undefined ? [`On the base: ${base.error}`] : []),
      ...problems.filter((each) => !known.includes(each)).map(plain),
      ...broken.flatMap(({ id, status, reason }) => (status === "error" ? `${id}: ${reason}` : [])),
    ],
  };
}
