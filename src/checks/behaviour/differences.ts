// Says where, and in what way, two runs of one program differ.
import type { BehaviourDifference } from "../../model/records/behaviour.ts";
import { matchesWildcard } from "../../support/text.ts";
import type { Area } from "./programs/source.ts";
import type { Step } from "./threads.ts";

/** A known issue that the base has, with the pins of the differences that its end would make. */
export interface Defect {
  id: string;
  differences: string[];
}

export type Parting = Pick<BehaviourDifference, "kind" | "name" | "knownIssue"> & { index: number; label: string };

const lacksFeature =
  /is not a (function|constructor)\b|does not load|Cannot read properties of undefined|not (yet )?(supported|implemented)|does not (yet )?support|unknown convex validator type/i;

/** Up to the first place after which the runs are no longer in one state. */
export function partingsOf(area: Area, defects: Defect[], base: Step[], head: Step[]): Parting[] {
  const found: Parting[] = [];
  for (let index = 0; index < Math.max(base.length, head.length); index++) {
    const [was, is] = [base[index], head[index]];
    if (was?.outcome === is?.outcome && was?.message === is?.message) continue;
    const label = (was?.label === "setting up" ? was : (is ?? was))?.label ?? "";
    const name = `${area.package} behaviour: ${area.name}, ${label}`;
    const headWorks = is?.outcome !== "never ends" && !lacksFeature.test(is?.message ?? "");
    const symptom = `${name}: ${[was?.outcome, was?.message].filter(Boolean).join(": ")}`;
    const mended =
      headWorks && is?.message === undefined
        ? defects.find(({ differences }) => differences.some((pin) => matchesWildcard(pin, symptom)))
        : undefined;
    const isNew = headWorks && lacksFeature.test(was?.message ?? "");
    const kind = isNew ? "addition" : was?.outcome === is?.outcome ? "wording" : mended ? "fix" : "difference";
    found.push({ kind, index, label, name, ...(kind === "fix" && { knownIssue: mended?.id }) });
    if (kind !== "wording") break;
  }
  return found;
}
