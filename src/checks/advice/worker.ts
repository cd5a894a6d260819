import { serve } from "../../engine/worker.ts";
import type { Both } from "../declarations/changes.ts";
import { type ContactRequest, findContact } from "./affected-code.ts";
import { compareApi } from "./api.ts";

serve((request: ContactRequest | { name: string; dirs: Both<string> }) =>
  "dirs" in request ? compareApi(request.name, request.dirs) : findContact(request),
);
