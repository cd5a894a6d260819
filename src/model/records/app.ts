// What a change to an app does to its stored documents, running clients, queued jobs and deploy.
import { z } from "zod";
import { type Kind, kinds, levels } from "../kinds.ts";
import { diagnosticSchema } from "./diagnostic.ts";

export const placeSchema = z.object({
  file: z.string().describe("From the working directory."),
  line: z.number(),
  column: z.number(),
});

export const appChangeSchema = z.object({
  name: z.string().describe("The name under which --accept takes it."),
  kind: z.enum(Object.keys(kinds) as Kind[]),
  level: z.enum(levels).optional().describe("Where it is not that of its kind."),
  subject: z.string().describe("A table, a field, a function, a route, an index or a component."),
  summary: z.string(),
  place: placeSchema.optional(),
  witness: z.string().optional().describe("A smallest value that the base takes and the head refuses. It is made up."),
  callers: z.array(placeSchema).optional().describe("In the base."),
  rows: z
    .object({ refused: z.number(), read: z.number(), ids: z.array(z.string()) })
    .optional()
    .describe("From --data."),
  diagnostics: z.array(diagnosticSchema).optional(),
  advice: z.string().optional(),
  cause: z.string().optional(),
});

export const appSchema = z.object({
  name: z.string().describe("Starts the name of each of its changes."),
  folder: z.string().describe("Its functions folder, from the repository's root."),
  isUntouched: z.boolean().optional().describe("Nothing in that folder changed, nor anything that it imports."),
  checked: z.record(z.string(), z.number()),
  changes: z.array(appChangeSchema),
  accepted: z.number().optional(),
  gaps: z.array(z.string()),
  leftOut: z.array(z.string()),
});

export type Place = z.infer<typeof placeSchema>;
export type AppChange = z.infer<typeof appChangeSchema>;
export type AppReport = z.infer<typeof appSchema>;
