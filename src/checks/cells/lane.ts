import type { Shape } from "../../engine/compilers/explain/shape.ts";
import type { OutlinedFixture } from "../../engine/outlines.ts";
import type { InstallLine } from "../../engine/project/install-line.ts";
import type { Refusal } from "../../engine/project/peers.ts";
import type { CellReport, ConstructRow, Diagnostic } from "../../model/report.ts";
import type { Cell } from "../../suite/plan/cells.ts";
import type { FileTree } from "../../support/files.ts";
import type { Pushed } from "../push/push.ts";

/** A test's outcome before known issues are applied. */
export interface TestResult {
  id: string;
  kind?: "file" | "finding";
  status: "pass" | "fail" | "skip" | "error";
  reason?: string;
  diagnostics: Diagnostic[];
  output?: string;
  repro?: FileTree;
}

/** What a fixture's code means to one compiler, whatever its tests assert. */
export interface Inspection {
  /** The resolved type of each document, and of each function's arguments and result. */
  types: Record<string, Shape>;
  instantiations: number;
}

export interface Installation {
  /** It resolved, and a clean install followed. */
  line?: InstallLine;
  /** Why it did not: the package manager refuses it, or could not be asked. The packages were then put in place by hand. */
  conflict?: string;
  error?: string;
  refusals: Refusal[];
  engines: string[];
}

export interface CellResult {
  tests: TestResult[];
  /** Why the cell could not run. */
  error?: string | undefined;
  /** Why there was nothing to run, where that shows only on trying. */
  skip?: string;
  /** What it was to check, and did not. */
  gaps?: string[] | undefined;
  scope?: Omit<NonNullable<CellReport["scope"]>, "gaps" | "isIncomplete">;
  warnings?: string[];
  doubts?: Diagnostic[];
  /** For a project: how its packages were upgraded, and by functions folder what it pushes, if that has components. */
  installation?: Installation;
  pushes?: Record<string, Pushed>;
  constructs?: ConstructRow[];
  inspection?: Inspection;
  /** By file below node_modules: the offset at which each function ends that a test executed. */
  executed?: Record<string, number[]>;
  /** A file that does not load, or in which no test runs, records nothing. */
  isAllRecorded?: boolean;
  /** Of all that codegen gave the cell. */
  generatedDigest?: string;
  /** Every file that the compiler read, if the lane can tell. Not stored. */
  filesRead?: string[] | undefined;
}

export interface StagedCell {
  cell: Cell;
  fixture: OutlinedFixture;
  /** The fixture's folder in the stage. */
  dir: string;
  generated: FileTree;
}

/** Cells of one lane, package set, tool and flag set, which one process can run together. */
export interface Batch {
  cells: StagedCell[];
  stage: string;
  /** Where the lane's tool is installed. */
  toolDir: string;
  isolate: boolean;
  /** Sends a request to a worker running the given module. Requests share one only within a `scope`: by default, the tool. */
  ask<Request, Response>(workerModule: string, request: Request, scope?: string): Promise<Response>;
}

/** Returns a result for each cell, in order. Throws if the process failed, whichever cell caused it. */
export type Lane = (batch: Batch) => Promise<CellResult[]>;
