import { executeRun, prepareRun, type Session } from "../pipeline.ts";
import type { CellReport, Report } from "../report/format.ts";
import { axisValue } from "../reporters/axes.ts";
import { hashData } from "../support/hash.ts";
import { compareCells } from "../verdicts/compare.ts";
import type { Subject } from "./subject.ts";

/** Runs a subject. A project's report also says what changes from its current versions and options. */
export async function checkSubject(subject: Subject, session: Session, rerun: string[]): Promise<Report> {
  const run = await prepareRun(subject.suite, subject.selection, session.source);
  run.warnings.push(...subject.warnings);
  const report = await executeRun(run, session, rerun);
  if (!subject.baseline) return report;

  const baseline = await prepareRun(subject.suite, subject.baseline, session.source);
  const identity = ({ lane, set, tool, compilerOptions }: (typeof run.cells)[number]): string =>
    hashData([lane, set, tool, compilerOptions]);
  const baseCells: CellReport[] = [];
  for (const cell of baseline.cells) {
    const twin = run.cells.find((other) => identity(other) === identity(cell));
    const ran = report.cells.filter(({ id }) => id === twin?.id);
    baseCells.push(
      ...(twin ? ran : (await executeRun({ ...baseline, cells: [cell] }, session, rerun.slice(0, 2))).cells),
    );
  }

  const changes = report.cells.flatMap((cell) =>
    baseCells.filter(({ lane }) => lane === cell.lane).flatMap((base) => compareCells(base, cell)),
  );
  for (const { id, reason } of baseCells.filter((cell) => cell.status === "error" && !report.cells.includes(cell))) {
    report.warnings.push(`The baseline ${id} could not run: ${reason}`);
  }
  const versions = ["convex", "typescript"].flatMap((axis) => {
    const version = baseCells.map((cell) => axisValue(cell, axis)).find(Boolean);
    return version ? [`${axis} ${version}`] : [];
  });
  return { ...report, comparison: { base: `the project today (${versions.join(", ")})`, baseCells, changes } };
}
