import { serve } from "../../../engine/worker.ts";
import { computeDelta } from "./delta.ts";

serve(computeDelta);
