// What running old against new found, as titled lists of plain lines.
import type { BehaviourDifference, BehaviourReport } from "../model/records/behaviour.ts";
import type { Report } from "../model/report.ts";
import { groupsOf, unique } from "../support/collections.ts";
import { count, linesOf, listed } from "../support/text.ts";
import { truncated } from "./diagnostic-text.ts";
import type { Section } from "./findings.ts";

const maxOutcomeLength = 300;

/** Both outcomes, from shortly before where they part. */
function outcomeLines({ base, head }: BehaviourDifference): string[] {
  const [was = "", is = ""] = [base, head].map(
    ({ outcome, message }) => `${outcome}${message === undefined ? "" : `: ${linesOf(message).join(" ")}`}`,
  );
  const parting = [...was].findIndex((_, index) => was[index] !== is[index]);
  const start =
    Math.max(was.length, is.length) > maxOutcomeLength ? Math.max(0, (parting < 0 ? was.length : parting) - 80) : 0;
  const shown = (text: string): string => `${start > 0 ? "..." : ""}${truncated(text.slice(start), maxOutcomeLength)}`;
  return [`base: ${shown(was)}`, `head: ${shown(is)}`];
}

export function differenceText(difference: BehaviourDifference): string {
  const { program, loader } = difference;
  return [...(loader === "require" ? ["Only through require:"] : []), program, "", ...outcomeLines(difference)].join(
    "\n",
  );
}

export const behavioursOf = ({ comparison }: Report): BehaviourReport[] => comparison?.candidate?.behaviours ?? [];

/** All but the differences that fail the run, which are problems. `limit` is the most files and functions to name. */
export function behaviourSections(behaviour: BehaviourReport, limit: number): Section[] {
  const { changedFunctions, unexecuted, programs, seed, differences } = behaviour;
  const having = (wanted: string): BehaviourDifference[] => differences.filter(({ kind }) => kind === wanted);
  const files = groupsOf(unexecuted, ({ file }) => file).map(
    (group) => `${group[0].file}: ${listed(unique(group.map(({ name }) => name)), Math.min(limit, 6))}`,
  );
  const hidden = files.splice(limit).length;
  const ran = `${count(changedFunctions, "function")} changed, and ${count(programs, "program")} ran on both sides (--seed ${seed}).`;
  return [
    { title: `Behaviour of ${behaviour.package}`, lines: changedFunctions + programs > 0 ? [ran] : [] },
    { title: "Fixed", lines: having("fix").map(({ name, knownIssue }) => `${name} (the known issue ${knownIssue})`) },
    { title: "Works on the head only", lines: having("addition").map(({ name }) => name) },
    {
      title: "Only the wording of an error changed",
      lines: having("wording").flatMap((each) => [each.name, ...outcomeLines(each).map((line) => `  ${line}`)]),
    },
    {
      title: "Changed, and never executed",
      lines: [...files, ...(hidden > 0 ? [`and ${count(hidden, "more file")} in the JSON report`] : [])],
    },
  ];
}
