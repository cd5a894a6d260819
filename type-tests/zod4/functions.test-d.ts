import type { FunctionArgs, FunctionReturnType, WithoutSystemFields } from "convex/server";
import { v } from "convex/values";
import { expectExact, test } from "convex-compat/assert";
import { convexToZod } from "convex-helpers/server/zod4";
import { z } from "zod";
import type { api } from "../../fixtures/zod4/convex/_generated/api.js";
import type { Doc, Id } from "../../fixtures/zod4/convex/_generated/dataModel.js";
import type { DatabaseReader } from "../../fixtures/zod4/convex/_generated/server.js";
import { depotMutation, zAction, zQuery } from "../../fixtures/zod4/convex/parcels.js";

test("a table made of output forms has the parsed fields", () => {
  expectExact<WithoutSystemFields<Doc<"parcels">>>().toBe<{
    grams: number;
    courier?: string;
    depot: Id<"depots"> | null;
    priority: "low" | "high";
  }>();
});

test("callers send the input, and get the output of returns", () => {
  expectExact<FunctionArgs<typeof api.parcels.weigh>>().toBe<{ grams: string; unit?: string | undefined }>();
  expectExact<FunctionReturnType<typeof api.parcels.weigh>>().toBe<{ heavy: boolean; label: string }>();
  expectExact<FunctionReturnType<typeof api.parcels.add>>().toBe<Id<"parcels">>();
});

test("the handler gets the output, and its context", () => {
  zQuery({
    args: { grams: z.string().transform(Number), unit: z.string().default("g") },
    handler: (ctx, args) => {
      expectExact(ctx.db).toBe<DatabaseReader>();
      expectExact(args).toBe<{ grams: number; unit: string }>();
    },
  });
});

test("the arguments may be a z.object", () => {
  zAction({ args: z.object({ to: z.number() }), handler: (_ctx, args) => expectExact(args).toBe<{ to: number }>() });
  expectExact<FunctionArgs<typeof api.parcels.range>>().toBe<{ from: number; to: number }>();
});

test("a result must suit returns", () => {
  // @ts-expect-error TS-mismatch
  zQuery({ args: {}, returns: z.number(), handler: () => "text" });
});

test("a customization adds to the context and the arguments, and has options of its own", () => {
  depotMutation({
    role: "driver",
    args: { note: z.string() },
    handler: (ctx, args) => {
      expectExact(ctx.role).toBe<"clerk" | "driver">();
      expectExact(args).toBe<{ note: string; caller: number }>();
    },
  });
  expectExact<FunctionArgs<typeof api.parcels.stamp>>().toBe<{ note: string; token: string }>();
  // @ts-expect-error TS-mismatch
  depotMutation({ role: "pilot", args: {}, handler: () => null });
});

test("convexToZod may be called inline in the arguments", () => {
  zQuery({
    args: { parcel: convexToZod(v.object({ grams: v.number() })) },
    handler: (_ctx, { parcel }) => expectExact(parcel.grams).toBe<number>(),
  });
});
