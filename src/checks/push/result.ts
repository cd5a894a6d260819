import { codeEvidence, type Found, missed, type Result, resultOf } from "../../model/finding.ts";
import type { Diagnostic, Report } from "../../model/report.ts";
import { linesOf } from "../../support/text.ts";
import { fixtureChangeFinding } from "../inferred-types/result.ts";

/** What the two sides of a diff send to a deployment. */
export function pushesResults({ comparison }: Report): Result[] {
  const { pushChanges = [], compared } = comparison?.candidate ?? {};
  const fixture = compared?.pushes ?? new Set(pushChanges.map((each) => each.fixture)).size;
  const gaps = (compared?.pushErrors ?? []).map((error) => missed("push", error));
  const findings = pushChanges.map((change) => fixtureChangeFinding("push", change));
  return fixture + gaps.length > 0 ? [resultOf("pushes", { checked: { fixture }, findings, gaps })] : [];
}

export interface PushOutcome {
  /** How many functions folders went through codegen. */
  folders: number;
  /** What stops codegen or a push, with files as seen from the working directory. */
  refusals: Diagnostic[];
  /** What would fail only when it is called. */
  doubts: Diagnostic[];
  unchecked: string[];
  leftOut: string[];
}

export function ruleFinding(kind: Found["kind"], diagnostic: Diagnostic): Found {
  const [summary = ""] = linesOf(diagnostic.message);
  return {
    kind,
    subject: { name: diagnostic.rule ?? "convex codegen" },
    summary,
    symptom: [diagnostic.file, summary],
    evidence: [{ type: "diagnostics", diagnostics: [diagnostic] }],
  };
}

/** `stale` are the generated files that differ, and that were not written. */
export function pushRulesResult(
  { folders, refusals, doubts, unchecked }: PushOutcome,
  stale: { file: string; patch: string }[],
): Result {
  return resultOf("push-rules", {
    checked: { "functions folder": folders },
    findings: [
      ...refusals.map((each) => ruleFinding(each.rule ? "push-refused" : "codegen-fails", each)),
      ...doubts.map((each) => ruleFinding("fails-when-called", each)),
      ...stale.map(
        ({ file, patch }): Found => ({
          kind: "generated-stale",
          subject: { name: file },
          evidence: [codeEvidence(patch, "diff")],
        }),
      ),
    ],
    gaps: unchecked.map((reason) => missed("push rules", reason)),
  });
}
