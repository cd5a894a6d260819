// Whether the documents that the base could store fit the head's schema.
import { unique } from "../../support/collections.ts";
import { escapeRegExp } from "../../support/text.ts";
import { type Table, type Validator, withoutSystemFields } from "../push/push.ts";
import { placeIn } from "./places.ts";
import { codeIn, matchesIn } from "./references.ts";
import { type Change, type Compared, eachOf, type Mount, mountPairs, nameIn, type Side } from "./sides.ts";
import { type Fault, narrowingsOf } from "./values/narrowings.ts";
import { anyItem, printPath, printValue } from "./values/print.ts";
import { smallestOutside } from "./values/subset.ts";
import { asObjects } from "./values/values.ts";

/** A table whose rows a snapshot can put to the test. */
export interface TableCheck {
  mount: string;
  table: string;
  /** What the base enforced. Undefined for a table that its schema lacks. */
  before: Validator | undefined;
  /** What the head enforces. */
  after: Validator;
  /** What its rows may show to be real. One without a fault stands for every refused row. */
  changes: { change: Change; fault?: Pick<Fault, "path" | "type"> }[];
}

const migrations = "@convex-dev/migrations";
const safeOrders: Record<Fault["type"], string> = {
  missing: `Widen, migrate, narrow: make it optional, fill it in with ${migrations}, then require it.`,
  extra: `Widen, migrate, narrow: keep it as optional, clear it with ${migrations}, then remove it.`,
  value: `Widen, migrate, narrow: take both forms, rewrite the rows with ${migrations}, then drop the old.`,
};

const tableIn = ({ pushed }: Mount, name: string): Table | undefined =>
  pushed.schema?.tables.find(({ tableName }) => tableName === name);
const isEnforced = ({ pushed }: Mount): boolean => pushed.schema !== null && pushed.schema.schemaValidation !== false;
const documentsOf = (table: Table | undefined): Validator =>
  asObjects(table?.documentType && withoutSystemFields(table.documentType));

function isWrittenBy({ texts, folder }: Mount, table: string): boolean {
  const own = codeIn(texts).filter(([file]) => folder && file.startsWith(`${folder}/`));
  return matchesIn(own, () => `\\.insert\\(\\s*["'\`]${escapeRegExp(table)}["'\`]`).length > 0;
}

function checkOf(base: Mount, head: Mount, table: string): TableCheck {
  const [old, now] = [tableIn(base, table), tableIn(head, table)];
  const before = isEnforced(base) ? documentsOf(old) : asObjects();
  const after = isEnforced(head) ? documentsOf(now) : asObjects();
  const subject = nameIn(head, table);
  const at = (path: string[] = []): Pick<Change, "place"> => ({
    place: placeIn(head, "schema", [table, ...path.filter((step) => step !== anyItem)]),
  });
  const having = (changes: TableCheck["changes"]): TableCheck => ({
    ...{ mount: head.name, table, after, changes },
    before: old && before,
  });
  const only = (change: Omit<Change, "subject">): TableCheck => having([{ change: { subject, ...change } }]);

  if (!now) return only({ kind: "schema-changed", summary: "leaves the schema. Its documents stay, unchecked" });
  if (!old && !isWrittenBy(base, table)) return only({ kind: "schema-changed", summary: "is a new table", ...at() });
  const unchecked = !old || !isEnforced(base) ? smallestOutside(before, after) : undefined;
  if (unchecked)
    return only({
      ...{ kind: "schema-narrowed", witness: printValue(unchecked.value), ...at() },
      summary: `\`${table}\` is validated from now on, and the base stored any document in it`,
      advice: `Widen, migrate, narrow: take what is there, mend the rows with ${migrations}, then narrow.`,
      cause: old && `validation of ${head.name}`,
    });
  return having(
    narrowingsOf(documentsOf(old), documentsOf(now)).map(({ path, type, change, witness }) => ({
      fault: { path, type },
      change: {
        kind: isEnforced(head) ? "schema-narrowed" : "schema-unenforced",
        subject: printPath([subject, ...path]),
        summary: `\`${printPath(path) || table}\` ${change}`,
        witness: printValue(witness),
        advice: head.folder
          ? safeOrders[type]
          : "A deployment with such rows refuses the push. Look for a migration in the component's changelog.",
        ...at(path),
      },
    })),
  );
}

export function compareDocuments(base: Side, head: Side): Compared & { tables: TableCheck[] } {
  const pairs = mountPairs(base, head);
  const all = pairs.flatMap(([before, after]) =>
    unique([before, after].flatMap(({ pushed }) => pushed.schema?.tables.map(({ tableName }) => tableName) ?? [])).map(
      (table) => ({ before, after, table }),
    ),
  );
  const tables: TableCheck[] = [];
  const { changes, gaps } = eachOf(
    all,
    ({ after, table }) => `The table ${nameIn(after, table)}`,
    ({ before, after, table }) => {
      tables.push(checkOf(before, after, table));
      return tables.at(-1)?.changes.map(({ change }) => change) ?? [];
    },
  );
  const relaxed = pairs
    .filter(([before, after]) => isEnforced(before) && after.pushed.schema?.schemaValidation === false)
    .map(
      ([, after]): Change => ({
        ...{ kind: "schema-changed", subject: nameIn(after, "schemaValidation") },
        summary: "is off, so neither stored documents nor writes are checked",
      }),
    );
  return { changes: [...changes, ...relaxed], gaps, tables };
}
