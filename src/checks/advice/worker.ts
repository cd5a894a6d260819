import { serve } from "../../engine/worker.ts";
import type { Both } from "../declarations/both.ts";
import { type AffectedCodeRequest, findAffectedCode } from "./affected-code.ts";
import { compareApi } from "./api.ts";

serve((request: AffectedCodeRequest | { name: string; dirs: Both<string> }) =>
  "dirs" in request ? compareApi(request.name, request.dirs) : findAffectedCode(request),
);
