// Where to look for the cause of each change: a known issue that it looks like, or else a search through releases.
import type { Judgement } from "../../checks/cells/judge.ts";
import { resembledIssue } from "../../checks/cells/known-issues.ts";
import type { CellReport, Change } from "../../model/report.ts";
import type { KnownIssue } from "../../suite/known-issues.ts";
import type { Cell } from "../../suite/plan/cells.ts";
import { hashData } from "../../support/hash.ts";
import type { ProjectInput } from "../inputs/input.ts";

/** The arguments that find the release behind a regression, where one package from the registry is all that changed. */
function bisectArguments(
  cell: Cell,
  base: Cell,
  project: ProjectInput,
  [, path = "", ...shared]: string[],
): string[] | undefined {
  const changed = Object.entries(cell.axes).filter(
    ([name, pin]) => pin.source || pin.version !== base.axes[name]?.version,
  );
  const [name, pin] = changed[0] ?? [];
  const good = name && project.versionOf(name);
  if (
    !name ||
    !pin ||
    !good ||
    pin.source ||
    changed.length > 1 ||
    hashData([cell.compilerOptions]) !== hashData([base.compilerOptions])
  )
    return undefined;
  return ["bisect", path, ...shared, "--package", name, "--good", good, "--bad", pin.version];
}

interface Compared {
  cells: Cell[];
  /** Today's cells, before they were judged. */
  rawBase: CellReport[];
  judgements: Judgement[];
}

export function changesWithLeads(
  { cells, rawBase, judgements }: Compared,
  issues: KnownIssue[],
  project: ProjectInput,
  rerun: string[],
): { changes: Change[]; bisect: string[] | undefined } {
  let bisect: string[] | undefined;
  const changes = judgements.flatMap(({ changes: own, head }) =>
    own.map((change): Change => {
      const [before, after] = [change.baseCell, change.cell].map((id) => cells.find((cell) => cell.id === id));
      if (!before || !after) return change;
      if (change.kind === "fix") {
        const failure = rawBase.find(({ id }) => id === before.id)?.tests.find(({ id }) => id === change.test);
        const resembles = failure && resembledIssue(failure, after, before, issues)?.id;
        return { ...change, ...(resembles && { resembles }) };
      }
      const test = head.tests.find(({ id }) => id === change.test);
      const resembles = test && resembledIssue(test, before, after, issues)?.id;
      if (!resembles) bisect ??= bisectArguments(after, before, project, rerun);
      return { ...change, ...(resembles && { resembles }) };
    }),
  );
  return { changes, bisect };
}
