// One published package, as something for `check` to run.

import type { Session } from "../../checks/cells/run.ts";
import { judgedOnAuthorsVersion } from "../../checks/dependents/authors-version.ts";
import { contemporariesOf } from "../../checks/dependents/contemporaries.ts";
import { ecosystemSuite, loadDependents } from "../../checks/dependents/suite.ts";
import type { TestReport } from "../../model/report.ts";
import { ecosystemProfile, publishedFolder } from "../../suite/dependents.ts";
import { parseSpec } from "../../suite/plan/specs.ts";
import { RunError } from "../../support/errors.ts";
import { fixtureInput, type Input, type InputOptions } from "./input.ts";

/** `given` is npm:NAME or npm:NAME@VERSION. */
export async function publishedInput(
  given: string,
  { suite, selection }: InputOptions,
  session: Session,
): Promise<Input> {
  const text = given.slice("npm:".length);
  const spec = parseSpec(text.lastIndexOf("@") > 0 ? text : `${text}@latest`);
  const dependents = await loadDependents(suite, [spec], undefined, session);
  const { fixture, reference } = dependents[0] ?? {};
  if (!fixture || !reference) throw new RunError(fixture?.problem ?? "");
  const overrides = { convex: [`${fixture.packages.convex}`], ...selection.overrides };
  const own = { ...selection, profile: ecosystemProfile, overrides };
  const published = ecosystemSuite(suite, dependents);
  // Its users meet all but its source and tests, which need a configuration that packages do not publish.
  const isAuthors = ({ id }: TestReport): boolean => !id.startsWith(`${publishedFolder}/`);
  const input = fixtureInput(given, published, own, session);
  return {
    ...input,
    async moreCells() {
      const isFree = !selection.overrides.convex && !selection.overrides["convex-test"];
      const earlier = isFree && (await contemporariesOf(spec.name, fixture, session.source));
      return earlier ? (await input.prepare({ ...own, overrides: { ...overrides, ...earlier } })).cells : [];
    },
    judge: (report) => judgedOnAuthorsVersion(report, { suite: published, selection: own }, session, isAuthors),
    peerRange: { declared: fixture.packages.convex ?? "*", reference },
  };
}
