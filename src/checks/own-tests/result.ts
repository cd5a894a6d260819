import { type Found, missed, type Result, resultOf } from "../../model/finding.ts";
import type { OwnTestsReport } from "../../model/records/own-tests.ts";
import type { ExactChange } from "../../model/report.ts";
import { fileOfTestId } from "../../suite/known-issues.ts";
import { linesOf, listed, truncated } from "../../support/text.ts";

type Failure = OwnTestsReport["changes"][number];

const summaryOf = ({ diagnostics: [first] }: Failure): string => truncated(linesOf(first?.message ?? "")[0] ?? "", 200);

export const pinOfFailure = (failure: Failure): ExactChange => ({
  name: failure.name,
  base: null,
  head: summaryOf(failure),
});

function findingOf(failure: Failure): Found {
  const { name, diagnostics, internals, addition } = failure;
  const inner =
    internals.length > 0 ? `It imports ${listed(internals.map((each) => `\`${each}\``))}, which users cannot.` : "";
  return {
    kind: addition ? "exact-assertion" : inner ? "own-internal-test-fails" : "own-test-fails",
    subject: { name },
    summary: addition ?? summaryOf(failure),
    accept: name,
    cause: addition ?? fileOfTestId(name),
    evidence: [
      { type: "text", text: `The base has this test, and passes it. ${inner}`.trim() },
      { type: "diagnostics", diagnostics },
    ],
  };
}

/** Where no test runs on either side, the check does not apply. */
export function ownTestsResults(report: OwnTestsReport | undefined): Result[] {
  if (!report || report.tests + report.changes.length + report.errors.length === 0) return [];
  const { package: name, tests, changes, accepted, errors } = report;
  return [
    resultOf("own tests", {
      title: `The base's own tests of ${name}, on the head`,
      accepted,
      checked: { test: Math.max(tests, changes.length) },
      findings: changes.map(findingOf),
      gaps: errors.map((error) => missed(name, `The base's own tests of ${name}. ${error}`)),
    }),
  ];
}
