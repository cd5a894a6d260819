import { serve } from "../lanes/worker.ts";
import { compareSurfaces, type SurfaceRequest } from "../surface/compare.ts";
import { findReach, type ReachRequest } from "../surface/reach.ts";

serve((request: SurfaceRequest | ReachRequest) => ("tests" in request ? findReach(request) : compareSurfaces(request)));
