// What stands below a project's verdict.
import type { Advice, Note } from "../../model/records/advice.ts";
import type { KnownIssueReport, Report } from "../../model/report.ts";
import { groupsOf } from "../../support/collections.ts";
import { count, listed, shellCommand, truncated } from "../../support/text.ts";
import { list, type Part } from "../document.ts";

const noteLine = ({ file, line, text }: Note): string => `${file}:${line}: ${truncated(text, 300)}`;

function releaseLine({ package: name, newestSafe, firstUnsafe, skipped }: NonNullable<Advice["release"]>): string {
  const between =
    skipped.length > 0 ? ` Between them, ${listed(skipped)} failed in another way or could not be judged.` : "";
  return `${name} ${firstUnsafe} is the first release that breaks it, and ${newestSafe} the newest that is safe.${between}`;
}

function installLine({ when, commands, catalog }: NonNullable<Advice["install"]>): string {
  const start = when === "now" ? "To upgrade" : "To upgrade once that is fixed";
  const first = catalog ? `, set ${catalog.join(" and ")} in the catalog, then` : "";
  return `${start}${first}: ${commands.map(shellCommand).join(" && ")}`;
}

const maxNotes = 5;

/** `parts` have the notes for which there is no room below the verdict. */
export function adviceOf({ comparison }: Report): { lines: string[]; parts: Part[] } {
  const { project, changes = [] } = comparison ?? {};
  const {
    notes = [],
    causes = [],
    release,
    companions,
    keepsCompiler,
    engines = [],
    culprits = [],
    install,
  } = project?.advice ?? {};
  const causeLines = groupsOf(causes, ({ text }) => text).map(([first, ...others]) => {
    const more = others.length > 0 ? ` and ${count(others.length, "other place")}` : "";
    return `${first.file}:${first.line}${more}: breaks because ${first.package}'s ${first.text}`;
  });
  const { change: idle = [], other = [] } = Object.groupBy(notes, ({ kind }) => (kind === "change" ? kind : "other"));
  const fresh = other.filter(({ name }) => !changes.some(({ resembles }) => resembles === name)).map(noteLine);
  const hidden = [causeLines, fresh].flatMap((lines) => (lines.length > maxNotes + 1 ? lines.splice(maxNotes) : []));
  const blamed = culprits.map(({ file, line, cause, fix }) => `${file}:${line}: ${cause}. ${fix ?? ""}`.trim());
  const lines = [
    ...blamed,
    ...causeLines,
    ...fresh,
    ...(hidden.length > 0 ? [`and ${hidden.length} more, with --verbose`] : []),
    ...(release ? [releaseLine(release)] : []),
    ...(companions ? [`With ${companions.join(" and ")} as well, the upgrade breaks nothing that was checked.`] : []),
    ...(keepsCompiler
      ? [`Keep the present typescript for ${listed(keepsCompiler, 2)}, and install TypeScript 7 beside it.`]
      : []),
    ...(engines.length > 0 ? [engines.join(" ")] : []),
    ...(install ? [installLine(install)] : []),
  ];
  return { lines, parts: list("More advice", [...hidden, ...idle.map(noteLine)], { isDetail: true }) };
}

export const resemblanceParts = (issues: KnownIssueReport[], start = "This looks like"): Part[] =>
  issues.flatMap(({ title, affects, link, workaround }) =>
    list(`${start} a known issue: ${title}`, [
      `It affects ${affects}.`,
      ...(link ? [link] : []),
      ...(workaround && start.startsWith("This") ? [`Workaround: ${workaround}`] : []),
    ]),
  );

/** What is known of the failures of someone's code. */
export function regressionParts({ command, comparison, knownIssues, resembles = [] }: Report): Part[] {
  const alike = (kind: string): KnownIssueReport[] =>
    knownIssues.filter(({ id }) =>
      comparison?.changes.some((change) => change.kind === kind && change.resembles === id),
    );
  const { release, keepsCompiler } = comparison?.project?.advice ?? {};
  const bisect = (release ?? keepsCompiler) ? undefined : comparison?.project?.bisect;
  return [
    ...resemblanceParts([...alike("regression"), ...knownIssues.filter(({ id }) => resembles.includes(id))]),
    ...resemblanceParts(alike("fix"), "What it fixes looks like"),
    ...list("To find the release that did it", bisect ? [shellCommand([...command, ...bisect])] : []),
  ];
}
