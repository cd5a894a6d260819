import { codeEvidence, type Found, missed, type Result, resultOf } from "../../model/finding.ts";
import type { BehaviourDifference, BehaviourReport } from "../../model/records/behaviour.ts";
import type { ExactChange } from "../../model/report.ts";
import { unique } from "../../support/collections.ts";
import { linesOf, listed, truncated } from "../../support/text.ts";
import { reachOf } from "../dependents/result.ts";
import { editsOf } from "./outcomes.ts";

const kindOf = {
  difference: "behaviour-differs",
  untyped: "behaviour-untyped",
  adds: "behaviour-extended",
  accepts: "behaviour-extended",
  addition: "behaviour-added",
  wording: "behaviour-reworded",
  fix: "behaviour-fixed",
} as const;

const textOf = ({ outcome, message }: BehaviourDifference["base"]): string =>
  `${outcome}${message === undefined ? "" : `: ${linesOf(message).join(" ")}`}`;

/** Its before and after, without what both outcomes share. */
export function pinOfDifference({ name, base, head, code }: BehaviourDifference): ExactChange {
  const edits = editsOf(base.outcome, head.outcome);
  const sideOf = (side: "base" | "head"): string =>
    truncated(unique(edits.map((edit) => `${edit.key && `${edit.key}: `}${edit[side]}`)).join("; "), 300);
  return { name, base: sideOf("base"), head: sideOf("head"), code };
}

/** A program that runs many changed functions does not show which is to blame. */
export function behaviourCause({ name, nature, change = "", functions = [] }: BehaviourDifference): string {
  if (nature === "adds" || nature === "accepts") return change;
  return functions.length > 0 && functions.length <= 5
    ? `in ${functions.join(" and ")}`
    : change.startsWith("`")
      ? change
      : name;
}

function findingOf(difference: BehaviourDifference): Found {
  const { name, kind, nature, change, knownIssue, program, loader, isFlaky, functions = [], usedBy } = difference;
  const [base, head] = [textOf(difference.base), textOf(difference.head)];
  const caveats = [loader === "require" && "Only through require", isFlaky && "Only in some runs"];
  const steps = Math.max(0, program.indexOf("await see("));
  const ran =
    functions.length > 0 ? ` The changed code that it runs: ${listed(functions.map((each) => `\`${each}\``))}.` : "";
  return {
    kind: kindOf[nature ?? kind],
    subject: { name },
    summary: change ?? (knownIssue ? `the known issue ${knownIssue}` : kind === "addition" ? "" : `${base} -> ${head}`),
    symptom: change,
    evidence: [
      ...(change
        ? [{ type: "text" as const, text: `${change.replace(/^\w/, (first) => first.toUpperCase())}.${ran}` }]
        : []),
      { type: "code", language: "js", text: program.slice(0, steps).trimEnd(), isDetail: true },
      codeEvidence(program.slice(steps), "js", caveats.filter(Boolean).join(". ")),
      { type: "outcomes", base, head },
    ],
    ...reachOf(usedBy, "What this program calls is used"),
    ...(kind === "difference" && { accept: name, cause: behaviourCause(difference) }),
  };
}

export function behaviourResult(behaviour: BehaviourReport): Result {
  // A report that does not count its files compared the manifest at least.
  const { package: name, base, head, seed, programs, errors, files = errors.length > 0 ? 0 : 1 } = behaviour;
  const unexecuted = behaviour.unexecuted.map(
    ({ file, name }): Found => ({ kind: "never-executed", subject: { name, where: file }, cause: file, symptom: file }),
  );
  return resultOf("behaviour", {
    title: `Behaviour of ${name} ${base} -> ${head}${programs > 0 ? ` (--seed ${seed})` : ""}`,
    checked: { file: files, program: programs },
    findings: [...behaviour.differences.map(findingOf), ...unexecuted],
    gaps: errors.map((error) => missed(name, `Behaviour of ${name}. ${error}`)),
  });
}
