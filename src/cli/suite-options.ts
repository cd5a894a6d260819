import type { Option } from "commander";
import { ecosystemProfile, readDependents } from "../config/dependents.ts";
import { findMatrixFile, loadSuite, type Suite } from "../config/suite.ts";
import { refuseStrayTests } from "../config/suite-folders.ts";
import type { EcosystemSuite } from "../ecosystem/suite.ts";
import type { Session } from "../pipeline.ts";
import { parseSpec } from "../plan/specs.ts";
import { UsageError } from "../support/errors.ts";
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
  const { ecosystemSuite, loadDependents } = await import("../ecosystem/suite.ts");
  return ecosystemSuite(suite, await loadDependents(suite, named, baseConvex, session));
}
