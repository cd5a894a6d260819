// One error of a compiler, a test or a rule.
import { z } from "zod";

export const difference = z.object({ path: z.string(), expected: z.string(), actual: z.string() });

export const diagnosticSchema = z.object({
  code: z.string(),
  rule: z.string().optional().describe("The push rule by which a deployment would refuse this."),
  file: z.string(),
  line: z.number(),
  column: z.number(),
  message: z.string(),
  source: z.string().optional().describe("The text of that line."),
  thrownAt: z.string().optional().describe("Where an error was thrown, if outside the test's file: path:line:column."),
  tsconfig: z.string().optional().describe("For a project, the compilation that reported it."),
  expected: z.string().optional(),
  actual: z.string().optional(),
  differences: z.array(difference).optional().describe("Where the expected and the actual type part."),
  parts: z.array(difference).optional().describe("The same, with ... for the members that two large unions share."),
});
