// Compares two evaluations of an app, by who is hurt.

import { compareClients } from "./clients.ts";
import { compareComponents } from "./components.ts";
import { compareDocuments, type TableCheck } from "./documents.ts";
import { compareIndexes } from "./indexes.ts";
import { compareJobs } from "./jobs.ts";
import { compareRoutes, routesOf } from "./routes.ts";
import { type Compared, mountsOf, type Side } from "./sides.ts";

export interface AppComparison extends Compared {
  checked: Record<string, number>;
  tables: TableCheck[];
}

/** Without a base, the app is new. */
export function compareApp(base: Side | undefined, head: Side): AppComparison {
  const documents = base ? compareDocuments(base, head) : { changes: [], gaps: [], tables: [] };
  const parts = [
    documents,
    ...(base ? [compareClients(base, head), { changes: compareRoutes(base, head), gaps: [] }] : []),
    compareJobs(base, head),
    ...(base ? [{ changes: [...compareComponents(base, head), ...compareIndexes(base, head)], gaps: [] }] : []),
  ];
  const names = Object.keys({ ...base?.pushed.functions, ...head.pushed.functions });
  return {
    changes: parts.flatMap(({ changes }) => changes),
    gaps: parts.flatMap(({ gaps }) => gaps),
    tables: documents.tables,
    checked: {
      table: documents.tables.length,
      function: names.length,
      route: routesOf((base ?? head).pushed).length,
      component: mountsOf(head).length - 1,
    },
  };
}
