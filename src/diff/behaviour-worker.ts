import { areas } from "../behaviour/areas.ts";
import type { changedFunctions } from "../behaviour/functions.ts";
import type { Area } from "../behaviour/programs/source.ts";
import { type Search, searchArea } from "../behaviour/search.ts";
import { serve } from "../lanes/worker.ts";

export type BehaviourRequest = { area: number; search: Search } | { compare: Parameters<typeof changedFunctions> };

serve(async (request: BehaviourRequest) =>
  "compare" in request
    ? (await import("../behaviour/functions.ts")).changedFunctions(...request.compare)
    : searchArea(areas[request.area] as Area, request.search),
);
