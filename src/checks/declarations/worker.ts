import { serve } from "../../engine/worker.ts";
import { compareSurfaces, type SurfaceRequest } from "./compare.ts";
import { findReach, type ReachRequest } from "./reach.ts";

serve((request: SurfaceRequest | ReachRequest) => ("tests" in request ? findReach(request) : compareSurfaces(request)));
