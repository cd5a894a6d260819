// Disagreements that lie in the nature of the judges, and are no one's defect.
import type { Sample } from "./samples.ts";
import { type BuiltValidator, containsKind } from "./validators.ts";

/** Who is asked besides convex-test. */
export type Judge = "compiler" | "library";

export interface Disagreement {
  judge: Judge;
  judgeAccepts: boolean;
  sample: Sample;
  validator: BuiltValidator;
}

export interface Rule {
  name: string;
  reason: string;
  covers(disagreement: Disagreement): boolean;
}

const isWithin = ({ sample }: Disagreement, ...kinds: string[]): boolean =>
  (sample.within ?? []).some((kind) => kinds.includes(kind));
const tuples = ["tuple", "tupleWithRest"];

export const rules: Rule[] = [
  {
    name: "int64 range",
    reason: "a bigint has no bounds, and Convex stores 64 bits",
    covers: ({ judgeAccepts, sample }) => judgeAccepts && sample.miss === "int64 range",
  },
  {
    name: "extra fields",
    reason:
      "TypeScript allows fields that a type does not list, and schema libraries strip them, while Convex rejects them",
    // Under a union, a value of one member is a value of a smaller member with extra fields.
    covers: (each) =>
      each.judgeAccepts &&
      (each.sample.miss === "extra field" || (isWithin(each, "union", ...tuples) && objectsInUnion(each.validator))),
  },
  {
    name: "undefined fields",
    reason: "Convex drops a field that holds undefined before it validates",
    covers: ({ judgeAccepts, sample }) => !judgeAccepts && sample.miss === "undefined field",
  },
  {
    name: "refinements",
    reason: "a refinement is narrower than the validator that stands for it",
    covers: ({ judge, judgeAccepts, sample }) =>
      judge === "library" && !judgeAccepts && (sample.miss === "refinement" || sample.nearRefinement === true),
  },
  {
    name: "tuples",
    reason: "Convex has no tuples, and an array admits any length and order",
    covers: (each) =>
      each.judge === "library" && !each.judgeAccepts && (each.sample.miss === "length" || isWithin(each, ...tuples)),
  },
  {
    name: "ids",
    reason: "to a schema library an id is any string, and only Convex knows its table",
    covers: ({ judge, judgeAccepts, sample, validator }) =>
      judge === "library" &&
      judgeAccepts &&
      sample.miss !== undefined &&
      containsKind(validator, "id") &&
      (sample.code.includes('ids["others"]') || (sample.within ?? []).includes("union")),
  },
  {
    name: "widening to any",
    reason: "where no validator expresses a schema, the adapter uses v.any() and leaves the check to the library",
    covers: ({ judge, judgeAccepts, validator }) =>
      judge === "library" && !judgeAccepts && containsKind(validator, "any"),
  },
];

function objectsInUnion({ kind, parts }: BuiltValidator): boolean {
  return kind === "union" ? parts.some((part) => containsKind(part, "object")) : parts.some(objectsInUnion);
}
