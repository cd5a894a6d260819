// What a run records, which is the JSON report without its findings and gaps.
// Fields may be added, never changed: outside scripts read them.

import { z } from "zod";
import { formatVersion } from "./format-version.ts";
import { levels } from "./kinds.ts";
import { adviceSchema } from "./records/advice.ts";
import { appChangeSchema, appSchema } from "./records/app.ts";
import { behaviourSchema } from "./records/behaviour.ts";
import { surfaceSchema } from "./records/declarations.ts";
import { diagnosticSchema, type difference } from "./records/diagnostic.ts";
import { loadingSchema } from "./records/loading.ts";
import { ownTestsSchema } from "./records/own-tests.ts";

export const statuses = ["pass", "fail", "known", "stale", "skip", "error"] as const;
const status = z.enum(statuses);

export const issueKind = z
  .enum(["defect", "limit", "mock-difference"])
  .describe("A defect (the default), a documented limit, or a place where convex-test differs from a deployment.");

const test = z.object({
  id: z.string(),
  kind: z
    .enum(["file", "finding"])
    .optional()
    .describe("An entry for errors outside any named test, or from the agreement lane. Either may come and go."),
  status,
  knownIssue: z.string().nullable(),
  knownIssues: z.array(z.string()).optional().describe("All of them, where more than one applies."),
  reason: z.string().optional(),
  failsAtHome: z
    .boolean()
    .optional()
    .describe("A published package's test that also fails on the convex that its authors develop with."),
  diagnostics: z.array(diagnosticSchema),
  output: z.string().optional().describe("What a failing runtime test wrote to the console."),
  repro: z
    .record(z.string(), z.string())
    .optional()
    .describe("For a finding, the file that shows it under stock tools."),
});

const source = z.object({ spec: z.string(), digest: z.string() });

const constructRow = z.object({
  adapter: z.string(),
  construct: z.string(),
  schema: z.string(),
  validator: z.string().nullable().describe("Null, like the next two, if the adapter refuses the schema."),
  type: z.string().nullable(),
  agrees: z.boolean().nullable(),
});

const cell = z.object({
  id: z.string(),
  lane: z.string(),
  fixture: z.string(),
  packages: z.record(z.string(), z.string()),
  typescript: z.string().nullable(),
  flags: z.string().nullable(),
  dependent: z.string().optional().describe("The published package that the cell checks, as NAME@VERSION."),
  sources: z.record(z.string(), source).optional().describe("The packages that came from a file, folder or URL."),
  status,
  reason: z.string().optional().describe("Why the cell was skipped or could not run."),
  stopsAnew: z.boolean().optional().describe("It could not be checked, though its base could."),
  ranAlone: z.boolean().optional().describe("From `review`: nothing in it was amiss, so the base did not run."),
  rerun: z.array(z.string()).describe("The arguments that run this cell alone."),
  generation: z.object({ seed: z.number(), runs: z.number() }).optional(),
  tests: z.array(test),
  constructs: z.array(constructRow).optional(),
  doubts: z.array(diagnosticSchema).optional().describe("For a project, what would deploy and then fail when called."),
  scope: z
    .object({
      tsconfigs: z.array(z.string()).optional().describe("Those whose types were checked."),
      leftOut: z.array(z.string()).describe("What was not checked, and why."),
      gaps: z.array(z.string()).optional().describe("Those of `leftOut` that were to be checked."),
      keptGenerated: z.boolean().optional().describe("The project's own _generated stood in for a fresh one."),
      isIncomplete: z.boolean().optional().describe("A failure keeps some code from being checked at all."),
    })
    .optional()
    .describe("For a project, or where the push rules could not be applied."),
});

const knownIssue = z.object({
  id: z.string(),
  title: z.string(),
  package: z.string(),
  link: z.string().optional(),
  details: z.string().optional(),
  workaround: z.string().optional(),
  affects: z.string(),
  errors: z.array(z.string()).optional().describe("How it shows. * stands for any text."),
  example: z.object({ test: z.string(), code: z.string().optional(), error: z.string() }).optional(),
  kind: issueKind.optional(),
  range: z.string().optional().describe("The releases of its package that are said to have it. * for all."),
  flags: z.array(z.string()).optional().describe("The flag sets that show it, unless all do."),
  conditions: z
    .array(z.record(z.string(), z.union([z.string(), z.boolean()])))
    .optional()
    .describe("It applies where all of any one hold: a range for each package, and a value for each compiler option."),
});

const change = z.object({
  kind: z.enum(["regression", "fix"]),
  test: z.string(),
  baseCell: z.string(),
  cell: z.string(),
  knownIssue: z.string().optional().describe("For a fix, the known issue that it ends."),
  resembles: z.string().optional().describe("For a project, the known issue that the failure looks like."),
  declaration: z.string().optional().describe("For a regression, the name of the change to a declaration behind it."),
  addition: z.string().optional().describe("What was added, if an exact assertion fails on nothing else."),
  isMock: z.boolean().optional().describe("It fails only because its mock lacks a new member."),
});

const typeChange = z.object({
  fixture: z.string(),
  flags: z.array(z.string()),
  path: z.string(),
  base: z.string(),
  head: z.string(),
});

const pushChange = z.object({ fixture: z.string(), path: z.string(), base: z.string(), head: z.string() });

const exportChange = z.object({ entryPoint: z.string(), added: z.array(z.string()), removed: z.array(z.string()) });

const cost = z.object({
  fixture: z.string(),
  typescript: z.string(),
  base: z.number().describe("Type instantiations."),
  head: z.number(),
  overBudget: z.boolean(),
});

export const exactChange = z.strictObject({
  name: z.string(),
  base: z.string().nullable(),
  head: z.string().nullable(),
  code: z.string().optional().describe("For behaviour, a digest of the changed functions that show it."),
});

const acceptance = z.object({
  reason: z.string(),
  tests: z.array(z.string()).optional(),
  errors: z.array(z.string()).optional(),
  changes: z.array(z.string()).optional(),
  exact: z.array(exactChange).optional(),
});

const ofAccept = {
  accepted: z
    .array(z.object({ reason: z.string(), items: z.array(z.string()), isBreaking: z.boolean().optional() }))
    .optional()
    .describe("What --accept let through. It is in no other list."),
  acceptable: z.array(acceptance).optional().describe("The entries that would accept all that fails the run."),
};

const review = z.object({
  against: z.string(),
  apps: z.array(appSchema),
  leftOut: z.array(z.string()).describe("The packages beside them that were not compared, and why."),
  ...ofAccept,
});

const candidate = z.object({
  package: z.string(),
  base: z.string(),
  head: z.string(),
  typeChanges: z.array(typeChange),
  exportChanges: z.array(exportChange),
  pushChanges: z.array(pushChange).optional().describe("Changes to what a deployment is sent."),
  surfaces: z.array(surfaceSchema).optional().describe("The declarations of each package that differs."),
  loadings: z.array(loadingSchema).optional().describe("How each package that differs is installed and loaded."),
  behaviours: z.array(behaviourSchema).optional().describe("The JavaScript of each package that differs."),
  ownTests: ownTestsSchema.optional(),
  leftOut: z.array(z.string()).optional().describe("What was not compared, and why."),
  costs: z.array(cost),
  budgetPercent: z.number(),
  failOnChange: z.boolean(),
  errors: z.array(z.string()).describe("What could not be compared."),
  against: z.string().optional().describe("From `review`: what the base was built from."),
  dependents: z
    .object({ read: z.number(), errors: z.array(z.string()) })
    .optional()
    .describe("How many published dependents were searched for `usedBy`, and why others were not."),
  release: z
    .object({
      bump: z.enum(["none", "patch", "minor", "major"]),
      version: z.string().describe("The head's own version, or the least that would do if that is too low."),
      declared: z.string().optional().describe("The head's own version, if it is too low."),
    })
    .optional()
    .describe("What the findings call for, accepted ones included."),
  compared: z
    .object({ types: z.number(), pushes: z.number(), pushErrors: z.array(z.string()) })
    .optional()
    .describe("How many fixtures had their types and their pushes compared, and those of `errors` that are of a push."),
  ...ofAccept,
});

/** Begins the one line of a project's `leftOut` that takes nothing from "safe". */
export const unaffected = "Members that this does not affect";

const comparison = z.object({
  base: z.string().describe("What the cells are compared with."),
  baseCells: z.array(cell),
  changes: z.array(change),
  candidate: candidate.optional().describe("From `diff`."),
  project: z
    .object({
      hasUpgrade: z.boolean().describe("Whether any cell differs from the project as it is."),
      flags: z.string().optional().describe("The compiler options that changed, where no package did."),
      regressionsOnly: z.boolean(),
      install: z
        .object({
          conflict: z.string().optional().describe("How the package manager refuses the upgrade."),
          error: z.string().optional().describe("Why it could not be asked."),
          refusals: z.array(z.object({ asker: z.string(), peer: z.string(), text: z.string() })),
        })
        .optional(),
      schemas: z.array(appChangeSchema).optional().describe("Where the schema of an upgraded component narrows."),
      leftOut: z.array(z.string()).describe("What no cell checked, and why. Each cell's `scope` has more."),
      gaps: z.array(z.string()).optional().describe("Those of `leftOut` that were to be checked."),
      bisect: z.array(z.string()).optional().describe("The arguments that find the release behind a regression."),
      advice: adviceSchema.optional(),
    })
    .optional()
    .describe("From `check`."),
});

const shard = z.object({
  index: z.number(),
  total: z.number(),
  plan: z.string().describe("Equal for the shards of one run."),
  positions: z.array(z.number()).describe("Where each cell stands in the whole report."),
});

const ofOnePackage = z.object({
  formatVersion,
  command: z.array(z.string()).describe("How the harness was started. A cell's `rerun` follows it."),
  root: z
    .string()
    .optional()
    .describe("The folder from which the files of tests are named, from the working directory."),
  profile: z.string(),
  failOn: z.enum(levels).optional().describe("From `review`, and from --fail-on."),
  warnings: z.array(z.string()),
  cells: z.array(cell),
  knownIssues: z.array(knownIssue),
  resembles: z
    .array(z.string())
    .optional()
    .describe("From `check`: the known issues that its other failures look like."),
  otherKnownIssues: z
    .array(knownIssue)
    .optional()
    .describe("From `run`: the suite's known issues that no cell showed."),
  comparison: comparison.optional().describe("From `diff`, and from `check` on a project."),
  releases: z.array(surfaceSchema).optional().describe("From `run --releases`: what each changed, newest first."),
  published: z
    .record(z.string(), z.array(z.string()))
    .optional()
    .describe("From `run`: the releases of the packages that have known issues."),
  shard: shard.optional(),
  timing: z.object({ seconds: z.number(), storedCells: z.number() }),
});

export const reportSchema = ofOnePackage.extend({
  review: review.optional().describe("From `review`, where there are apps."),
  otherPackages: z
    .array(ofOnePackage)
    .optional()
    .describe("From `review` of a monorepo: the packages after the first."),
});

export type Status = z.infer<typeof status>;
export type Difference = z.infer<typeof difference>;
export type Diagnostic = z.infer<typeof diagnosticSchema>;
export type TestReport = z.infer<typeof test>;
export type ConstructRow = z.infer<typeof constructRow>;
export type CellReport = z.infer<typeof cell>;
export type KnownIssueReport = z.infer<typeof knownIssue>;
export type TypeChange = z.infer<typeof typeChange>;
export type PushChange = z.infer<typeof pushChange>;
export type ExportChange = z.infer<typeof exportChange>;
export type Acceptance = z.infer<typeof acceptance>;
export type ExactChange = z.infer<typeof exactChange>;
export type Cost = z.infer<typeof cost>;
export type Candidate = z.infer<typeof candidate>;
export type Change = z.infer<typeof change>;
export type Comparison = z.infer<typeof comparison>;
export type Review = z.infer<typeof review>;
export type Report = z.infer<typeof reportSchema>;

/** Every known issue that applies to a test. */
export function knownIssuesOfTest({ knownIssues, knownIssue }: TestReport): string[] {
  return knownIssues ?? (knownIssue === null ? [] : [knownIssue]);
}
