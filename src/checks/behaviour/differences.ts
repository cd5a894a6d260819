// Says where, and in what way, two runs of one program differ.

import type { ProgramGroup } from "../../../assert/programs.js";
import type { BehaviourDifference } from "../../model/records/behaviour.ts";
import { matchesWildcard } from "../../support/text.ts";
import { isStall, type Step } from "./threads.ts";

/** A known issue that the base has, with the pins of the differences that its end would make. */
export interface Defect {
  id: string;
  differences: string[];
}

export type Difference = Pick<BehaviourDifference, "kind" | "name" | "knownIssue"> & { index: number; label: string };

const lacksFeature =
  /is not a (function|constructor)\b|does not load|not (yet )?(supported|implemented)|does not (yet )?support|unknown convex validator type/i;
/** A missing namespace, or any crash. */
const readsNothing = /Cannot read properties of undefined/;

/** A pin names both outcomes. That the base fails as it is known to says nothing of the head. */
function isMended({ differences }: Defect, before: string, after: string): boolean {
  return differences.some((pin) => {
    const [was = "", is] = pin.split(" -> ");
    return is !== undefined && matchesWildcard(was, before) && matchesWildcard(is, after);
  });
}

/** Up to the first place after which the runs are no longer in one state. */
export function differencesOf(group: ProgramGroup, defects: Defect[], base: Step[], head: Step[]): Difference[] {
  const found: Difference[] = [];
  for (let index = 0; index < Math.max(base.length, head.length); index++) {
    const [was, is] = [base[index], head[index]];
    if (was?.outcome === is?.outcome && was?.message === is?.message) continue;
    const label = (was?.label === "setting up" ? was : (is ?? was))?.label ?? "";
    const name = `${group.package} behaviour: ${group.name}, ${label}`;
    const [before = "", after = ""] = [was, is].map((step) =>
      [step?.outcome, step?.message].filter(Boolean).join(": "),
    );
    const [headEnds, headReturns] = [is !== undefined && !isStall(is), is?.message === undefined];
    const mended = defects.find((defect) => headEnds && isMended(defect, `${name}: ${before}`, after));
    // A new feature may refuse its input. What only turns one crash into another is not new.
    const isNew =
      headEnds &&
      (lacksFeature.test(was?.message ?? "")
        ? ![lacksFeature, readsNothing].some((pattern) => pattern.test(is?.message ?? ""))
        : readsNothing.test(was?.message ?? "") && headReturns);
    const kind = isNew ? "addition" : was?.outcome === is?.outcome ? "wording" : mended ? "fix" : "difference";
    found.push({ kind, index, label, name, ...(kind === "fix" && { knownIssue: mended?.id }) });
    if (kind !== "wording") break;
  }
  return found;
}
