// Says of each regression what in the candidate is behind it, so that one cause is one finding.
import { absent } from "../../engine/compilers/explain/differences.ts";
import type { SurfaceChange } from "../../model/records/declarations.ts";
import type { Change, Diagnostic, Report, TestReport } from "../../model/report.ts";
import { groupsOf } from "../../support/collections.ts";
import { describeEdits, editsOf, onlyAdds } from "../behaviour/outcomes.ts";
import { type Reach, throughFixture } from "../declarations/reach.ts";
import { causeOf } from "./causes.ts";
import { occurrencesIn } from "./occurrences.ts";

const tokensOf = (type: string): string[] => type.match(/[\w$]+|\S/g) ?? [];
const keywords = /^(undefined|null|any|unknown|never|void|string|number|bigint|boolean|readonly|Promise|\d+)$/;

/** Whether the actual type is the expected one with more written into it, among which is a name that the head brought. */
function onlyInserts(expected: string, actual: string, isNew: (name: string) => boolean): boolean {
  const wanted = expected === absent ? [] : tokensOf(expected).reverse();
  const inserted = tokensOf(actual).filter((token) => !(token === wanted.at(-1) && wanted.pop()));
  return wanted.length === 0 && inserted.some((token) => /^[\w$]/.test(token) && !keywords.test(token) && isNew(token));
}

/** For an exact assertion that fails only because something was added: what was. */
export function additionIn(diagnostic: Diagnostic, isNew: (name: string) => boolean): string | undefined {
  const { code, expected, actual, differences, source = "", message } = diagnostic;
  if (differences) {
    const adds = differences.every(({ path, expected, actual }) =>
      onlyInserts(expected, expected === absent ? `${/[\w$]+$/.exec(path)?.[0] ?? ""}: ${actual}` : actual, isNew),
    );
    return adds && differences.length > 0 ? causeOf({ diagnostics: [diagnostic] } as TestReport) : undefined;
  }
  if (code === "tsd") {
    const [, wanted, found] =
      /^Parameter type `(.*)` is (?:not identical to|declared too \w+ for) argument type `(.*)`/s.exec(message) ?? [];
    return wanted && found && onlyInserts(wanted, found, isNew) ? "a type has more" : undefined;
  }
  const edits = expected !== undefined && actual !== undefined ? editsOf(expected, actual) : [];
  // A test that lists members may do so on another line than its assertion.
  return onlyAdds(edits, `${source} keys`, isNew) ? describeEdits(edits) : undefined;
}

export interface Clues {
  /** The words that the head's files have more of. */
  newWords: Set<string>;
  changes: SurfaceChange[];
  /** By a change's path. */
  reach: Reach;
}

/** The declaration that most of these tests reach, if half do. A known break comes before what is unproven, and the near before the far. */
function declarationBehind(tests: TestReport[], { changes, reach }: Clues): string | undefined {
  const ids = new Set(tests.map(({ id }) => id));
  const said = tests.flatMap(({ diagnostics }) => diagnostics.map(({ message }) => message)).join("\n");
  const scored = changes.flatMap(({ name, path, state, witness }) => {
    // That its fixture uses a change is too little to blame one that is not known to break.
    const steps = (reach[path] ?? []).flatMap(([id, amount]) =>
      ids.has(id) && (witness || amount < throughFixture) ? amount : [],
    );
    const isNamed = said.includes(`'${path.replace(/.*\./, "")}'`);
    if (state === "compatible" || !(isNamed || 2 * steps.length >= ids.size)) return [];
    const distance = steps.reduce((sum, amount) => sum + amount, 0) / Math.max(1, steps.length);
    return {
      name,
      rank: [
        -Number(isNamed),
        -Number(2 * steps.filter((amount) => amount < throughFixture).length >= ids.size),
        -steps.length,
        Number(!witness || witness.unusual !== undefined),
        distance,
      ],
    };
  });
  const order = (one: number[], other: number[]): number =>
    one.map((each, index) => each - (other[index] ?? 0)).find(Boolean) ?? 0;
  return scored.sort((a, b) => order(a.rank, b.rank))[0]?.name;
}

export function explainedChanges(report: Report, clues: Clues): Change[] {
  const isNew = (name: string): boolean => clues.newWords.has(name);
  const said = new Map<string, Partial<Change>>();
  for (const group of groupsOf(occurrencesIn(report, "regression"), ({ test }) => causeOf(test))) {
    const declaration =
      group[0].cell.lane === "runtime"
        ? undefined
        : declarationBehind(
            group.map(({ test }) => test),
            clues,
          );
    const mocked = clues.changes.find(({ name, witness }) => name === declaration && witness?.unusual === "mock");
    for (const { cell, test } of group) {
      const additions = test.diagnostics.map((each) => additionIn(each, isNew));
      const addition = additions.length > 0 && additions.every(Boolean) ? additions[0] : undefined;
      // The suite has mocks of its own.
      const lacksMember = ({ message }: Diagnostic): boolean =>
        message.includes(`Property '${mocked?.path.replace(/.*\./, "")}' is missing`);
      const isMock =
        mocked?.base === null && !cell.dependent && test.diagnostics.length > 0 && test.diagnostics.every(lacksMember);
      said.set(`${cell.id}\n${test.id}`, {
        ...(addition ? { addition } : declaration && { declaration }),
        ...(isMock && { isMock }),
      });
    }
  }
  return (report.comparison?.changes ?? []).map((change) => ({
    ...change,
    ...(change.kind === "regression" && said.get(`${change.cell}\n${change.test}`)),
  }));
}
