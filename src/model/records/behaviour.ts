// What changed in the JavaScript of one package, and what that changed for its users.
import { z } from "zod";

const step = z.object({
  label: z.string(),
  outcome: z.string(),
  message: z.string().optional().describe("If it threw."),
});

const difference = z.object({
  name: z.string().describe("What --accept takes."),
  kind: z.enum(["difference", "addition", "wording", "fix"]),
  knownIssue: z.string().optional().describe("For a fix, the known issue that it ends."),
  nature: z
    .enum(["adds", "accepts", "untyped"])
    .optional()
    .describe(
      "The head only has more fields, takes what the base refused, or differs only on input that the types refuse.",
    ),
  change: z.string().optional().describe("In what the outcomes differ."),
  functions: z.array(z.string()).optional().describe("The changed functions that the program runs."),
  code: z.string().optional().describe("A digest of those."),
  uses: z.array(z.string()).optional().describe("The exports and members that the step calls."),
  usedBy: z.array(z.string()).optional().describe("The published dependents that use one of those."),
  isFlaky: z.boolean().optional().describe("The base always gives its outcome, and the head its own only sometimes."),
  loader: z.enum(["import", "require"]),
  modules: z.record(z.string(), z.string()).describe("What the program imports, by the name that it uses."),
  program: z.string(),
  step: z.number().describe("Which of its observations differs, from 0."),
  base: step,
  head: step,
});

const changedFunction = z.object({
  file: z.string(),
  name: z.string(),
  line: z.number(),
  end: z.number().describe("The offset of its end."),
  vendor: z.string().optional().describe("The dependency that a bundler copied it from."),
});

export const behaviourSchema = z.object({
  package: z.string(),
  base: z.string(),
  head: z.string(),
  specs: z.array(z.string()).describe("The head and what was installed beside it, as --with takes them."),
  seed: z.number(),
  programs: z.number().describe("How many ran on both sides."),
  files: z.number().optional().describe("How many of the package's files were compared."),
  lacksPrograms: z.boolean().optional().describe("Its code changed, and the suite has no programs for it."),
  isNarrowed: z.boolean().optional().describe("Programs that name no way to a changed function were left out."),
  changedFunctions: z.number(),
  unexecuted: z
    .array(changedFunction.extend({ hasBranches: z.boolean().optional().describe("A call may pass its change by.") }))
    .describe("The changed functions that no test or generated program ran."),
  partlyExecuted: z
    .array(changedFunction.extend({ lines: z.array(z.number()).describe("None if only the suite's tests ran it.") }))
    .optional()
    .describe("Those that ran, with the changed lines and branches that did not."),
  spots: z
    .object({ ran: z.number(), all: z.number() })
    .optional()
    .describe("How many changed lines and branches of the package's own code the programs ran."),
  differences: z.array(difference),
  errors: z.array(z.string()).describe("What could not be compared."),
});

export type BehaviourDifference = z.infer<typeof difference>;
export type Unexecuted = z.infer<typeof changedFunction>;
export type BehaviourReport = z.infer<typeof behaviourSchema>;
