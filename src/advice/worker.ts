import { serve } from "../lanes/worker.ts";
import type { Both } from "../surface/changes.ts";
import { compareApi } from "./api.ts";
import { type ContactRequest, findContact } from "./contact.ts";

serve((request: ContactRequest | { name: string; dirs: Both<string> }) =>
  "dirs" in request ? compareApi(request.name, request.dirs) : findContact(request),
);
