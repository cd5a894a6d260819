// How the outcome of `generate` is presented.
import { type PushOutcome, pushRulesResult } from "../../checks/push/result.ts";
import { count } from "../../support/text.ts";
import type { Outcome } from "../deliver.ts";
import { counted } from "./answer.ts";

export interface Generation extends PushOutcome {
  /** What --check found. */
  stale: { file: string; patch: string }[];
  /** A line for each file that was written or removed. */
  written: string[];
  /** The command that writes what is stale. */
  remedy: string;
}

export function generationOutcome({ stale, written, remedy, ...push }: Generation): Outcome {
  const state = written.length > 0 ? "The generated code is written" : "The generated code is up to date";
  return {
    record: { formatVersion: 1 },
    results: [pushRulesResult(push, stale)],
    frame: ({ outcome, failing }) => ({
      answer: {
        passed: `${state}.`,
        incomplete: `Incomplete: ${state.toLowerCase()}, but not every push rule could be applied.`,
        failed:
          stale.length > 0
            ? `The generated code is out of date in ${count(stale.length, "file")}. To write it:`
            : `Failed: ${counted(failing)}. Nothing was written.`,
      }[outcome],
      isAnswerLast: true,
      extent: [
        ...written,
        push.leftOut.length > 0
          ? "Checked codegen."
          : "Checked codegen, and the push rules as the backend's source has them.",
      ],
      leftOut: [...push.leftOut, "Types, which `convex deploy` checks too. `review` checks them."],
      advice: stale.length > 0 ? [`  ${remedy}`] : [],
      root: ".",
    }),
  };
}
