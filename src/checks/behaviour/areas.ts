import { constructionArea } from "./programs/client-construction.ts";
import { clientAreas } from "./programs/clients.ts";
import { definitionsArea } from "./programs/convex-definitions.ts";
import { helperAreas } from "./programs/convex-helpers.ts";
import { databaseAreas } from "./programs/convex-helpers-database.ts";
import { streamsArea } from "./programs/convex-helpers-streams.ts";
import { zodAreas } from "./programs/convex-helpers-zod.ts";
import { testerArea } from "./programs/convex-test.ts";
import { contextArea, crowdArea } from "./programs/convex-test-context.ts";
import { validationArea } from "./programs/convex-test-validation.ts";
import { hookAreas } from "./programs/hooks.ts";
import { httpClientArea } from "./programs/http-client.ts";
import { optimisticArea } from "./programs/optimistic-pages.ts";
import { serverArea } from "./programs/server.ts";
import type { Area } from "./programs/source.ts";
import { valuesArea } from "./programs/values.ts";
import { workflowArea } from "./programs/workflow.ts";

export const areas: Area[] = [
  valuesArea,
  serverArea,
  ...clientAreas,
  constructionArea,
  httpClientArea,
  optimisticArea,
  testerArea,
  contextArea,
  validationArea,
  crowdArea,
  ...helperAreas,
  ...zodAreas,
  ...databaseAreas,
  streamsArea,
  ...hookAreas,
  workflowArea,
  definitionsArea,
];
