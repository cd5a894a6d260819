import type { Adviser } from "../../checks/advice/adviser.ts";
import type { CellResult } from "../../checks/cells/lane.ts";
import { prepareRun, type Run, type Session } from "../../checks/cells/run.ts";
import type { ProjectSetting } from "../../checks/project/setting.ts";
import type { Report, TestReport } from "../../model/report.ts";
import type { KnownIssue } from "../../suite/known-issues.ts";
import type { Cell } from "../../suite/plan/cells.ts";
import type { Selection } from "../../suite/plan/selection.ts";
import type { Suite } from "../../suite/suite.ts";

export interface ProjectInput {
  /** Selects its present versions and options. */
  baseline: Selection;
  /** The present version of a package. */
  versionOf(name: string): string | undefined;
  /** What no cell checks. */
  leftOut: string[];
  /** What was to be checked, and no cell can. */
  gaps: string[];
  setting: ProjectSetting;
  /** What a cell gave, beyond its report. */
  resultOf(cell: Cell): CellResult | undefined;
  /** Takes the cell that stands for the upgrade, before it runs. */
  adviserFor(cell: Cell): Promise<Adviser>;
  /** The code that leads to a failure, apart from the project. */
  extract(cell: Cell, failing: TestReport[]): Promise<Input>;
}

export interface Input {
  /** The file or folder that the user named, or the project around it. */
  path: string;
  suite: Suite;
  /** The user's selection, in the terms of that suite. */
  selection: Selection;
  warnings: string[];
  prepare(selection: Selection): Promise<Run>;
  /** Cells that `check` runs beside those of the user's selection. */
  moreCells?(): Promise<Cell[]>;
  /** Takes out of a run's report what is not the input's fault. */
  judge?(report: Report): Promise<Report>;
  project?: ProjectInput;
  /** Those that its failures may look like. They excuse nothing. */
  knownIssues?: KnownIssue[] | undefined;
  /** For a library: the range that it declares on convex, and the convex that it is developed with. */
  peerRange?: { declared: string; reference: string } | undefined;
}

export interface InputOptions {
  /** Lends its profiles, flag sets and lock. */
  suite: Suite;
  selection: Selection;
  /** Whether the user named the profile. */
  hasProfile: boolean;
  /** The search names its own versions. */
  isBisecting?: boolean;
  tsconfig?: string | undefined;
  /** The deployment's, for a project's codegen. */
  variables?: Record<string, string>;
  /** Upgrades the companions of convex with it. */
  isFamily?: boolean | undefined;
  /** Packages to install even if nothing imports them. */
  mentioned?: string[];
}

/** An input that the ordinary pipeline runs. */
export function fixtureInput(path: string, suite: Suite, selection: Selection, session: Session): Input {
  return { path, suite, selection, warnings: [], prepare: (some) => prepareRun(suite, some, session.source) };
}

/** --with may name a package that nothing imports, such as a peer. */
export function withNamedPackages(suite: Suite, selection: Selection, mentioned: string[] = []): Suite {
  const provided = ["convex", "typescript", "vitest", "@edge-runtime/vm", "tsd", ...Object.keys(suite.matrix.support)];
  const lacking =
    selection.lanes.includes("agreement") && !suite.fixtures[0]?.packages["convex-test"] ? ["convex-test"] : [];
  const added = [...Object.keys(selection.overrides), ...mentioned, ...lacking].filter(
    (name) => !provided.includes(name),
  );
  const fixtures = suite.fixtures.map((fixture) => ({
    ...fixture,
    packages: { ...fixture.packages, ...Object.fromEntries(added.map((name) => [name, "*"])) },
    pins: Object.fromEntries(Object.entries(fixture.pins).filter(([name]) => !added.includes(name))),
  }));
  return { ...suite, fixtures };
}
