import { serve } from "../../../engine/worker.ts";
import { type CostRequest, costByModule } from "./cost.ts";
import { type CulpritsRequest, findCulprits } from "./culprits.ts";

serve((request: CulpritsRequest | CostRequest) =>
  "failing" in request ? findCulprits(request) : costByModule(request),
);
