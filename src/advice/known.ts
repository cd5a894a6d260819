// The known issues that an upgrade brings to a project, or takes from it.
import { type CompilerOptions, type Condition, holds, nameAxes } from "../config/conditions.ts";
import type { KnownIssue } from "../config/known-issues.ts";
import type { Note } from "../json-report/advice.ts";
import type { Both } from "../surface/changes.ts";
import type { Use } from "./contact.ts";

/** The version of a package, or of typescript, on each side. */
export type Versions = Both<(name: string) => string | undefined>;

/** Without `options`, under some flags. What picks out the suite's own cells says nothing of a project. */
function isPresent({ when, failures }: KnownIssue, versionOf: Versions["base"], options?: CompilerOptions): boolean {
  return failures.some((failure) => {
    const entries = Object.entries({ ...when, ...failure.when }).filter(
      ([key, wanted]) => !nameAxes.some((axis) => axis === key) && (options || typeof wanted === "string"),
    );
    const packages = Object.fromEntries(entries.map(([key]) => [key, versionOf(key) ?? ""]));
    const facts = { lane: "", fixture: "", flags: null, typescript: versionOf("typescript") ?? null, packages };
    return holds(Object.fromEntries(entries) as Condition, { ...facts, compilerOptions: options });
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
