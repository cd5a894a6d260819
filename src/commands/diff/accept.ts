// Lets intended changes through, and writes the entries that would do so for the rest.
import { policyOf, resultsOf } from "../../checks/all.ts";
import { pinOfDifference } from "../../checks/behaviour/result.ts";
import { symptomsOf } from "../../checks/cells/known-issues.ts";
import { exportChangeName } from "../../checks/declarations/result.ts";
import { costChangeName, fixtureChangeName } from "../../checks/inferred-types/result.ts";
import { pinOfFailure } from "../../checks/own-tests/result.ts";
import { withOthers } from "../../model/finding.ts";
import type { Acceptance, Candidate, ExactChange, Report, TestReport } from "../../model/report.ts";
import { fails, verdictOf } from "../../model/verdict.ts";
import { groupsOf, remember, unique, uniqueBy } from "../../support/collections.ts";
import { hashData } from "../../support/hash.ts";
import { listed, matchesWildcard } from "../../support/text.ts";

export interface Accepted {
  candidate: Candidate;
  warnings: string[];
  /** For each entry: what of it was needed, tied to its before and after. Undefined if nothing was. */
  needed: (Acceptance | undefined)[];
  /** Entries, without a reason, for what still fails. */
  wanted: Acceptance[];
}

export interface Acceptor {
  /** The reason, if an entry covers this regression. */
  reasonFor(test: string, failure: TestReport | undefined): string | undefined;
  finish(candidate: Candidate, reportOf: (candidate: Candidate) => Report): Accepted;
}

function covers(pattern: string, change: string): boolean {
  const [allowed, found] = [pattern, change].map((text) => /^(cost of .*): up to \+(\d+)%$/.exec(text));
  return allowed && found
    ? allowed[1] === found[1] && Number(found[2]) <= Number(allowed[2])
    : matchesWildcard(pattern, change);
}

/** `exact` is for a name that says nothing of before and after. */
interface Item {
  name: string;
  exact?: ExactChange | undefined;
  summary?: string | undefined;
}

function entryOf(reason: string, items: Item[]): Acceptance {
  const changes = unique(items.flatMap(({ name, exact }) => (exact ? [] : name)));
  const exact = uniqueBy(
    items.flatMap((item) => item.exact ?? []),
    hashData,
  );
  return { reason, ...(changes.length > 0 && { changes }), ...(exact.length > 0 && { exact }) };
}

function withOpen<T extends { changes: unknown[] }>(record: T, isOpen: (change: T["changes"][number]) => boolean): T {
  const changes = record.changes.filter(isOpen);
  const accepted = record.changes.length - changes.length;
  return { ...record, changes, ...(accepted > 0 && { accepted }) };
}

export function createAcceptor(entries: Acceptance[]): Acceptor {
  const taken = new Map<Acceptance, Item[]>();
  const tests = new Map<Acceptance, Set<string>>();
  const openTests = new Map<string, Set<string>>();
  const open: Item[] = [];
  const loose = new Set<Item>();

  function isOpen(name: string, exact?: ExactChange, summary?: string): boolean {
    const item = { name, exact, summary };
    const tied = exact && entries.find((entry) => entry.exact?.some((each) => hashData(each) === hashData(exact)));
    const entry = tied ?? entries.find(({ changes = [] }) => changes.some((pattern) => covers(pattern, name)));
    (entry ? remember(taken, entry, () => []) : open).push(item);
    if (entry && exact && !tied) loose.add(item);
    return !entry;
  }

  return {
    reasonFor(test, failure) {
      const own = entries.filter(({ tests = [] }) => tests.some((pattern) => matchesWildcard(pattern, test)));
      const symptoms = failure?.diagnostics.flatMap(symptomsOf) ?? ["It no longer runs."];
      const covering = symptoms.map((symptom) =>
        own.find(({ errors = [] }) => errors.some((pin) => matchesWildcard(pin, symptom))),
      );
      const left = symptoms.filter((_, index) => !covering[index]);
      for (const symptom of left) remember(openTests, test, () => new Set()).add(symptom);
      for (const entry of covering)
        if (entry) remember(tests, entry, () => new Set()).add(left.length > 0 ? `${test} (in part)` : test);
      return left.length > 0 ? undefined : covering[0]?.reason;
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
        surfaces: whole.surfaces?.map((surface) =>
          withOpen(surface, ({ name, base, head, summary }) =>
            isOpen(name, /^\S+ (loses|gains) /.test(name) ? undefined : { name, base, head }, summary),
          ),
        ),
        loadings: whole.loadings?.map((loading) =>
          withOpen(loading, ({ name, base = null, head, summary }) =>
            isOpen(name, head === undefined ? undefined : { name, base, head }, summary),
          ),
        ),
        ownTests: whole.ownTests && withOpen(whole.ownTests, (each) => isOpen(each.name, pinOfFailure(each))),
        behaviours: whole.behaviours?.map((behaviour) => ({
          ...behaviour,
          differences: behaviour.differences.filter(
            (each) => each.kind !== "difference" || isOpen(each.name, pinOfDifference(each), each.change),
          ),
        })),
        costs: costs.map((cost) => ({ ...cost, overBudget: cost.overBudget && isOpen(costChangeName(cost)) })),
      };
      const report = reportOf({ ...whole, ...rest });
      const policy = policyOf(report);
      // What leads a failing finding goes with it, so that it does not come back as a warning.
      const failing = verdictOf(resultsOf(report), policy).failing.flatMap((each) => [
        each,
        ...withOthers(each).filter((one) => fails(one, policy)),
      ]);
      const names = new Set(failing.map(({ accept, subject }) => accept ?? subject.name));
      const items = open.filter(({ name }) => names.has(name));
      const ofTests = groupsOf(
        [...openTests].filter(([test]) => names.has(test)),
        ([, errors]) => [...errors].sort().join("\n"),
      ).map((group) => ({
        reason: "",
        tests: group.map(([test]) => test).sort(),
        errors: [...group[0][1]].sort(),
      }));
      const itemsOf = (entry: Acceptance): string[] =>
        unique([...(tests.get(entry) ?? []), ...(taken.get(entry) ?? []).map(({ name }) => name)]).sort();
      const used = entries.filter((entry) => itemsOf(entry).length > 0);
      const warnings = entries.flatMap((entry) => {
        if (!used.includes(entry)) return `The accepted change "${entry.reason}" matches nothing. Remove it.`;
        const took = (taken.get(entry) ?? [])
          .filter((item) => loose.has(item))
          .map(({ name, summary }) => `${name} (${summary})`);
        return took.length > 0
          ? `The accepted change "${entry.reason}" takes any change under its names, and took ${listed(took, 8)}. If that is what it means, tie it to that with --update.`
          : [];
      });
      return {
        candidate: {
          ...whole,
          ...rest,
          accepted: used.map((entry) => ({ reason: entry.reason, items: itemsOf(entry) })),
          acceptable: [
            ...ofTests,
            ...(items.length > 0 ? [{ reason: "", changes: unique(items.map(({ name }) => name)) }] : []),
          ],
        },
        warnings: unique(warnings),
        needed: entries.map((entry) =>
          used.includes(entry)
            ? {
                ...entryOf(entry.reason, taken.get(entry) ?? []),
                ...(tests.has(entry) && { tests: entry.tests, errors: entry.errors }),
              }
            : undefined,
        ),
        wanted: [...(items.length > 0 ? [entryOf("", items)] : []), ...ofTests],
      };
    },
  };
}
