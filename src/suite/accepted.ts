import { z } from "zod";
import { type Acceptance, exactChange } from "../model/report.ts";
import { fileHeader } from "./fields.ts";
import { pin } from "./known-issues.ts";
import { readJson } from "./read-json.ts";

const entry = z
  .strictObject({
    reason: z.string().regex(/\S/, "say why the change is intended."),
    tests: z.array(pin).min(1).optional().describe("Test ids. * stands for any text."),
    errors: z.array(pin).min(1).optional().describe("Every new error of those tests must match one of these."),
    changes: z
      .array(pin)
      .min(1)
      .optional()
      .describe("Changes of a declaration, a type, an export, a push or a cost, as `diff` prints them."),
    exact: z
      .array(exactChange)
      .min(1)
      .optional()
      .describe("Changes with their before and after, as --update writes them."),
  })
  .refine(
    ({ tests, errors, changes, exact }) => (tests ? errors : !errors && (changes ?? exact)),
    'give "tests" with "errors", or "changes", or "exact".',
  );

export const acceptedSchema = z.strictObject({ ...fileHeader, accepted: z.array(entry) });

export function readAccepted(file: string): Acceptance[] {
  return readJson(file, acceptedSchema).value.accepted;
}
