// What the base's own tests make of the head.
import { z } from "zod";
import { diagnosticSchema } from "./diagnostic.ts";

const failure = z.object({
  name: z.string().describe("What --accept takes."),
  diagnostics: z.array(diagnosticSchema),
  internals: z.array(z.string()).describe("What its file imports that users cannot."),
  addition: z.string().optional().describe("What was added, if it fails on nothing else."),
});

export const ownTestsSchema = z.object({
  package: z.string(),
  tests: z.number().describe("How many ran on the head, without those that fail on the base too."),
  changes: z.array(failure).describe("Those that pass on the base, and fail twice on the head."),
  accepted: z.number().optional().describe("How many more --accept took."),
  leftOut: z.array(z.string()),
  errors: z.array(z.string()).describe("What could not be run."),
});

export type OwnTestsReport = z.infer<typeof ownTestsSchema>;
