import type { InstallLine } from "../../engine/project/install-line.ts";
import type { Project } from "../../engine/project/installed.ts";
import type { Member } from "../../engine/project/layout.ts";
import type { CompilerOptions } from "../../suite/conditions.ts";
import type { Cell } from "../../suite/plan/cells.ts";
import type { Pin, Pins } from "../../suite/plan/pins.ts";
import type { UpgradedCopy } from "./upgraded-copy.ts";

export interface ProjectCell extends Cell {
  /** The packages that differ from the project's. `compilerOptions`, likewise, holds only changes. */
  upgrades: Pins;
  /** In place of the project's own compilers. */
  compiler: Pin | undefined;
  /** Its packages are what this line installs, and `pins` are those that the line names. */
  installs?: { line: InstallLine; pins: Pins };
  /** More work for its copy. */
  alongside?(target: UpgradedCopy): Promise<void>;
}

export interface ProjectSetting {
  project: Project;
  members: Member[];
  tsconfig: string | undefined;
  defaultOptions: CompilerOptions;
  /** The deployment's. */
  variables: Record<string, string>;
  fallbackCompiler: Pin;
  /** What its code needs and its manifests do not name. */
  lent: Pins;
}
