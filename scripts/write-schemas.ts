// Writes schemas/ from the definitions that the harness validates with.
import path from "node:path";
import { packageRoot } from "../bin/lib/package-root.js";
import { jsonSchemas } from "../src/suite/json-schemas.ts";
import { writeTree } from "../src/support/files.ts";

writeTree(path.join(packageRoot, "schemas"), jsonSchemas());
