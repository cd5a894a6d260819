import type { KnownIssueReport, TestReport } from "../report.ts";

export type Outcome = "good" | "bad" | "skip";

export interface Step {
  version: string;
  outcome: Outcome;
  /** Why the version could not be judged. */
  reason?: string;
  packages: Record<string, string>;
}

export interface BisectReport {
  formatVersion: 1;
  package: string;
  good: string;
  bad: string;
  /** The releases between `good` and `bad`. None could be judged, so the boundary may be at any of them. */
  skipped: string[];
  lane: string;
  typescript: string | null;
  flags: string | null;
  /** The failure sought, as it is at the bad end. */
  failures: TestReport[];
  /** The known issues that it looks like. */
  knownIssues?: KnownIssueReport[];
  steps: Step[];
  warnings: string[];
}
