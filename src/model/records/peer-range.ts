import type { Outcome } from "./bisect.ts";

export interface PeerRangeReport {
  formatVersion: 1;
  declared: string;
  /** The convex with which the others are compared. */
  reference: string;
  /** Between the oldest and the newest release that were seen to hold. */
  held: string;
  tried: { version: string; outcome: Outcome; reason?: string }[];
  /** The tests that fail on the reference, and so say nothing of the range. */
  alreadyFailing: string[];
  /** What was not checked, and why. */
  leftOut?: string[];
  /** What was to be checked, and was on no release. */
  unchecked?: string[];
}
