// What a path stands for: a project, or loose code that becomes a suite of one fixture.

import { existsSync, realpathSync } from "node:fs";
import path from "node:path";
import { useNpmrcOf } from "../../../bin/lib/npmrc.js";
import { packageRoot } from "../../../bin/lib/package-root.js";
import type { Session } from "../../checks/cells/run.ts";
import { projectAt } from "../../engine/project/layout.ts";
import { forgetManifests } from "../../engine/project/manifests.ts";
import { isCode } from "../../suite/fixtures.ts";
import { UsageError } from "../../support/errors.ts";
import { isDirectory } from "../../support/files.ts";
import { isDeclaration } from "../../support/paths.ts";
import { fixtureInput, type Input, type InputOptions, withNamedPackages } from "./input.ts";
import { readLooseCode } from "./loose-code.ts";
import { loadProject } from "./project.ts";

export async function loadInput(given: string, options: InputOptions, session: Session): Promise<Input> {
  if (!existsSync(given)) throw new UsageError(`There is no file or folder at ${given}. Check the path.`);
  forgetManifests();
  const target = realpathSync.native(given);
  if (!isDirectory(target) && (!isCode(target) || isDeclaration(target))) {
    throw new UsageError(`${given} is not a source file. Name a .ts file, a repro folder or a project's folder.`);
  }
  // An .npmrc can name a program for npm to run.
  useNpmrcOf(session.executesNothing ? packageRoot : isDirectory(target) ? target : path.dirname(target));
  const { suite, selection, tsconfig, mentioned } = options;
  const { knownIssues } = suite;
  const project = projectAt(target);
  if (project) return { ...(await loadProject(project, options, session)), knownIssues };
  if (tsconfig) throw new UsageError("--tsconfig is for a project with a package.json. Use --flags or --set.");
  const own = withNamedPackages(readLooseCode(target, suite, session.executesNothing), selection, mentioned);
  return { ...fixtureInput(target, own, selection, session), knownIssues };
}
