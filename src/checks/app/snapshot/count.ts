// Turns "could break" into a count, from the user's own export. Of a stored document, only its id is ever kept.
import { messageOf, RunError } from "../../../support/errors.ts";
import { count, listed } from "../../../support/text.ts";
import type { TableCheck } from "../documents.ts";
import type { Change } from "../sides.ts";
import { faultsOf, keyOfFault } from "../values/narrowings.ts";
import { accepts, asObjects } from "../values/values.ts";
import { folderOfMount, idsOf, rowsOf } from "./rows.ts";
import type { Archive } from "./zip.ts";

export interface Counted {
  /** What each change has become. */
  changes: Map<Change, Change>;
  gaps: string[];
  rows: number;
}

const maxIds = 3;
/** Of a table that does not change: enough to tell whether the snapshot is this app's. */
const sampleRows = 100;

const folderOf = ({ mount, table }: TableCheck): string => folderOfMount(mount) + table;
const nameOf = ({ mount, table }: TableCheck): string => (mount ? `${mount}/${table}` : table);
const countable = ({ changes, before }: TableCheck): TableCheck["changes"] =>
  changes.filter(({ change }) => change.kind === "schema-narrowed" || !before);

async function countTable(archive: Archive, check: TableCheck, onShare: (share: number) => void): Promise<Counted> {
  const { before = asObjects(), after } = check;
  const isId = await idsOf(archive, check.mount);
  const tallies = countable(check).map((each) => ({ ...each, refused: 0, ids: [] as string[] }));
  let [read, strangers] = [0, 0];
  for await (const rows of rowsOf(archive, folderOf(check), onShare)) {
    for (const { _id, _creationTime, ...row } of rows) {
      read++;
      if (accepts(after, row, isId)) continue;
      const keys = new Set(faultsOf(before, after, row, isId).map(keyOfFault));
      const own = tallies.filter(({ fault }) => !fault || keys.has(keyOfFault(fault)));
      const fitsBase = accepts(before, row, isId);
      if (!fitsBase) strangers++;
      // In a union, a row may be refused for another reason than its witness.
      for (const tally of own.length === 0 && fitsBase ? tallies : own)
        if (tally.refused++ < maxIds && typeof _id === "string" && /^[\w-]{1,40}$/.test(_id)) tally.ids.push(_id);
    }
    if (tallies.length === 0 && read >= sampleRows) break;
  }
  const changes = tallies.flatMap(({ change, refused, ids }): [Change, Change][] => {
    const rows = { refused, read, ids };
    if (change.kind === "schema-narrowed") {
      const isClear = refused === 0 && strangers === 0;
      return [[change, isClear ? { ...change, rows, kind: "schema-changed", advice: undefined } : { ...change, rows }]];
    }
    const summary = `\`${check.table}\` enters the schema, and has documents that do not fit`;
    const advice = "Widen the table's validator, or mend the rows with @convex-dev/migrations first.";
    return refused > 0 ? [[change, { ...change, rows, kind: "schema-narrowed", summary, advice }]] : [];
  });
  const gap = `Of the snapshot's rows in ${nameOf(check)}, ${strangers} in ${read} fit neither schema. Is it another app's, or an old one?`;
  return { changes: new Map(changes), gaps: strangers > 0 ? [gap] : [], rows: read };
}

export async function countRows(archive: Archive, tables: TableCheck[], say: (text: string) => void): Promise<Counted> {
  const sizeOf = (check: TableCheck): number | undefined => archive.sizeOf(`${folderOf(check)}/documents.jsonl`);
  // A push creates each table of its schema, so an export has even the empty ones.
  const expected = tables.filter(({ before }) => before);
  const missing = expected.filter((check) => sizeOf(check) === undefined);
  const all: Counted = { changes: new Map(), gaps: [], rows: 0 };
  const isOwn = ({ mount }: TableCheck): boolean => mount === "";
  if (missing.some(isOwn) && missing.filter(isOwn).length === expected.filter(isOwn).length) {
    const gap = `Stored rows: the snapshot is missing every table of the base, such as ${nameOf(missing[0] as TableCheck)}. Is it another app's?`;
    return { ...all, gaps: [`${gap} Export the deployment that runs the base.`] };
  }
  if (missing.length > 0)
    all.gaps.push(
      `Stored rows: the snapshot is missing ${count(missing.length, "table")}: ${listed(missing.map(nameOf))}. Export the deployment that runs the base.`,
    );

  const present = tables.filter((check) => sizeOf(check) !== undefined);
  const weightOf = (check: TableCheck): number => (countable(check).length > 0 ? (sizeOf(check) ?? 0) : 0);
  const total = present.reduce((sum, check) => sum + weightOf(check), 0);
  let [done, said] = [0, 0];
  for (const check of present) {
    const onShare = (share: number): void => {
      done += share * weightOf(check);
      if (done - said < Math.max(total / 10, 2 ** 24)) return;
      said = done;
      say(
        `Reading the snapshot: ${Math.round((100 * done) / total)}% of ${Math.round(total / 1e6)} MB, in ${nameOf(check)}`,
      );
    };
    try {
      const { changes, gaps, rows } = await countTable(archive, check, onShare);
      for (const [old, counted] of changes) all.changes.set(old, counted);
      all.gaps.push(...gaps);
      all.rows += rows;
    } catch (error) {
      if (!(error instanceof RunError)) throw error;
      all.gaps.push(`Stored rows: ${messageOf(error)}`);
    }
  }
  return all;
}
