import { z } from "zod";
import { findingSchema, gapSchema } from "../model/finding.ts";
import { reportSchema } from "../model/report.ts";
import { type FileTree, formatJson } from "../support/files.ts";
import { acceptedSchema } from "./accepted.ts";
import { dependentsSchema } from "./dependents.ts";
import { dialectSchema } from "./dialects.ts";
import { fixtureManifestSchema } from "./fixtures.ts";
import { knownIssueSchema } from "./known-issues.ts";
import { matrixSchema } from "./matrix.ts";

/** The content of schemas/. */
export function jsonSchemas(): FileTree {
  const convert = (schema: z.ZodType): object => z.toJSONSchema(schema, { io: "input", target: "draft-7" });
  // Tells VS Code that these files are JSON with comments.
  const editable = (schema: z.ZodType): string =>
    formatJson({ ...convert(schema), allowComments: true, allowTrailingCommas: true });
  // Older reports lack these.
  const judged = { findings: z.array(findingSchema).optional(), gaps: z.array(gapSchema).optional() };
  return {
    "matrix.schema.json": editable(matrixSchema),
    "fixture.schema.json": editable(fixtureManifestSchema),
    "known-issue.schema.json": editable(knownIssueSchema),
    "accepted.schema.json": editable(acceptedSchema),
    "dependents.schema.json": editable(dependentsSchema),
    "dialect.schema.json": editable(dialectSchema),
    "report.schema.json": formatJson(convert(reportSchema.extend(judged))),
  };
}
