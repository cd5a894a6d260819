import type { Option } from "commander";
import type { Session } from "../../checks/cells/run.ts";
import type { EcosystemSuite } from "../../checks/dependents/suite.ts";
import { ecosystemProfile, readDependents } from "../../suite/dependents.ts";
import { parseSpec } from "../../suite/plan/specs.ts";
import { findMatrixFile, loadSuite, type Suite } from "../../suite/suite.ts";
import { refuseStrayTests } from "../../suite/suite-folders.ts";
import { UsageError } from "../../support/errors.ts";
import { repeatable, type SelectionOptions } from "./options.ts";

export interface SuiteOptions extends SelectionOptions {
  dependent?: string[];
  knownIssues?: boolean;
}

export function dependentOption(): Option {
  return repeatable("--dependent <spec>", "a published package to run in place of the listed ones").implies({
    profile: ecosystemProfile,
  });
}

/** The suite's fixtures or, for the ecosystem profile, those derived from published packages. */
export async function suiteOf(
  options: SuiteOptions,
  session: Session,
  baseConvex?: string,
): Promise<Suite | EcosystemSuite> {
  const suite = loadSuite(findMatrixFile(options.config), { knownIssues: options.knownIssues });
  const named = (options.dependent ?? []).map(parseSpec);
  const isEcosystem = options.profile === ecosystemProfile;
  if (named.length > 0 && !isEcosystem)
    throw new UsageError(`--dependent is for --profile ${ecosystemProfile}. Remove one.`);
  if (!isEcosystem || (named.length === 0 && !readDependents(suite.root))) {
    refuseStrayTests(suite.root);
    return suite;
  }
  const { ecosystemSuite, loadDependents } = await import("../../checks/dependents/suite.ts");
  return ecosystemSuite(suite, await loadDependents(suite, named, baseConvex, session));
}
