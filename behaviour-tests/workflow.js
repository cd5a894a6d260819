// Programs for @convex-dev/workflow, which replaces globals while a workflow runs. Its component is scripted.
import { code, pick } from "convex-compat/programs";
import { scalar } from "./samples.js";

const run = (handler) =>
  code`flows.define({ handler: async (step) => ${pick(handler)} })._handler(ctx, { workflowId: "flow", generationNumber: 0 }).then(() => sent.splice(0))`;

const workflowGroup = {
  name: "a workflow",
  package: "@convex-dev/workflow",
  modules: { server: "convex/server", workflow: "@convex-dev/workflow" },
  setup: [
    "const flows = new workflow.WorkflowManager(server.componentsGeneric().workflow);",
    "const sent = [];",
    'const journal = { ok: true, logLevel: "ERROR", journalEntries: [], workflow: { generationNumber: 0, args: {} } };',
    "const ctx = { runQuery: async () => journal, runMutation: async (_name, { runResult }) => void sent.push(runResult?.kind, runResult?.returnValue) };",
  ],
  length: 1,
  weight: 0.5,
  steps: {
    "its result": run(code`(${scalar})`),
    "its failure": run('{ throw new Error("no"); }'),
    "time and chance": run(pick("Date.now()", "Math.random()")),
    "the globals that it sees": run(
      '["process", "crypto", "fetch"].map((name) => [name in globalThis, typeof globalThis[name]])',
    ),
  },
};

export default [workflowGroup];
