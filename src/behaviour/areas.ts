import { clientAreas } from "./programs/clients.ts";
import { convexAreas } from "./programs/convex.ts";
import { definitionsArea } from "./programs/convex-definitions.ts";
import { helperAreas } from "./programs/convex-helpers.ts";
import { databaseAreas } from "./programs/convex-helpers-database.ts";
import { zodAreas } from "./programs/convex-helpers-zod.ts";
import { testerArea } from "./programs/convex-test.ts";
import { contextArea } from "./programs/convex-test-context.ts";
import { hookAreas } from "./programs/hooks.ts";
import type { Area } from "./programs/source.ts";
import { workflowArea } from "./programs/workflow.ts";

export const areas: Area[] = [
  ...convexAreas,
  ...clientAreas,
  testerArea,
  contextArea,
  ...helperAreas,
  ...zodAreas,
  ...databaseAreas,
  ...hookAreas,
  workflowArea,
  definitionsArea,
];
