// How the searches through a package's releases are presented.
import semver from "semver";
import { bisectResult, peerRangeResult } from "../../checks/releases/result.ts";
import type { BisectReport } from "../../model/records/bisect.ts";
import type { PeerRangeReport } from "../../model/records/peer-range.ts";
import { count, listed } from "../../support/text.ts";
import type { Outcome } from "../deliver.ts";
import { list } from "../document.ts";
import { diagnosticsText } from "../evidence.ts";
import { resemblanceParts } from "./advice.ts";

/** They have no cells to explore. */
export const searchFormats = ["terminal", "json", "markdown", "junit", "github"];

export function peerRangeOutcome(report: PeerRangeReport): Outcome {
  const { declared, reference, held, tried, alreadyFailing } = report;
  const words = { good: "holds", bad: "breaks", skip: "not judged" };
  const answers = {
    passed: "holds at both ends",
    failed: "is too wide",
    incomplete: "could not be judged at both ends",
  };
  const lines = tried.map(({ version, outcome }) => `${version.padEnd(8)} ${words[outcome]}`);
  return {
    record: report,
    results: [peerRangeResult(report)],
    frame: ({ outcome }) => ({
      answer: `The declared range ${declared} ${answers[outcome]}. Seen to hold: ${held}`,
      isAnswerLast: true,
      leftOut: report.leftOut ?? [],
      before: { "peer-range": list(`Tried, against convex ${reference}`, lines) },
      extent: alreadyFailing[0]
        ? [
            `Not counted: ${count(alreadyFailing.length, "test")} failing on ${reference} too: ${listed(alreadyFailing)}.`,
          ]
        : [],
    }),
  };
}

export function bisectOutcome(report: BisectReport): Outcome {
  const { package: name, good, bad, skipped, typescript, flags, steps, warnings } = report;
  const [first, ...others] = report.failures;
  const setting = [`the ${report.lane} lane`, typescript && `TypeScript ${typescript}`, flags && `flags ${flags}`];
  const failure = [`${first?.id}\n${diagnosticsText(first?.diagnostics ?? [])}`];
  if (others.length > 0) failure.push(`and ${count(others.length, "more test")}`);
  const stepped = steps.flatMap(({ version, outcome, reason }) => (outcome === "skip" ? `${version}: ${reason}` : []));
  const [event, later] = semver.gt(bad, good) ? ["broke", bad] : ["was fixed", good];
  const alternatives = skipped.length > 0 ? `, or in one of ${skipped.join(", ")}, which could not be judged` : "";
  return {
    record: report,
    results: [bisectResult(report)],
    frame: () => ({
      answer: `It ${event} in ${later}${alternatives}.`,
      isAnswerLast: true,
      after: {
        bisect: [
          ...list(`The failure, in ${setting.filter(Boolean).join(", ")}`, failure),
          ...resemblanceParts(report.knownIssues ?? []),
          ...list("Stepped around", stepped),
        ],
      },
      extent: [`good: ${name}@${good}`, `bad:  ${name}@${bad}`],
      warnings,
    }),
  };
}
