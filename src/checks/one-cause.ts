// Makes one finding of all that has one cause. The first check that saw it leads, and the others are its evidence.
import type { Finding, Result } from "../model/finding.ts";
import { kinds, levels } from "../model/kinds.ts";
import { groupsOf } from "../support/collections.ts";

export function byCause(results: Result[]): Result[] {
  const all = results.flatMap(({ findings }) => findings);
  const merged = new Map<Finding, Finding | undefined>();
  // For a kind that is only listed, `cause` just shares a line.
  const mergeable = all.filter(({ kind, cause }) => cause !== undefined && kinds[kind].hasOneCause);
  for (const group of groupsOf(mergeable, ({ cause, level }) => `${level === "note"} ${cause}`)) {
    const gravest = levels.find((level) => group.some((each) => each.level === level));
    const [first] = group;
    // A test or a dependent is the witness of a declaration that had none.
    const lead =
      first.check === "api" && first.subject.name === first.cause
        ? first
        : (group.find(({ level }) => level === gravest) ?? first);
    const others = group.filter((each) => each !== lead);
    for (const each of others) merged.set(each, undefined);
    const isRaised = gravest === "error" && lead.level !== gravest;
    if (others.length > 0)
      merged.set(lead, { ...lead, ...(isRaised && { kind: "api-break", level: gravest }), others });
  }
  return results.map((result) => ({
    ...result,
    findings: result.findings.flatMap((each) => (merged.has(each) ? (merged.get(each) ?? []) : each)),
  }));
}
