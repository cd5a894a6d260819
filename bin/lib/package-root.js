import path from "node:path";
import { fileURLToPath } from "node:url";

export const packageRoot = path.resolve(fileURLToPath(import.meta.url), "../../..");
