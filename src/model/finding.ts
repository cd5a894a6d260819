// What every check returns. The JSON report has these shapes too, so fields may be added and never changed.
import { z } from "zod";
import { hashData } from "../support/hash.ts";
import { type Kind, kinds, levels } from "./kinds.ts";
import { placeSchema } from "./records/app.ts";
import { diagnosticSchema } from "./records/diagnostic.ts";

const subject = z.object({
  name: z.string().describe("A test, a declaration, a file or a step of a program."),
  where: z.string().optional().describe("The versions, flags or file that it is about."),
  cells: z.array(z.string()).optional(),
});

const evidence = z.discriminatedUnion("type", [
  z.object({ type: z.literal("text"), text: z.string().describe("Text between backticks is code.") }),
  z.object({
    type: z.literal("code"),
    language: z.string(),
    title: z.string().optional(),
    text: z.string(),
    isDetail: z.boolean().optional(),
  }),
  z.object({ type: z.literal("diagnostics"), diagnostics: z.array(diagnosticSchema) }),
  z.object({ type: z.literal("declarations"), base: z.string().nullable(), head: z.string().nullable() }),
  z.object({ type: z.literal("outcomes"), base: z.string(), head: z.string() }),
  placeSchema.extend({ type: z.literal("place"), text: z.string().optional() }),
  z.object({ type: z.literal("rerun"), args: z.array(z.string()) }),
]);

const single = z.object({
  id: z.string().describe("The same in every run that finds this, whatever its lines and versions."),
  check: z.string(),
  kind: z.enum(Object.keys(kinds) as Kind[]),
  level: z.enum(levels),
  subject,
  summary: z.string().describe("One line."),
  cause: z.string().optional().describe("Equal for the findings that have one cause."),
  evidence: z.array(evidence),
  reach: z.string().optional().describe("Which published dependents use it in that way, where they were searched."),
  advice: z.string().optional(),
  accept: z.string().optional().describe("The name under which `changes` of --accept takes it."),
});

export const findingSchema = single.extend({
  others: z.array(single).optional().describe("The tests, programs and declarations that show the same cause."),
});

export const gapSchema = z.object({
  check: z.string(),
  subject,
  reason: z.string().describe("One line that stands alone."),
  evidence: z.array(evidence),
});

export type Evidence = z.infer<typeof evidence>;
export type Finding = z.infer<typeof findingSchema>;
/** What a check was to examine, and did not. What the user left out, or what does not apply, is none. */
export type Gap = z.infer<typeof gapSchema>;

export interface Result {
  check: string;
  /** Such as "Declarations of convex 1.40.0 -> 1.41.0". */
  title?: string | undefined;
  /** How many of each thing it examined, by the thing's noun. */
  checked: Record<string, number>;
  findings: Finding[];
  /** How many more --accept took. */
  accepted?: number | undefined;
  gaps: Gap[];
}

/** A finding as a check states it. `symptom` tells it from others of its kind and name. */
export type Found = Pick<Finding, "kind" | "subject"> & Partial<Omit<Finding, "id" | "check">> & { symptom?: unknown };
export type Missed = Omit<Gap, "check">;

export function resultOf(
  check: string,
  { findings, gaps, ...rest }: Pick<Result, "title" | "checked" | "accepted"> & { findings: Found[]; gaps: Missed[] },
): Result {
  const uses = new Map<string, number>();
  function completed({ kind, level = kinds[kind].level, subject, symptom, ...found }: Found): Finding {
    const id = `${kind}:${hashData([subject.name.replace(/ at \d+:\d+$/, ""), symptom]).slice(0, 12)}`;
    const number = (uses.get(id) ?? 0) + 1;
    uses.set(id, number);
    return {
      id: number > 1 ? `${id}-${number}` : id,
      check,
      kind,
      level,
      subject,
      summary: "",
      evidence: [],
      ...found,
    };
  }
  return { check, ...rest, findings: findings.map(completed), gaps: gaps.map((gap) => ({ check, ...gap })) };
}

export const withOthers = (finding: Finding): Finding[] => [finding, ...(finding.others ?? [])];

export const codeEvidence = (text: string, language = "text", title?: string): Evidence => ({
  type: "code",
  language,
  ...(title && { title }),
  text,
});

/** The gap that an error leaves. */
export function missed(name: string, error: string, evidence: Evidence[] = []): Missed {
  const [reason = "", ...more] = error.split("\n");
  return {
    subject: { name },
    reason,
    evidence: [...(more.length > 0 ? [codeEvidence(more.join("\n"))] : []), ...evidence],
  };
}
