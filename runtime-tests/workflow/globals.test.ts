// @vitest-environment node
import { WorkflowManager } from "@convex-dev/workflow";
import { componentsGeneric } from "convex/server";
import { expect, test } from "vitest";
import { globalsChangedBy } from "../_shared/globals.js";

test("a workflow leaves the globals as they were", async () => {
  const journal = { ok: true, logLevel: "ERROR", journalEntries: [], workflow: { generationNumber: 0, args: {} } };
  const ctx = { runQuery: async () => journal, runMutation: async () => null };
  const flow: any = new WorkflowManager((componentsGeneric() as any).workflow).define({ handler: async () => {} });
  const changed = await globalsChangedBy(() => flow._handler(ctx, { workflowId: "flow", generationNumber: 0 }));
  expect(changed.join()).toBe("");
});
