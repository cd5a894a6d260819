import { codeEvidence, type Found, missed, type Result, resultOf } from "../../model/finding.ts";
import type { BehaviourDifference, BehaviourReport } from "../../model/records/behaviour.ts";
import { linesOf } from "../../support/text.ts";

const kindOf = {
  difference: "behaviour-differs",
  addition: "behaviour-added",
  wording: "behaviour-reworded",
  fix: "behaviour-fixed",
} as const;

function findingOf({ name, kind, knownIssue, program, loader, isFlaky, ...sides }: BehaviourDifference): Found {
  const [base = "", head = ""] = [sides.base, sides.head].map(
    ({ outcome, message }) => `${outcome}${message === undefined ? "" : `: ${linesOf(message).join(" ")}`}`,
  );
  const caveats = [loader === "require" && "Only through require", isFlaky && "Only in some runs"];
  return {
    kind: kindOf[kind],
    subject: { name },
    summary: knownIssue ? `the known issue ${knownIssue}` : kind === "addition" ? "" : `${base} -> ${head}`,
    evidence: [codeEvidence(program, "js", caveats.filter(Boolean).join(". ")), { type: "outcomes", base, head }],
    ...(kind === "difference" && { accept: name }),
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
