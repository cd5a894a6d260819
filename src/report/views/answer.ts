// The verdict in a sentence, as each kind of run puts it.
import { byPackageAndRelease, isEcosystem, standingOf, standings } from "../../checks/dependents/standing.ts";
import type { Finding } from "../../model/finding.ts";
import { type Kind, kinds } from "../../model/kinds.ts";
import { type Report, unaffected } from "../../model/report.ts";
import type { Verdict } from "../../model/verdict.ts";
import { fileOfTestId } from "../../suite/known-issues.ts";
import { groupsOf, unique } from "../../support/collections.ts";
import { count, listed } from "../../support/text.ts";

/** Such as "2 regressions and 1 breaking change". */
export function counted(findings: Finding[], separator = " and "): string {
  const parts = groupsOf(findings, ({ kind }) => kind).map((own) =>
    (kinds[own[0].kind].tally ?? `# ${kinds[own[0].kind].label}`)
      .replace("#", String(own.length))
      .replace(/\{(.*?)\|(.*?)\}/g, own.length === 1 ? "$1" : "$2"),
  );
  return [parts.slice(0, -1).join(", "), parts.at(-1)].filter(Boolean).join(separator);
}

const examinedNothing = ({ cells }: Report): boolean =>
  cells.length > 0 && cells.every(({ status }) => status === "skip");

function runAnswer(report: Report, { outcome, failing }: Verdict, findings: Finding[]): string {
  const { cells, comparison, review, shard } = report;
  const { candidate } = comparison ?? {};
  const errors = counted(failing.filter(({ level }) => level === "error"));
  const open = counted(
    findings.filter((each) => each.level !== "error" && (each.level !== "note" || failing.includes(each))),
    ", and ",
  );
  const sentence = (start: string): string => `${[start, open].filter(Boolean).join(", and ")}.`;
  if (outcome === "failed")
    return `Failed: ${sentence(errors && `${candidate && !review ? "the candidate has " : ""}${errors}`)}`;
  if (outcome === "incomplete")
    return sentence(
      examinedNothing(report)
        ? "Nothing was checked: everything was skipped"
        : "Incomplete: not everything could be checked",
    );
  if (!candidate && !review)
    return shard && cells.every(({ status }) => status === "skip")
      ? "This shard had nothing to run. The merged report has the verdict."
      : "All as expected.";
  const sought = report.failOn
    ? "errors"
    : cells.length > 0
      ? "regressions"
      : candidate?.surfaces?.length
        ? "breaking changes"
        : "differences in behaviour";
  const isAccepted = findings.some(({ kind }) => kind === "accepted");
  return `No ${sought}${isAccepted ? " beyond the accepted changes" : ""}${open && `, but ${open}`}.`;
}

function projectAnswer({ cells, comparison }: Report, verdict: Verdict, findings: Finding[]): string {
  const { project, baseCells = [] } = comparison ?? {};
  const subject = project?.flags ?? "The upgrade";
  const filesOf = (...wanted: Kind[]): string[] =>
    unique(findings.flatMap(({ kind, subject }) => (wanted.includes(kind) ? fileOfTestId(subject.name) : [])));
  const [broken, failing, fixed] = [filesOf("regression"), filesOf("already-fails", "test-fails"), filesOf("fixed")];
  const refusals = project?.install?.refusals ?? [];
  const [refusing, narrowing] = [
    filesOf("peer-refuses").filter((asker) => asker !== "convex"),
    unique(
      verdict.failing.flatMap(({ kind, subject }) =>
        kind === "schema-narrowed" ? subject.name.replace(/\/[^/]*$/, "") : [],
      ),
    ),
  ];
  // Convex does not refuse its own upgrade: it asks for more.
  const needed = refusals.flatMap(({ asker, peer }) => (asker === "convex" ? peer : []));
  const refusal = [
    refusing[0] && `it is refused by ${listed(refusing, 2)}`,
    needed[0] && `it needs another ${listed(needed, 2)}`,
  ]
    .filter(Boolean)
    .join(", and ");
  const doubts = counted(verdict.failing.filter(({ level }) => level !== "error"));
  if (broken.length === 0 && doubts) return `Failed: ${doubts}.`;
  if (broken.length > 0) return `${subject} breaks ${count(broken.length, "file")}: ${listed(broken)}.`;
  if (project?.install?.conflict) return `The upgrade does not install${refusal && `, since ${refusal}`}.`;
  const reservations = [
    narrowing[0] && `stored documents of ${listed(narrowing)} may no longer fit`,
    refusal,
    failing[0] &&
      `${count(failing.length, "file")} already ${failing.length === 1 ? "fails" : "fail"}: ${listed(failing)}`,
  ].filter(Boolean);
  const ending = (link: string, otherwise = "."): string =>
    reservations.length > 0 ? `, ${link} ${reservations.join(", and ")}.` : otherwise;
  if ([...cells, ...baseCells].some(({ status, tests }) => status === "error" && tests.length === 0))
    return "Incomplete: some checks could not run, so the upgrade is not judged.";
  if (cells.every(({ status }) => status === "skip"))
    return "Nothing was checked: the project has no code to compile or test.";
  if (verdict.gaps.length > 0)
    return `Incomplete: nothing that could be checked breaks, but not all could be${ending("and")}`;
  if (!project?.hasUpgrade)
    return `There was no upgrade to compare, since the project has these versions${ending("and", ". It passes.")}`;
  const isWhole =
    project.leftOut.every((line) => line.startsWith(unaffected)) && cells.every(({ scope }) => !scope?.leftOut.length);
  const fixes = fixed.length > 0 ? `, and fixes ${count(fixed.length, "file")}` : "";
  if (isWhole && reservations.length === 0 && !project.flags) return `The upgrade is safe${fixes}.`;
  return `${subject} breaks nothing${isWhole ? "" : " that was checked"}${fixes}${ending("but")}`;
}

function dependentsAnswer({ cells }: Report, { outcome }: Verdict): string {
  const groups = Object.groupBy(byPackageAndRelease(cells), standingOf);
  const tally = standings.flatMap((each) => (groups[each] ? `${each}: ${groups[each].length}` : [])).join(", ");
  const names = (some: typeof cells): string[] => unique(some.map(({ dependent = "" }) => dependent));
  const [broken, stopped] = [groups.broken?.flat() ?? [], names(cells.filter(({ stopsAnew }) => stopsAnew))];
  if (outcome === "passed") return `No package breaks (${tally}).`;
  if (outcome === "failed") {
    const [releases, { length }] = [unique(broken.map(({ packages }) => packages.convex ?? "")), names(broken)];
    return `Failed: on convex ${listed(releases)}, ${count(length, "package")} ${length > 1 ? "are" : "is"} broken (${tally}).`;
  }
  if (stopped.length > 0)
    return `Incomplete: ${listed(stopped)} ran on the base, and could not be checked on this convex (${tally}).`;
  return `${groups.works || groups["already fails"] ? "Incomplete: not everything" : "Nothing"} could be judged (${tally}).`;
}

export function answerOf(report: Report, verdict: Verdict, findings: Finding[]): string {
  if (report.comparison?.project) return projectAnswer(report, verdict, findings);
  // The packages' own standing says more, unless convex itself was compared too and is at fault.
  const causes = verdict.failing.length > 0 ? verdict.failing : verdict.gaps;
  return isEcosystem(report) && causes.every(({ check }) => check === "dependents")
    ? dependentsAnswer(report, verdict)
    : runAnswer(report, verdict, findings);
}
