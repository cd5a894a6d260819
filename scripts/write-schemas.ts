// Writes schemas/ from the definitions that the harness validates with, and the page of findings from their table.
import path from "node:path";
import { packageRoot } from "../bin/lib/package-root.js";
import { jsonSchemas } from "../src/suite/json-schemas.ts";
import { writeTree } from "../src/support/files.ts";
import { findingsPage } from "./findings-page.ts";

writeTree(path.join(packageRoot, "schemas"), jsonSchemas());
writeTree(packageRoot, { "docs/findings.md": findingsPage() });
