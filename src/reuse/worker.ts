import { serve } from "../lanes/worker.ts";
import { computeDelta } from "./delta.ts";

serve(computeDelta);
