// What a run checked and what it did not, to stand beside its verdict.

import { type Report, type Status, statuses } from "../../model/report.ts";
import { codegenTest } from "../../suite/known-issues.ts";
import { groupsOf, unique } from "../../support/collections.ts";
import { count, listed } from "../../support/text.ts";
import { type List, list } from "../document.ts";

function tally(items: { status: Status }[], noun: string): string {
  const parts = statuses.flatMap((status) => {
    const amount = items.filter((item) => item.status === status).length;
    return amount > 0 ? [`${amount} ${status}`] : [];
  });
  return `${count(items.length, noun)}${parts.length > 0 ? `: ${parts.join(", ")}` : ""}`;
}

/** One line. A run without named tests has checked files. */
function describeChecked({ cells, comparison }: Report): string {
  const idsIn = (lane: string, isFile: boolean): number =>
    unique(
      cells
        .filter((cell) => cell.lane === lane)
        .flatMap(({ tests }) =>
          tests
            .filter(
              ({ id, kind, status }) =>
                status !== "skip" && id !== codegenTest && kind === (isFile ? "file" : undefined),
            )
            .map(({ id }) => id),
        ),
    ).length;
  if (cells.length === 0 && comparison?.candidate) {
    const { surfaces, loadings, behaviours, ownTests } = comparison.candidate;
    const parts = [
      surfaces?.length && "declarations",
      loadings?.length && "loading",
      behaviours?.length && "JavaScript",
      ownTests?.tests && "the base's own tests",
    ];
    return `Only ${new Intl.ListFormat("en-GB").format(parts.flatMap((each) => each || []))} compared`;
  }
  if (!comparison?.project) {
    // A file's entry counts only when it has something to say.
    const tests = cells.flatMap((cell) => cell.tests.filter((test) => test.kind !== "file" || test.status !== "pass"));
    return tests.length > 0 ? tally(tests, "test") : `${count(idsIn("types", true), "file")} compiled`;
  }
  const tsconfigs = unique(cells.flatMap(({ scope }) => scope?.tsconfigs ?? []));
  const parts = [
    tsconfigs.length > 0 && `${count(idsIn("types", true), "file")} under ${listed(tsconfigs, 6)}`,
    idsIn("runtime", false) > 0 &&
      `${count(idsIn("runtime", false), "test")} in ${count(idsIn("runtime", true), "file")}`,
    idsIn("types", false) > 0 && `${count(idsIn("types", false), "call")} into the library`,
    cells.some(({ lane }) => lane === "agreement") && "documents of the schema",
  ];
  return `Checked ${parts.filter(Boolean).join("; ") || "nothing"}`;
}

/** With the gaps among it, which the document tells apart. */
export function leftOutOf({ cells, comparison, review }: Report): string[] {
  const { project, candidate } = comparison ?? {};
  const parts = [
    ...cells.map(({ scope }) => scope),
    review,
    ...(review?.apps ?? []),
    project,
    candidate,
    candidate?.ownTests,
    ...(candidate?.surfaces ?? []),
  ];
  const stopped = candidate
    ? cells.filter(({ status, tests }) => status === "skip" && tests.some(({ status }) => status !== "skip"))
    : [];
  const fixtures = groupsOf(stopped, ({ reason = "" }) => reason).map(
    (group) => `${listed(unique(group.map(({ fixture }) => fixture)))}, on one side or both. ${group[0].reason}`,
  );
  const { errors = [] } = candidate?.dependents ?? {};
  const unread = errors.length > 0 ? [`The uses of ${listed(errors, 2)}`] : [];
  const unprogrammed = (candidate?.behaviours ?? [])
    .filter(({ lacksPrograms }) => lacksPrograms)
    .map(
      (each) => `Old against new: no generated program exists for ${each.package}, so its changed code is unproven.`,
    );
  return unique([...parts.flatMap((part) => part?.leftOut ?? []), ...fixtures, ...unprogrammed, ...unread]);
}

export function extentOf(report: Report): string[] {
  const { cells, timing } = report;
  const took = `(${timing.seconds.toFixed(1)} s${timing.storedCells > 0 ? `, ${timing.storedCells} from stored results` : ""})`;
  const { project } = report.comparison ?? {};
  const changes = project?.advice?.notes.filter(({ kind }) => kind === "change").length ?? 0;
  const idle =
    changes > 0 ? `. ${count(changes, "changed declaration")} that you use need${changes > 1 ? "" : "s"} nothing` : "";
  if (project) return [`${describeChecked(report)} ${took}${idle}`];
  return cells.length > 0
    ? [`${tally(cells, "cell")} ${took}`, describeChecked(report)]
    : [`${describeChecked(report)} ${took}`];
}

export function skipsOf({ cells, comparison }: Report, isDetail: boolean): List[] {
  const skips = cells.flatMap((cell) => {
    const own = cell.tests.filter(({ status }) => status === "skip").map(({ reason }) => ({ reason, noun: "test" }));
    return cell.status === "skip" && own.length === 0
      ? { reason: cell.reason, noun: comparison?.project ? "check" : "cell" }
      : own;
  });
  const lines = groupsOf(skips, ({ reason, noun }) => noun + reason).map(
    (group) => `${count(group.length, group[0].noun)}: ${group[0].reason}`,
  );
  return list("Skipped", lines, { isDetail, limit: 8 });
}
