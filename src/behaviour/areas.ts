import { clientAreas } from "./programs/clients.ts";
import { convexAreas } from "./programs/convex.ts";
import { helperAreas } from "./programs/convex-helpers.ts";
import { testerArea } from "./programs/convex-test.ts";
import { hookAreas } from "./programs/hooks.ts";
import type { Area } from "./programs/source.ts";
import { workflowArea } from "./programs/workflow.ts";

export const areas: Area[] = [...convexAreas, ...clientAreas, testerArea, ...helperAreas, ...hookAreas, workflowArea];
