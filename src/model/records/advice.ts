// What `check` tells a project beyond its verdict. None of it changes the exit code.
import { z } from "zod";

export const noteKinds = ["brings", "any", "declarations", "deprecation", "change", "fixes"] as const;

const note = z.object({
  kind: z
    .enum(noteKinds)
    .describe(
      "A known issue that the upgrade brings or fixes, an export that became any, new errors in a package's declarations, a new deprecation, or a change to the API.",
    ),
  package: z.string(),
  name: z.string().describe("The declaration, or the id of the known issue."),
  text: z.string(),
  link: z.string().optional(),
  file: z.string().describe("The first place in the project that it touches."),
  line: z.number(),
});

export const adviceSchema = z.object({
  notes: z.array(note),
  causes: z.array(note).describe("The change to the API behind each new error, where one is known."),
  release: z
    .object({
      package: z.string(),
      newestSafe: z.string(),
      firstUnsafe: z.string(),
      skipped: z
        .array(z.string())
        .describe("Releases between the two that fail in another way, or could not be judged."),
    })
    .optional(),
  companions: z.array(z.string()).optional().describe("With these upgraded too, as NAME@VERSION, nothing breaks."),
  keepsCompiler: z
    .array(z.string())
    .optional()
    .describe("The tools for which TypeScript 7 goes beside the present compiler."),
  engines: z.array(z.string()).optional().describe("A line for each package that needs a newer Node."),
  culprits: z
    .array(z.object({ file: z.string(), line: z.number(), cause: z.string(), fix: z.string().optional() }))
    .optional()
    .describe("What is behind TS2589 or a circular api. The fixes, taken together, were seen to end those errors."),
  install: z
    .object({
      when: z.enum(["now", "after fixing"]),
      commands: z.array(z.array(z.string())),
      catalog: z.array(z.string()).optional().describe("To be set in the workspace's catalog first, as NAME@VERSION."),
    })
    .optional(),
});

export type Note = z.infer<typeof note>;
export type Advice = z.infer<typeof adviceSchema>;
