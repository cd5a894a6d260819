// The JSON report: what a run recorded, as every release has written it, with the findings and gaps made of that.

import type { Finding, Gap, Result } from "../model/finding.ts";
import { type Report, reportSchema } from "../model/report.ts";
import type { Verdict } from "../model/verdict.ts";
import { unique, uniqueBy } from "../support/collections.ts";
import { messageOf, UsageError } from "../support/errors.ts";
import { readText } from "../support/files.ts";

const maxReportMebibytes = 500;

export interface ReportFile {
  file: string;
  report: Report;
}

export function withFindings<Data>(
  record: Data,
  results: Result[],
  { gaps }: Verdict,
): Data & { findings: Finding[]; gaps: Gap[] } {
  return { ...record, findings: results.flatMap(({ findings }) => findings), gaps };
}

/** Without its findings and gaps, which are made again. */
export function readReport(file: string): ReportFile {
  const text = readText(file, { maxMebibytes: maxReportMebibytes });
  let data: unknown;
  try {
    data = JSON.parse(text);
  } catch (error) {
    throw new UsageError(`${file} is not JSON (${messageOf(error)}). Pass what --report json=FILE wrote.`);
  }
  const { data: report, error } = reportSchema.safeParse(data);
  if (report) return { file, report };
  const [issue] = error.issues;
  throw new UsageError(`${file} is not a report of run, diff or check: ${issue?.path.join(".")}: ${issue?.message}`);
}

function assertShardsAreWhole(first: ReportFile, parts: ReportFile[]): void {
  const { plan, total = 0 } = first.report.shard ?? {};
  const stranger = parts.find(({ report }) => report.shard?.plan !== plan || (report.shard?.total ?? 0) !== total);
  if (stranger) {
    throw new UsageError(
      `${stranger.file} and ${first.file} are not shards of one run. Give every shard the same suite, lock and options.`,
    );
  }
  for (let index = 1; index <= total; index++) {
    const files = parts.filter(({ report }) => report.shard?.index === index).map(({ file }) => file);
    if (files.length === 0) throw new UsageError(`Shard ${index}/${total} is missing. Pass the report of every shard.`);
    if (files.length > 1)
      throw new UsageError(`Shard ${index}/${total} is given twice: ${files.join(", ")}. Pass it once.`);
  }
  const cut = parts.find(({ report }) => report.shard && report.shard.positions.length !== report.cells.length);
  if (cut) throw new UsageError(`${cut.file} has lost cells. Run that shard again.`);
}

/** Merges all the shards of one run, or unsharded runs that have no cell in common. */
export function mergeReports(parts: [ReportFile, ...ReportFile[]]): Report {
  const [first] = parts;
  assertShardsAreWhole(first, parts);
  const comparing = parts.find(({ report }) => report.comparison ?? report.review);
  if (comparing && parts.length > 1)
    throw new UsageError(`${comparing.file} is a comparison, and cannot be merged. Pass it alone.`);

  const reports = parts.map(({ report }) => report);
  const placed = reports.flatMap(({ cells, shard }) =>
    cells.map((cell, index) => ({ cell, position: shard?.positions[index] ?? 0 })),
  );
  const cells = placed.sort((a, b) => a.position - b.position).map(({ cell }) => cell);
  const repeated = [...Map.groupBy(cells, ({ id }) => id)].find(([, same]) => same.length > 1);
  if (repeated) throw new UsageError(`The cell "${repeated[0]}" is in two reports. Pass each run once.`);

  const { shard: _part, ...whole } = first.report;
  const issues = uniqueBy(
    reports.flatMap(({ knownIssues }) => knownIssues),
    ({ id }) => id,
  );
  return {
    ...whole,
    warnings: unique(reports.flatMap(({ warnings }) => warnings)).sort(),
    cells,
    // In the order of their files, as in a single run.
    knownIssues: issues.sort((a, b) => (`${a.id}.json` < `${b.id}.json` ? -1 : 1)),
    otherKnownIssues: whole.otherKnownIssues?.filter((other) => !issues.some(({ id }) => id === other.id)),
    releases: reports.find(({ releases }) => releases)?.releases,
    timing: {
      seconds: Math.max(...reports.map(({ timing }) => timing.seconds)),
      storedCells: reports.reduce((sum, { timing }) => sum + timing.storedCells, 0),
    },
  };
}
