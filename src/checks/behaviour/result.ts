import { codeEvidence, type Found, missed, type Result, resultOf } from "../../model/finding.ts";
import type { BehaviourDifference, BehaviourReport, Unexecuted } from "../../model/records/behaviour.ts";
import type { ExactChange } from "../../model/report.ts";
import { groupsOf, unique } from "../../support/collections.ts";
import { count, linesOf, listed, truncated } from "../../support/text.ts";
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

/** Both texts, from shortly before where they part. */
function contrastOf(base: string, head: string): string {
  const first = [...base].findIndex((_, index) => base[index] !== head[index]);
  const start = Math.max(base.length, head.length) > 200 ? Math.max(0, (first < 0 ? base.length : first) - 40) : 0;
  return [base, head].map((text) => `${start > 0 ? "..." : ""}${truncated(text.slice(start), 200)}`).join(" -> ");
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
    summary:
      change ?? (knownIssue ? `the known issue ${knownIssue}` : kind === "addition" ? "" : contrastOf(base, head)),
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

function unprovenIn({ unexecuted, partlyExecuted = [] }: BehaviourReport): Found[] {
  const placed = ({ file, name }: Unexecuted) => ({ subject: { name, where: file }, cause: file, symptom: file });
  const vendored = [...unexecuted, ...partlyExecuted].filter(({ vendor }) => vendor);
  return [
    ...unexecuted.filter(({ vendor }) => !vendor).map((each): Found => ({ kind: "never-executed", ...placed(each) })),
    ...partlyExecuted
      .filter(({ vendor }) => !vendor)
      .map(
        ({ lines, ...each }): Found => ({
          ...placed(each),
          kind: "partly-executed",
          cause: undefined,
          summary:
            lines.length > 0
              ? `line${lines.length > 1 ? "s" : ""} ${listed(lines.map(String))}`
              : "only the suite ran it, which does not record branches",
        }),
      ),
    ...groupsOf(vendored, ({ vendor = "" }) => vendor).map(
      (own): Found => ({
        kind: "vendored-changed",
        subject: { name: own[0].vendor ?? "" },
        summary: `${count(own.length, "function")} in ${listed(unique(own.map(({ file }) => file)), 1)}`,
      }),
    ),
  ];
}

export function behaviourResult(behaviour: BehaviourReport): Result {
  // A report that does not count its files compared the manifest at least.
  const { package: name, base, head, seed, programs, errors, files = errors.length > 0 ? 0 : 1 } = behaviour;
  const { spots } = behaviour;
  const ran = spots?.all ? `; ${spots.ran} of ${spots.all} changed lines and branches ran` : "";
  return resultOf("behaviour", {
    title: `Behaviour of ${name} ${base} -> ${head}${programs > 0 ? ` (--seed ${seed}${ran})` : ""}`,
    checked: { file: files, program: programs },
    findings: [...behaviour.differences.map(findingOf), ...unprovenIn(behaviour)],
    gaps: errors.map((error) => missed(name, `Behaviour of ${name}. ${error}`)),
  });
}
