// Finds versions on which a failure that is being exported does not happen.
import semver from "semver";
import { executeRun, prepareRun, type Session } from "../../checks/cells/run.ts";
import type { CellReport } from "../../model/report.ts";
import type { Spec } from "../../suite/plan/specs.ts";
import { UsageError } from "../../support/errors.ts";
import type { Input } from "../inputs/input.ts";
import { type Failure, narrowedTo } from "../inputs/target.ts";

/** The failing cell's selection, with other releases of some packages. */
export function selectionWith({ cell }: Failure, { selection }: Input, specs: Spec[]): Input["selection"] {
  const pinned = Object.keys({ convex: [], ...selection.overrides }).flatMap((name) => {
    const pin = cell.axes[name];
    return pin ? [[name, [pin.source?.spec ?? pin.version]]] : [];
  });
  return narrowedTo(
    cell,
    selection,
    Object.fromEntries([...pinned, ...specs.map(({ name, wanted }) => [name, [wanted]])]),
  );
}

/** Those that the user names, or that the run had, or else the release before the failing one. Each has been run. */
export async function workingCell(
  failure: Failure,
  input: Input,
  given: Spec[],
  session: Session,
): Promise<CellReport | undefined> {
  const { cell, report } = failure;
  async function passingWith(specs: Spec[]): Promise<CellReport | undefined> {
    const { cells } = await executeRun(
      await prepareRun(input.suite, selectionWith(failure, input, specs), session.source),
      session,
      [],
    );
    return cells.find(({ status }) => status === "pass");
  }
  if (given.length > 0) {
    const passing = await passingWith(given);
    if (!passing)
      throw new UsageError("It does not pass with --good. Name versions on which it does, or leave --good out.");
    return passing;
  }
  const isAlike = (other: CellReport): boolean =>
    other.status === "pass" && (["lane", "fixture", "flags"] as const).every((key) => other[key] === cell[key]);
  const alike = report.cells.filter(isAlike);
  const ran = alike.findLast(({ typescript }) => typescript === cell.typescript) ?? alike.at(-1);
  const [name = "convex"] = Object.keys(input.selection.overrides).filter((each) => each !== "typescript");
  const pin = cell.axes[name];
  if (ran || !pin || pin.source || session.offline) return ran;
  const before = semver.maxSatisfying((await session.source.versions(name)).versions, `<${pin.version}`);
  return before ? passingWith([{ name, wanted: before }]).catch(() => undefined) : undefined;
}
