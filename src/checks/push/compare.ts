// Compares what the two sides would send to a deployment, whatever the tests assert of it.

import pLimit from "p-limit";
import { absent } from "../../engine/compilers/explain/differences.ts";
import type { PushChange } from "../../model/report.ts";
import { unique, uniqueBy } from "../../support/collections.ts";
import { messageOf } from "../../support/errors.ts";
import { hashData, isRecord } from "../../support/hash.ts";
import type { FixtureRun, Session } from "../cells/run.ts";
import { generateFixture } from "./fixture-codegen.ts";
import type { CodegenOutcome } from "./run-codegen.ts";

/** A list whose items have names is compared by those names, so that one removal does not shift the rest. */
function keyed(value: unknown): Record<string, unknown> | undefined {
  if (!Array.isArray(value)) return isRecord(value) ? value : undefined;
  const names = value.map((item) =>
    Array.isArray(item)
      ? item[0]
      : (item?.tableName ?? item?.indexDescriptor ?? item?.name ?? (item?.method && `${item.method} ${item.path}`)),
  );
  const isNamed = names.every((name) => typeof name === "string") && unique(names).length === names.length;
  return isNamed ? Object.fromEntries(names.map((name, index) => [name, value[index]])) : undefined;
}

function changesBetween(base: unknown, head: unknown, path: string): Omit<PushChange, "fixture">[] {
  if (hashData([base]) === hashData([head]) && typeof base === typeof head) return [];
  const [before, after] = [keyed(base), keyed(head)];
  const inner =
    before && after
      ? unique(Object.keys({ ...before, ...after })).flatMap((key) =>
          changesBetween(
            before[key],
            after[key],
            /^\w+$/.test(key) ? `${path}.${key}` : `${path}[${JSON.stringify(key)}]`,
          ),
        )
      : [];
  if (inner.length > 0) return inner;
  return [{ path: path.slice(1), base: JSON.stringify(base) ?? absent, head: JSON.stringify(head) ?? absent }];
}

/** Where codegen fails in a cell, that cell says why there is nothing to compare. */
export async function comparePushes(
  sides: FixtureRun[],
  session: Session,
): Promise<{ fixtures: number; changes: PushChange[]; errors: string[] }> {
  const onCore = pLimit(session.jobs);
  const [base, head] = await Promise.all(
    sides.map(async ({ cells, fixtureOf }) => {
      const runnable = cells.filter((cell) => !cell.skip && !cell.problem && fixtureOf(cell).functionsDir !== null);
      const pushes = await onCore.map(
        uniqueBy(runnable.toReversed(), (cell) => cell.fixture).reverse(),
        async (cell) => {
          const outcome: CodegenOutcome = await session.installer
            .ensure(cell.set)
            .then((install) => generateFixture(fixtureOf(cell), install))
            .catch((error) => ({ failure: messageOf(error) }));
          const isSaid =
            outcome.failure && runnable.some(({ fixture, lane }) => fixture === cell.fixture && lane !== "package");
          return [cell.fixture, isSaid ? undefined : outcome] as const;
        },
      );
      return new Map(pushes);
    }),
  );
  const found = { fixtures: 0, changes: [] as PushChange[], errors: [] as string[] };
  for (const [fixture, after] of head ?? []) {
    const before = base?.get(fixture);
    if (!before || !after) continue;
    if (before.pushed && after.pushed) {
      found.fixtures++;
      found.changes.push(...changesBetween(before.pushed, after.pushed, "").map((change) => ({ fixture, ...change })));
    } else if (before.pushed || after.pushed) {
      const [side, { failure = "It pushes nothing." }] = before.pushed ? ["head", after] : ["base", before];
      found.errors.push(`What ${fixture} pushes could not be compared, because of the ${side}. ${failure}`);
    }
  }
  return found;
}
