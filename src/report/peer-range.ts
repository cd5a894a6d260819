import type { PeerRangeReport } from "../model/records/peer-range.ts";
import { exitCodes } from "../support/errors.ts";
import { formatJson } from "../support/files.ts";
import { count, listed, printable } from "../support/text.ts";
import type { Renderers } from "./outputs.ts";

export function peerRangeExitCode({ tried }: PeerRangeReport): number {
  if (tried.some(({ outcome }) => outcome === "bad")) return exitCodes.failed;
  return tried.some(({ outcome }) => outcome === "skip") ? exitCodes.couldNotRun : exitCodes.ok;
}

function renderPeerRange(report: PeerRangeReport): string {
  const { declared, reference, held, tried, alreadyFailing } = report;
  const words = { good: "holds", bad: "breaks", skip: "not judged" };
  const verdicts: Record<number, string> = {
    [exitCodes.ok]: "holds at both ends",
    [exitCodes.failed]: "is too wide",
    [exitCodes.couldNotRun]: "could not be judged at both ends",
  };
  const lines = [
    `Tried, against convex ${reference}:`,
    ...tried.map(
      ({ version, outcome, reason }) => `  ${version.padEnd(8)} ${words[outcome]}${reason ? `: ${reason}` : ""}`,
    ),
    ...(alreadyFailing.length > 0
      ? [`Not counted: ${count(alreadyFailing.length, "test")} failing there too: ${listed(alreadyFailing)}.`]
      : []),
    `The declared range ${declared} ${verdicts[peerRangeExitCode(report)]}. Seen to hold: ${held}`,
  ];
  return `\n${printable(lines.join("\n"))}\n`;
}

export const peerRangeRenderers: Renderers<PeerRangeReport> = { terminal: renderPeerRange, json: formatJson };
