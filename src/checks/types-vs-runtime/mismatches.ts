// Where the judges disagree on one schema.

import { describeDifference, findDifferences } from "../../engine/compilers/explain/differences.ts";
import { prettyShape } from "../../engine/compilers/explain/shape.ts";
import type { Diagnostic } from "../../model/report.ts";
import { uniqueBy } from "../../support/collections.ts";
import type { Evidence, Trial } from "./evidence.ts";
import { type Judge, type Rule, rules } from "./rules.ts";
import type { Sample } from "./samples.ts";
import { validatorCode } from "./validators.ts";

/** Each is the name of a passing test while nothing contradicts it. */
export const claims = {
  conversion: "the adapter converts the schema",
  type: "the static type is that of the validator",
  "type with the flag": "the static type is that of the validator under exactOptionalPropertyTypes",
  compiler: "convex-test accepts what the compiler does",
  library: "the validator accepts what the library does",
  argument: "a document and an argument are validated alike",
  "round trip": "a value comes back unchanged",
} as const;

export type Claim = keyof typeof claims;

export interface Mismatch {
  claim: Claim;
  /** The same for all mismatches that shrinking may put in place of each other. */
  key: string;
  sample?: Sample;
  /** Whether convex-test accepted the sample. */
  accepted?: boolean;
  detail: Pick<Diagnostic, "message" | "expected" | "actual" | "differences">;
}

export interface Assessment {
  mismatches: Mismatch[];
  rules: Rule[];
}

export function assess({ samples }: Trial, evidence: Evidence): Assessment {
  if ("thrown" in evidence) {
    return {
      mismatches: [{ claim: "conversion", key: "conversion", detail: { message: `It throws: ${evidence.thrown}` } }],
      rules: [],
    };
  }
  const { validator, runtime, compiler } = evidence;
  const mismatches: Mismatch[] = [];
  const applied = new Set<Rule>();

  const typeDifferences = compiler.map(({ real, inferred }) => findDifferences(real, inferred));
  // What is wrong without the flag is wrong with it too, and is one mismatch.
  const wrong = typeDifferences.findLastIndex((differences) => differences.length > 0);
  const [verdict, differences] = [compiler[wrong], typeDifferences[wrong]];
  if (verdict && differences) {
    const claim = verdict.flag ? "type with the flag" : "type";
    const types = { expected: prettyShape(verdict.real), actual: prettyShape(verdict.inferred), differences };
    mismatches.push({
      claim,
      key: claim,
      detail: { message: differences.map(describeDifference).join("\n"), ...types },
    });
  }

  samples.forEach((sample, index) => {
    const { document = null, argument = null, unchanged = true, library = null } = runtime[index] ?? {};
    const accepted = document === null;
    const verb = (accepts: boolean): string => (accepts ? "accepts" : "rejects");
    const add = (claim: Claim, message: string): void => {
      const context = `\nThe validator is ${validatorCode(validator)}${document ? `\nconvex-test says: ${document}` : ""}`;
      mismatches.push({ claim, key: `${claim} ${accepted}`, sample, accepted, detail: { message: message + context } });
    };
    const disagrees = (judge: Judge, judgeAccepts: boolean): boolean => {
      if (judgeAccepts === accepted) return false;
      const rule = rules.find(({ covers }) => covers({ judge, judgeAccepts, sample, validator }));
      if (rule) applied.add(rule);
      else add(judge, `convex-test ${verb(accepted)} ${sample.code}, and the ${judge} ${verb(judgeAccepts)} it.`);
      return !rule;
    };

    if (accepted !== (argument === null))
      add(
        "argument",
        `convex-test ${verb(accepted)} ${sample.code} as a document, and ${verb(!accepted)} it as an argument.`,
      );
    if (!unchanged) add("round trip", `${sample.code} comes back changed.`);
    // A wrong static type has its own mismatch, so then the real type stands in for it.
    const mockIsWrong = compiler.some(({ fits }, side) =>
      disagrees("compiler", fits[index]?.[typeDifferences[side]?.length ? 1 : 0] ?? accepted),
    );
    if (library !== null && !mockIsWrong) disagrees("library", library);
  });
  return { mismatches: uniqueBy(mismatches, ({ key }) => key), rules: [...applied] };
}
