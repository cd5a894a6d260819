import type { ProgramGroup } from "../../../assert/programs.js";
import { serve } from "../../engine/worker.ts";
import type { changedFunctions } from "./functions.ts";
import { loadGroups } from "./groups.ts";
import { type Search, searchGroup } from "./search.ts";

/** With only the suite's `root`, it asks for the name and the package of each group, and whether it starts processes. */
export type BehaviourRequest =
  { root: string; group?: number; search?: Search } | { compare: Parameters<typeof changedFunctions> };

let loading: Promise<ProgramGroup[]> | undefined;

serve(async (request: BehaviourRequest) => {
  if ("compare" in request) return (await import("./functions.ts")).changedFunctions(...request.compare);
  loading ??= loadGroups(request.root);
  const [groups, { group = 0, search }] = [await loading, request];
  return search
    ? searchGroup(groups[group] as ProgramGroup, search)
    : groups.map((each) => [each.name, each.package, Boolean(each.spawns)]);
});
