import type { Report } from "../report/format.ts";
import { formatJson } from "../support/files.ts";
import type { Renderers } from "./outputs.ts";
import { renderTerminal } from "./terminal.ts";

export const reportRenderers: Renderers<Report> = {
  terminal: renderTerminal,
  json: formatJson,
};
