// Remembers what a run reads, so that --watch follows exactly those files: imports, configuration and candidates.
import { statSync } from "node:fs";

/** Describes the present state of one input. */
type Probe = () => string;

export type Inputs = Map<string, { path: string; probe: Probe; seen: string }>;

let recording: Inputs | undefined;

/** Starts a new record. Without one, `noteInput` costs nothing. */
export function recordInputs(): Inputs {
  recording = new Map();
  return recording;
}

/** Call it before reading, so that an edit during the run counts as a change. */
export function noteInput(kind: string, path: string, probe: Probe): void {
  const key = `${kind} ${path}`;
  if (recording && !recording.has(key)) recording.set(key, { path, probe, seen: stateOf(probe) });
}

export function stateOf(probe: Probe): string {
  try {
    return probe();
  } catch {
    return "missing";
  }
}

export function fileStamp(file: string): string {
  const { ino, size, mtimeMs, ctimeMs } = statSync(file);
  return `${ino} ${size} ${mtimeMs} ${ctimeMs}`;
}
