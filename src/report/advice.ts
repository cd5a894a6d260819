// What stands below a project's verdict.
import type { Advice, Note } from "../model/records/advice.ts";
import type { Report } from "../model/report.ts";
import { groupsOf } from "../support/collections.ts";
import { count, listed, shellCommand } from "../support/text.ts";
import { truncated } from "./diagnostic-text.ts";
import type { Section } from "./findings.ts";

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

/** `limit` is the most notes, and the most causes. */
export function adviceLines({ comparison }: Report, limit: number): string[] {
  const { project, changes = [] } = comparison ?? {};
  const { notes = [], causes = [], release, companions, install } = project?.advice ?? {};
  const capped = (lines: string[]): string[] =>
    lines.length > limit + 1 ? [...lines.slice(0, limit), `and ${lines.length - limit} more, with --verbose`] : lines;
  const causeLines = groupsOf(causes, ({ text }) => text).map(([first, ...others]) => {
    const more = others.length > 0 ? ` and ${count(others.length, "other place")}` : "";
    return `${first.file}:${first.line}${more}: breaks because ${first.package}'s ${first.text}`;
  });
  const fresh = notes.filter(({ name }) => !changes.some(({ resembles }) => resembles === name));
  return [
    ...capped(causeLines),
    ...capped(fresh.map(noteLine)),
    ...(release ? [releaseLine(release)] : []),
    ...(companions ? [`With ${companions.join(" and ")} as well, the upgrade breaks nothing that was checked.`] : []),
    ...(install ? [installLine(install)] : []),
  ];
}

/** What is known of a project's regressions. */
export function regressionSections({ command, comparison, knownIssues }: Report): Section[] {
  const resembled = knownIssues.filter(({ id }) => comparison?.changes.some(({ resembles }) => resembles === id));
  const bisect = comparison?.project?.advice?.release ? undefined : comparison?.project?.bisect;
  return [
    ...resembled.map(({ title, affects, link, workaround }) => ({
      title: `This looks like a known issue: ${title}`,
      lines: [`It affects ${affects}.`, ...(link ? [link] : []), ...(workaround ? [`Workaround: ${workaround}`] : [])],
    })),
    ...(bisect ? [{ title: "To find the release that did it", lines: [shellCommand([...command, ...bisect])] }] : []),
  ];
}
