// The known issues that an upgrade brings to a project, or takes from it.

import type { Note } from "../../model/records/advice.ts";
import { type CompilerOptions, holds } from "../../suite/conditions.ts";
import type { KnownIssue } from "../../suite/known-issues.ts";
import { conditionsOf } from "../cells/known-issues.ts";
import type { Both } from "../declarations/both.ts";
import type { Use } from "./affected-code.ts";

/** The version of a package, or of typescript, on each side. */
export type Versions = Both<(name: string) => string | undefined>;

/** Without `options`, under some flags. */
function isPresent(issue: KnownIssue, versionOf: Versions["base"], options?: CompilerOptions): boolean {
  return conditionsOf(issue).some((condition) => {
    const entries = Object.entries(condition).filter(([, wanted]) => options || typeof wanted === "string");
    const packages = Object.fromEntries(entries.map(([key]) => [key, versionOf(key) ?? ""]));
    const facts = { lane: "", fixture: "", flags: null, typescript: versionOf("typescript") ?? null, packages };
    return holds(Object.fromEntries(entries), { ...facts, compilerOptions: options });
  });
}

/** Those that one side has and the other lacks, if a project can be seen to use what they are about. */
export function issuesAtStake(issues: KnownIssue[], { base, head }: Versions): KnownIssue[] {
  return issues.filter((issue) => issue.uses && isPresent(issue, base) !== isPresent(issue, head));
}

export function issueNotes(issues: KnownIssue[], { base, head }: Versions, uses: Use[]): Note[] {
  return issues.flatMap((issue): Note[] => {
    const { id, package: name, title, link } = issue;
    const use = uses.find(
      ({ package: used, entry, options }) =>
        used === name &&
        issue.uses?.includes(entry) &&
        isPresent(issue, base, options) !== isPresent(issue, head, options),
    );
    if (!use) return [];
    const kind = isPresent(issue, head, use.options) ? "brings" : "fixes";
    const text = `${kind === "brings" ? "Brings" : "Fixes"} a known issue: ${title}`;
    return [{ kind, package: name, name: id, text, ...(link && { link }), file: use.file, line: use.line }];
  });
}
