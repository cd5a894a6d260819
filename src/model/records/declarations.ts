// What changed in the declarations of one package.
import { z } from "zod";

const audience = z.enum([
  "imports",
  "calls",
  "reads",
  "passes",
  "writes",
  "builds",
  "implements",
  "extends",
  "assigns",
  "names",
  "infers",
]);

const unusualUse = z.enum([
  "mock",
  "subclass",
  "type argument",
  "list of cases",
  "typeof",

  "contrivance",
]);

const witness = z.object({
  code: z.string().describe("A file that compiles on the base, and not on the head."),
  file: z.string().describe("A name for it."),
  error: z.string(),
  typescript: z.string().describe("The compiler that confirmed it."),
  flags: z.string().describe("The flag set under which it did."),
  set: z.array(z.string()).describe("Options on top of that flag set, as --set takes them."),
  unusual: unusualUse.optional().describe("Why the code is not ordinary use, if no ordinary code was found."),
});

const surfaceChange = z.object({
  name: z.string().describe("What --accept takes."),
  path: z.string(),
  entryPoint: z.string().nullable().describe("Null for a declaration that is not exported."),
  state: z.enum(["breaking", "compatible", "unproven"]),
  summary: z.string().describe("What changed. For a compatible change, that is also the reason."),
  base: z.string().nullable().describe("The declaration or member, without comments."),
  head: z.string().nullable(),
  reaches: z.array(z.string()).optional().describe("For what is not exported, the nearest exports that lead to it."),
  alsoFor: z.array(z.string()).optional().describe("More conditions that lead to the same declarations."),
  hits: z.array(audience).optional().describe("For a break, what code does that it hits. The witness shows the first."),
  witness: witness.optional(),
  isAddition: z.boolean().optional(),
  losesEntry: z.boolean().optional().describe("Its whole entry point is lost."),
  usedBy: z.array(z.string()).optional().describe("The published dependents that use it as the witness does."),
  breaks: z
    .array(z.object({ dependent: z.string(), error: z.string() }))
    .optional()
    .describe("For an unusual witness, the dependents whose own source stops compiling."),
  tests: z.array(z.string()).optional().describe("If it is unproven and the suite ran: the type tests that reach it."),
});

export const surfaceSchema = z.object({
  package: z.string(),
  base: z.string(),
  head: z.string(),
  specs: z.object({ base: z.string(), head: z.string() }).describe("Each side as --with takes it."),
  companions: z.array(z.string()).describe("The peers that were installed beside the head, as --with takes them."),
  declarations: z.number().describe("How many the head's exports lead to."),
  changes: z.array(surfaceChange),
  accepted: z.number().optional().describe("How many more changes --accept took."),
  unnameable: z
    .array(z.object({ path: z.string(), type: z.string() }))
    .describe("Public signatures that newly mention a type which users cannot import."),
  leftOut: z.array(z.string()).describe("Entry points that have declarations on neither side."),
  errors: z.array(z.string()).describe("What could not be compared."),
});

export type Audience = z.infer<typeof audience>;
export type UnusualUse = z.infer<typeof unusualUse>;
export type Witness = z.infer<typeof witness>;
export type SurfaceChange = z.infer<typeof surfaceChange>;
export type SurfaceReport = z.infer<typeof surfaceSchema>;
