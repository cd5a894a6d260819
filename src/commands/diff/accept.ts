// Lets intended changes through, and writes the entries that would do so for the rest.

import { policyOf, resultsOf } from "../../checks/all.ts";
import { symptomsOf } from "../../checks/cells/known-issues.ts";
import { exportChangeName } from "../../checks/declarations/result.ts";
import { costChangeName, fixtureChangeName } from "../../checks/inferred-types/result.ts";
import type { Acceptance, Candidate, Report, TestReport } from "../../model/report.ts";
import { verdictOf } from "../../model/verdict.ts";
import { groupsOf, remember, unique } from "../../support/collections.ts";
import { matchesWildcard } from "../../support/text.ts";

export interface Acceptor {
  /** The reason, if an entry covers this regression. */
  reasonFor(test: string, failure: TestReport | undefined): string | undefined;
  /** The candidate without its accepted changes, and a warning for each entry that was not needed. */
  finish(
    candidate: Candidate,
    reportOf: (candidate: Candidate) => Report,
  ): { candidate: Candidate; warnings: string[] };
}

function covers(pattern: string, change: string): boolean {
  const [allowed, found] = [pattern, change].map((text) => /^(cost of .*): up to \+(\d+)%$/.exec(text));
  return allowed && found
    ? allowed[1] === found[1] && Number(found[2]) <= Number(allowed[2])
    : matchesWildcard(pattern, change);
}

export function createAcceptor(entries: Acceptance[]): Acceptor {
  const used = new Map<Acceptance, Set<string>>();
  const openTests = new Map<string, Set<string>>();
  const openChanges = new Set<string>();
  const use = (entry: Acceptance, item: string): unknown => remember(used, entry, () => new Set()).add(item);

  function isOpen(change: string): boolean {
    const entry = entries.find(({ changes = [] }) => changes.some((pattern) => covers(pattern, change)));
    if (entry) use(entry, change);
    else openChanges.add(change);
    return !entry;
  }

  return {
    reasonFor(test, failure) {
      const own = entries.filter(({ tests = [] }) => tests.some((pattern) => matchesWildcard(pattern, test)));
      const symptoms = failure?.diagnostics.flatMap(symptomsOf) ?? ["It no longer runs."];
      const covering = symptoms.map((symptom) =>
        own.find(({ errors = [] }) => errors.some((pin) => matchesWildcard(pin, symptom))),
      );
      const open = symptoms.filter((_, index) => !covering[index]);
      for (const symptom of open) remember(openTests, test, () => new Set()).add(symptom);
      for (const entry of covering) if (entry) use(entry, open.length > 0 ? `${test} (in part)` : test);
      return open.length > 0 ? undefined : covering[0]?.reason;
    },
    finish(whole, reportOf) {
      const { typeChanges, pushChanges = [], exportChanges, costs } = whole;
      const rest = {
        typeChanges: typeChanges.filter((change) => isOpen(fixtureChangeName("type", change))),
        pushChanges: pushChanges.filter((change) => isOpen(fixtureChangeName("push", change))),
        exportChanges: exportChanges
          .map(({ entryPoint, added, removed }) => ({
            entryPoint,
            added: added.filter((name) => isOpen(exportChangeName(entryPoint, "gains", name))),
            removed: removed.filter((name) => isOpen(exportChangeName(entryPoint, "loses", name))),
          }))
          .filter(({ added, removed }) => added.length + removed.length > 0),
        surfaces: whole.surfaces?.map((each) => ({
          ...each,
          changes: each.changes.filter(({ name }) => isOpen(name)),
        })),
        behaviours: whole.behaviours?.map((behaviour) => ({
          ...behaviour,
          differences: behaviour.differences.filter(({ name, kind }) => kind !== "difference" || isOpen(name)),
        })),
        costs: costs.map((cost) => ({ ...cost, overBudget: cost.overBudget && isOpen(costChangeName(cost)) })),
      };
      const report = reportOf({ ...whole, ...rest });
      const failing = new Set(verdictOf(resultsOf(report), policyOf(report)).failing.map(({ accept }) => accept));
      const changes = [...openChanges].filter((name) => failing.has(name));
      const acceptable = [
        ...groupsOf([...openTests], ([, errors]) => [...errors].sort().join("\n")).map((group) => ({
          reason: "",
          tests: group.map(([test]) => test).sort(),
          errors: [...group[0][1]].sort(),
        })),
        ...(changes.length > 0 ? [{ reason: "", changes }] : []),
      ];
      const accepted = [...used].map(([{ reason }, items]) => ({ reason, items: [...items].sort() }));
      const unused = unique(entries.filter((entry) => !used.has(entry)).map(({ reason }) => reason));
      return {
        candidate: { ...whole, ...rest, accepted, acceptable },
        warnings: unused.map((reason) => `The accepted change "${reason}" matches nothing. Remove it.`),
      };
    },
  };
}
