import { serve } from "../../engine/worker.ts";
import { areas } from "./areas.ts";
import type { changedFunctions } from "./functions.ts";
import type { Area } from "./programs/source.ts";
import { type Search, searchArea } from "./search.ts";

export type BehaviourRequest = { area: number; search: Search } | { compare: Parameters<typeof changedFunctions> };

serve(async (request: BehaviourRequest) =>
  "compare" in request
    ? (await import("./functions.ts")).changedFunctions(...request.compare)
    : searchArea(areas[request.area] as Area, request.search),
);
