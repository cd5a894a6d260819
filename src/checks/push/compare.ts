// Compares what the two sides would send to a deployment, whatever the tests assert of it.
import pLimit from "p-limit";
import { absent } from "../../engine/compilers/explain/differences.ts";
import type { PushChange } from "../../model/report.ts";
import { unique, uniqueBy } from "../../support/collections.ts";
import { hashData, isRecord } from "../../support/hash.ts";
import type { FixtureRun, Session } from "../cells/run.ts";
import { generateFixture } from "./fixture-codegen.ts";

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

/** A fixture that pushes on one side only, or whose codegen fails, has nothing to compare. Its tests say why. */
export async function comparePushes(sides: FixtureRun[], session: Session): Promise<PushChange[]> {
  const onCore = pLimit(session.jobs);
  const [base, head] = await Promise.all(
    sides.map(async ({ cells, fixtureOf }) => {
      const runnable = cells.filter((cell) => !cell.skip && !cell.problem && fixtureOf(cell).functionsDir !== null);
      const pushes = await onCore.map(
        uniqueBy(runnable.toReversed(), (cell) => cell.fixture).reverse(),
        async (cell) => {
          const generating = session.installer
            .ensure(cell.set)
            .then((install) => generateFixture(fixtureOf(cell), install));
          return [cell.fixture, (await generating.catch(() => undefined))?.pushed] as const;
        },
      );
      return new Map(pushes);
    }),
  );
  return [...(head ?? [])].flatMap(([fixture, after]) => {
    const before = base?.get(fixture);
    return before && after ? changesBetween(before, after, "").map((change) => ({ fixture, ...change })) : [];
  });
}
