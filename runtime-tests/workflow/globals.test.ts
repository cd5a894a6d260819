// @vitest-environment node
import { WorkflowManager } from "@convex-dev/workflow";
import { componentsGeneric } from "convex/server";
import { expect, test } from "vitest";
import { globalsChangedBy } from "../_shared/globals.js";

test("other code keeps its globals while a workflow runs", async () => {
  const journal = { ok: true, logLevel: "ERROR", journalEntries: [], workflow: { generationNumber: 0, args: {} } };
  const ctx = { runQuery: async () => journal, runMutation: async () => null };
  const changed = await globalsChangedBy(async (mark) => {
    const [started, resumed] = [Promise.withResolvers<void>(), Promise.withResolvers<void>()];
    const flow: any = new WorkflowManager((componentsGeneric() as any).workflow).define({
      handler: () => {
        started.resolve();
        return resumed.promise;
      },
    });
    const running = flow._handler(ctx, { workflowId: "flow", generationNumber: 0 });
    await started.promise;
    mark();
    resumed.resolve();
    await running;
  });
  expect(changed.join()).toBe("");
});
