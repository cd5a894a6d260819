import type { LimitFunction } from "p-limit";
import type { Localizer } from "../../engine/localize.ts";
import type { Copy, Project } from "../../engine/project/installed.ts";
import type { Member } from "../../engine/project/layout.ts";
import type { Runner } from "../cells/run-cells.ts";

/** A copy of a project with some packages changed, ready for its tools. */
export interface UpgradedCopy {
  project: Project;
  copy: Copy;
  /** The members to check. */
  members: Member[];
  /** An empty folder beside the copy. */
  home: string;
  runner: Runner;
  onCore: LimitFunction;
  /** Names files from the folder that the user gave. */
  local: Localizer;
}

/** What it takes to start a tool. Only Bun has to be fetched for the project. */
export type ToolTarget = Omit<UpgradedCopy, "project" | "members"> & { project?: Project };
