// What changed in how one package is installed and loaded.
import { z } from "zod";

const loadChange = z.object({
  name: z.string().describe("What --accept takes."),
  effect: z
    .enum(["breaks", "breaks unusual code", "narrows", "none"])
    .describe("`narrows` is for who can install the package."),
  summary: z.string(),
  entryPoint: z.string().optional(),
  base: z.string().nullable().optional().describe("For a field of the manifest, its value."),
  head: z.string().nullable().optional(),
  witness: z
    .object({
      code: z.string(),
      way: z.enum(["import", "require"]),
      tool: z.enum(["node", "esbuild"]),
      args: z.array(z.string()).describe("What the tool needs besides the file."),
      error: z.string().optional(),
    })
    .optional()
    .describe("A file that runs, or is bundled, on the base alone."),
});

export const loadingSchema = z.object({
  package: z.string(),
  base: z.string(),
  head: z.string(),
  entryPoints: z.number().describe("How many some consumer can load, on either side."),
  changes: z.array(loadChange),
  accepted: z.number().optional().describe("How many more changes --accept took."),
  unread: z.array(z.string()).describe("Files that differ, that users may load, and that no check read."),
  unreached: z.array(z.string()).describe("Sources and declarations that differ, and that no entry point leads to."),
  errors: z.array(z.string()).describe("What could not be compared."),
});

export type LoadChange = z.infer<typeof loadChange>;
export type LoadingReport = z.infer<typeof loadingSchema>;
