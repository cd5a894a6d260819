// One published package, as something for `check` to run.
import { ecosystemProfile } from "../config/dependents.ts";
import type { Session } from "../pipeline.ts";
import { parseSpec } from "../plan/specs.ts";
import { RunError } from "../support/errors.ts";
import { fixtureSubject, type Subject, type SubjectOptions } from "../user-code/subject.ts";
import { ecosystemSuite, loadDependents } from "./suite.ts";

/** `given` is npm:NAME or npm:NAME@VERSION. */
export async function publishedSubject(
  given: string,
  { suite, selection }: SubjectOptions,
  session: Session,
): Promise<Subject> {
  const text = given.slice("npm:".length);
  const dependents = await loadDependents(
    suite,
    [parseSpec(text.lastIndexOf("@") > 0 ? text : `${text}@latest`)],
    undefined,
    session,
  );
  const { fixture, reference } = dependents[0] ?? {};
  if (!fixture || !reference) throw new RunError(fixture?.problem ?? "");
  const overrides = { convex: [`${fixture.packages.convex}`], ...selection.overrides };
  const own = { ...selection, profile: ecosystemProfile, overrides };
  return {
    ...fixtureSubject(given, ecosystemSuite(suite, dependents), own, session),
    peerRange: { declared: fixture.packages.convex ?? "*", reference },
  };
}
