import { defineSchema } from "convex/server";
import { convexTest } from "convex-test";
import { expect, test } from "vitest";
import { api } from "../../fixtures/pushed/convex/_generated/api.js";
import pushed from "../../fixtures/pushed/convex/_generated/pushed.json";
import ledgerSchema from "../../fixtures/pushed/convex/ledger/schema.js";
import schema from "../../fixtures/pushed/convex/schema.js";

test.each([
  ["seconds", { type: "interval", seconds: 30 }],
  ["minutes", { type: "interval", minutes: 5 }],
  ["hours", { type: "interval", hours: 2 }],
  ["hourly", { type: "hourly", minuteUTC: 1 }],
  ["daily", { type: "daily", hourUTC: 2, minuteUTC: 3 }],
  ["weekly", { type: "weekly", dayOfWeek: "friday", hourUTC: 4, minuteUTC: 5 }],
  ["monthly", { type: "monthly", day: 6, hourUTC: 7, minuteUTC: 8 }],
  ["cron", { type: "cron", cron: "9 * * * *" }],
] as const)("the %s cron has its schedule, function and arguments", (job, schedule) => {
  const name = job === "cron" ? "builders:hiddenAction" : "builders:hiddenMutation";
  expect(pushed.crons[job]).toEqual({ name, args: [{ text: "now" }], schedule });
});

test("a route has its method and its path or prefix", () => {
  expect(pushed.http.map(({ method, path }) => `${method} ${path}`).sort()).toEqual([
    "DELETE /articles",
    "GET /articles",
    "GET /files/*",
    "OPTIONS /articles",
    "PATCH /articles",
    "POST /articles",
    "PUT /articles",
  ]);
});

test("the app mounts a component by its own name, and again by another", () => {
  expect(pushed.definition).toMatchObject({
    definitionType: { type: "app" },
    childComponents: [
      { name: "ledger", path: "ledger" },
      { name: "archive", path: "ledger" },
    ],
  });
});

test("a component has its name and its own children", () => {
  const { definition, components } = pushed.components.ledger;
  expect(definition).toMatchObject({
    definitionType: { type: "childComponent", name: "ledger" },
    childComponents: [{ name: "audit", path: "ledger/audit" }],
  });
  expect(Object.keys(components.audit.functions)).toEqual(["trail:record"]);
});

test("the generated `components` reach each instance, and a nested component", async () => {
  const t = convexTest(schema, import.meta.glob(["../../fixtures/pushed/convex/**/*.*s", "!**/ledger/**"]));
  const ledger = import.meta.glob(["../../fixtures/pushed/convex/ledger/**/*.*s", "!**/audit/**"]);
  t.registerComponent("ledger", ledgerSchema, ledger);
  t.registerComponent("archive", ledgerSchema, ledger);
  t.registerComponent(
    "ledger/audit",
    defineSchema({}),
    import.meta.glob("../../fixtures/pushed/convex/ledger/audit/**/*.*s"),
  );
  expect(await t.mutation(api.books.pay, { cents: 5 })).toEqual([5, 0]);
});
