// The runtime judges: builds each validator, and asks convex-test and the source library about each value.
import { pathToFileURL } from "node:url";
import { isDeepStrictEqual } from "node:util";
import { serve } from "../../engine/worker.ts";
import { messageOf } from "../../support/errors.ts";
import { type BuiltValidator, type ConvexValidator, describeValidator } from "./validators.ts";

export interface TrialRequest {
  /** A module that exports a `TrialModule`. */
  file: string;
  tables: string[];
}

export interface RuntimeVerdict {
  /** The rejection's message, or null if accepted. */
  document: string | null;
  argument: string | null;
  unchanged: boolean;
  /** Null for a dialect without a library. */
  library: boolean | null;
}

export type RuntimeTrial = { validator: BuiltValidator; verdicts: RuntimeVerdict[] } | { thrown: string };

interface Context {
  db: { insert(table: string, value: unknown): Promise<string>; get(id: string): Promise<Record<string, unknown>> };
  storage: { store(blob: Blob): Promise<string> };
}

interface TrialModule {
  convexTest(
    schema: unknown,
    modules: object,
  ): { run<T>(use: (ctx: Context) => Promise<T>): Promise<T>; query(name: unknown, args: unknown): Promise<unknown> };
  server: Record<
    "defineSchema" | "defineTable" | "queryGeneric" | "makeFunctionReference",
    (input: unknown) => unknown
  >;
  v: { object(fields: object): unknown };
  validatorOf(schema: unknown): ConvexValidator;
  accepts?(schema: unknown, value: unknown): boolean;
  trials: { schema(): unknown; values(ids: Record<string, string>): unknown[] }[];
}

const root = { "./_generated/api.js": async () => ({}) };

/** What a round trip must give back: the value without its undefined fields. */
function asStored(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(asStored);
  if (typeof value !== "object" || value === null || value instanceof ArrayBuffer) return value;
  return Object.fromEntries(
    Object.entries(value).flatMap(([key, inner]) => (inner === undefined ? [] : [[key, asStored(inner)]])),
  );
}

async function attempt(
  sent: unknown,
  send: () => Promise<unknown>,
): Promise<{ rejection: string | null; unchanged: boolean }> {
  try {
    return { rejection: null, unchanged: isDeepStrictEqual(await send(), asStored(sent)) };
  } catch (error) {
    return { rejection: messageOf(error), unchanged: true };
  }
}

serve(async ({ file, tables }: TrialRequest): Promise<RuntimeTrial[]> => {
  // Most trials end in an error, and capturing its stack would be most of their time.
  Error.stackTraceLimit = 0;
  const { convexTest, server, v, validatorOf, accepts, trials }: TrialModule = await import(pathToFileURL(file).href);
  const ids: Record<string, string> = {};
  await convexTest(undefined, root).run(async ({ db, storage }) => {
    for (const table of tables)
      ids[table] = await (table === "_storage" ? storage.store(new Blob([])) : db.insert(table, {}));
  });

  async function run(trial: TrialModule["trials"][number]): Promise<RuntimeTrial> {
    const schema = trial.schema();
    const validator = validatorOf(schema);
    // Wrapped, since a table may be a union and arguments may not.
    const echo = server.queryGeneric({
      args: v.object({ value: validator }),
      handler: (_ctx: unknown, args: unknown) => args,
    });
    const t = convexTest(server.defineSchema({ subject: server.defineTable(validator) }), {
      ...root,
      "./own.js": async () => ({ echo }),
    });
    const verdicts: RuntimeVerdict[] = [];
    for (const value of trial.values(ids)) {
      const stored = await attempt(value, () =>
        t.run(async ({ db }) => {
          const { _id, _creationTime, ...fields } = await db.get(await db.insert("subject", value));
          return fields;
        }),
      );
      const passed = await attempt({ value }, () => t.query(server.makeFunctionReference("own:echo"), { value }));
      const library = accepts?.(schema, value) ?? null;
      verdicts.push({
        document: stored.rejection,
        argument: passed.rejection,
        unchanged: stored.unchanged && passed.unchanged,
        library,
      });
    }
    return { validator: describeValidator(validator), verdicts };
  }

  const results: RuntimeTrial[] = [];
  for (const trial of trials) results.push(await run(trial).catch((error) => ({ thrown: messageOf(error) })));
  return results;
});
