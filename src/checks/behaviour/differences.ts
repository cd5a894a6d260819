// Says where, and in what way, two runs of one program differ.
import type { ProgramGroup } from "../../../assert/programs.js";
import type { BehaviourDifference } from "../../model/records/behaviour.ts";
import { unique } from "../../support/collections.ts";
import { matchesWildcard } from "../../support/text.ts";
import { describeEdits, editsOf, onlyAdds } from "./outcomes.ts";
import { isStall, type Step } from "./threads.ts";

/** A known issue that the base has, with the pins of the differences that its end would make. */
export interface Defect {
  id: string;
  differences: string[];
}

export type Difference = Pick<BehaviourDifference, "kind" | "name" | "knownIssue" | "nature" | "change"> & {
  index: number;
  label: string;
};

export interface Terms {
  group: Pick<ProgramGroup, "package" | "name">;
  defects: Defect[];
  /** The words that the head's code has more of. */
  newWords: Set<string>;
  /** Members that the base's types hide. */
  internalNames?: string[];
}

const lacksFeature =
  /is not a (function|constructor)\b|does not load|not (yet )?(supported|implemented)|does not (yet )?support|unknown convex validator type/i;
/** A missing namespace, or any crash. */
const readsNothing = /Cannot read properties of undefined/;

/** Whether the crash came of the program's own reading of a member that is not there. */
function readsAbsentMember(message: string, program: string): boolean {
  const read = /reading '([\w$]+)'/.exec(message)?.[1];
  return [...program.matchAll(/\.[\w$]+(?=\.([\w$]+))/g)].some(([, next]) => next === read);
}

/** By what each side threw. A new feature may refuse its input. What only turns one crash into another is not new. */
function isNewFeature(onBase: string, onHead: string | undefined, program: string): boolean {
  if (readsNothing.test(onHead ?? "")) return false;
  if (lacksFeature.test(onBase)) return !lacksFeature.test(onHead ?? "");
  return readsNothing.test(onBase) && (onHead === undefined || readsAbsentMember(onBase, program));
}

/** A pin names both outcomes. That the base fails as it is known to says nothing of the head. */
function isMended({ differences }: Defect, before: string, after: string): boolean {
  return differences.some((pin) => {
    const [was = "", is] = pin.split(" -> ");
    return is !== undefined && matchesWildcard(was, before) && matchesWildcard(is, after);
  });
}

/** An error that the program threw, or scripted a server to send, is no refusal of its input. It has to come through. */
function isPassedOn({ outcome, message = "" }: Step, program: string): boolean {
  const own = [...program.matchAll(/(?:Error\(|errorMessage: |result: )"([^"]+)"/g)];
  return (
    /^throws ConvexError/.test(outcome) ||
    /Server Error/.test(message) ||
    own.some(([, text = ""]) => message.split(/: |\n/).some((part) => part.trim() === text))
  );
}

function natureOf(
  was: Step | undefined,
  is: Step | undefined,
  program: string,
  { newWords, internalNames = [] }: Terms,
): Pick<Difference, "nature" | "change"> {
  if (!was || !is || isStall(is)) return { change: "it does not end" };
  if (was.message !== undefined && is.message === undefined)
    return isPassedOn(was, program)
      ? { change: "an error is lost" }
      : { nature: "accepts", change: "input that was refused is taken" };
  if (is.message !== undefined) return { change: was.message === undefined ? "it throws" : "it throws another error" };
  const edits = editsOf(was.outcome, is.outcome);
  if (onlyAdds(edits, program, (name) => newWords.has(name))) return { change: describeEdits(edits), nature: "adds" };
  // Only code that the types refuse can read such a member. A server reads what it likes.
  const isInternal = (name: string): boolean => internalNames.includes(name);
  const lost = editsOf(is.outcome, was.outcome);
  if (onlyAdds(lost, program, isInternal) && !lost.some(({ isSent }) => isSent))
    return {
      change: `the internal ${unique(lost.map(({ key }) => `\`${key}\``)).join(" and ")} is missing`,
      nature: "untyped",
    };
  return { change: describeEdits(edits), ...(onlyAdds(edits, program, isInternal) && { nature: "adds" }) };
}

/** Up to the first place after which the runs are no longer in one state. */
export function differencesOf(terms: Terms, program: string, base: Step[], head: Step[]): Difference[] {
  const found: Difference[] = [];
  for (let index = 0; index < Math.max(base.length, head.length); index++) {
    const [was, is] = [base[index], head[index]];
    if (was?.outcome === is?.outcome && was?.message === is?.message) continue;
    const label = (was?.label === "setting up" ? was : (is ?? was))?.label ?? "";
    const name = `${terms.group.package} behaviour: ${terms.group.name}, ${label}`;
    const [before = "", after = ""] = [was, is].map((step) =>
      [step?.outcome, step?.message].filter(Boolean).join(": "),
    );
    const headEnds = is !== undefined && !isStall(is);
    const mended = terms.defects.find((defect) => headEnds && isMended(defect, `${name}: ${before}`, after));
    const isNew = headEnds && isNewFeature(was?.message ?? "", is.message, program);
    const kind = isNew ? "addition" : was?.outcome === is?.outcome ? "wording" : mended ? "fix" : "difference";
    const more =
      kind === "fix" ? { knownIssue: mended?.id } : kind === "difference" ? natureOf(was, is, program, terms) : {};
    const difference: Difference = { kind, index, label, name, ...more };
    found.push(difference);
    // A new field must not hide what follows it.
    if (kind !== "wording" && difference.nature !== "adds") break;
  }
  return found;
}
