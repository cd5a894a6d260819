// The indexes that a push drops, builds or leaves staged.
import type { Place } from "../../model/records/app.ts";
import { escapeRegExp } from "../../support/text.ts";
import { indexesOf } from "../push/rules/indexes.ts";
import { placeIn } from "./places.ts";
import { codeIn, matchesIn, placeOf } from "./references.ts";
import { type Change, type Mount, mountPairs, nameIn, type Side } from "./sides.ts";

type Index = ReturnType<typeof indexesOf>[number] & { table: string };

const allIn = ({ pushed }: Mount): Map<string, Index> =>
  new Map(
    (pushed.schema?.tables ?? []).flatMap((table) =>
      indexesOf(table).map((index) => [`${table.tableName}.${index.name}`, { ...index, table: table.tableName }]),
    ),
  );

/** `between` is what may stand between the query of the table and the index. */
function usesOf({ texts, folder }: Mount, { table, name }: Index, between: string): Place[] {
  const [ofTable, ofIndex] = [table, name].map((text) => `["'\`]${escapeRegExp(text)}["'\`]`);
  const pattern = `\\.query\\(\\s*${ofTable}\\s*\\)${between}\\.with(?:Search)?Index\\(\\s*${ofIndex}|\\.vectorSearch\\(\\s*${ofTable}\\s*,\\s*${ofIndex}`;
  const own = codeIn(texts).filter(([file]) => folder && file.startsWith(`${folder}/`));
  return matchesIn(own, () => pattern).map(placeOf);
}

const definitionOf = ({ kind, fields, filters, dimensions }: Index): string =>
  JSON.stringify([kind, fields, filters, dimensions]);

function changesIn(base: Mount, head: Mount): Change[] {
  const [before, after] = [allIn(base), allIn(head)];
  const hadTable = (name: string): boolean =>
    base.pushed.schema?.tables.some(({ tableName }) => tableName === name) ?? false;
  return [...new Map([...before, ...after])].flatMap(([key, index]): Change[] => {
    const [old, now] = [before.get(key), after.get(key)];
    const isRebuilt = old && now && definitionOf(old) !== definitionOf(now);
    if (old && now && !isRebuilt && (old.isStaged || !now.isStaged)) return [];
    const about = { subject: nameIn(head, key), place: placeIn(head, "schema", [index.table, index.name]) };
    const [use] = !now || now.isStaged ? usesOf(head, index, "\\s*") : [];
    if (use) {
      const summary = `the index is ${now ? "staged" : "gone"}, and a query that uses it throws`;
      const advice = now ? "Query it in the deploy that drops `staged`." : "Keep the index, or query another.";
      return [{ ...about, kind: "index-missing", summary, advice, place: use }];
    }
    if (now) {
      const summary = `is ${isRebuilt ? "a changed" : "a new"} index, ${now.isStaged ? "backfilled in the background" : "whose backfill the deploy waits for"}`;
      return hadTable(index.table) ? [{ ...about, kind: "deploy-step", summary }] : [];
    }
    const callers = usesOf(base, index, "(?:(?!\\.query\\()[\\s\\S])*?");
    if (callers.length === 0) return [{ ...about, kind: "deploy-step", summary: "is an index that is dropped" }];
    const advice = "A rollback would have to backfill it. To avoid that, drop it a deploy later.";
    return [{ ...about, kind: "deploy-risk", summary: "the index is dropped, and the base uses it", callers, advice }];
  });
}

export const compareIndexes = (base: Side, head: Side): Change[] =>
  mountPairs(base, head).flatMap(([before, after]) => changesIn(before, after));
