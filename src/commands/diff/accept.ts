// Lets intended changes through, and writes the entries that would do so for the rest.
import { policyOf, resultsOf } from "../../checks/all.ts";
import { symptomsOf } from "../../checks/cells/known-issues.ts";
import { withOthers } from "../../model/finding.ts";
import type { Acceptance, Candidate, ExactChange, Report, TestReport } from "../../model/report.ts";
import { fails, verdictOf } from "../../model/verdict.ts";
import { groupsOf, type NonEmpty, remember, unique, uniqueBy } from "../../support/collections.ts";
import { hashData } from "../../support/hash.ts";
import { listed, matchesWildcard } from "../../support/text.ts";

export interface Conclusion {
  report: Report;
  /** For each entry: what of it was needed, tied to its before and after. Undefined if nothing was. */
  needed: (Acceptance | undefined)[];
  /** Entries, without a reason, for what still fails. */
  wanted: Acceptance[];
}

/** Gives the report of what was observed, under any accepted entries. */
export type Judge = (entries: Acceptance[]) => Conclusion;

export interface Acceptor {
  /** The reason, if an entry covers this regression. */
  reasonFor(test: string, failure: TestReport | undefined): string | undefined;
  /** Whether no entry covers a change. */
  isOpen(name: string, exact?: ExactChange, summary?: string): boolean;
  /** `report` holds what is open. */
  finish(
    report: Report,
  ): Omit<Conclusion, "report"> & Pick<Candidate, "accepted" | "acceptable"> & Pick<Report, "warnings">;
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

export function withOpen<T extends { changes: unknown[] }>(
  record: T,
  isOpen: (change: T["changes"][number]) => boolean,
): T {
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
    isOpen,
    finish(report) {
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
      const warnings = used.flatMap((entry) => {
        const took = (taken.get(entry) ?? [])
          .filter((item) => loose.has(item))
          .map(({ name, summary }) => `${name} (${summary})`);
        return took.length > 0
          ? `The accepted change "${entry.reason}" takes any change under its names, and took ${listed(took, 8)}. If that is what it means, tie it to that with --update.`
          : [];
      });
      return {
        accepted: used.map((entry) => ({ reason: entry.reason, items: itemsOf(entry) })),
        acceptable: [
          ...ofTests,
          ...(items.length > 0 ? [{ reason: "", changes: unique(items.map(({ name }) => name)) }] : []),
        ],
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

/** One report of several judges, of which the last may be that of apps. An entry has to match in only one. */
export function judgeTogether(judges: Judge[], entries: Acceptance[]): Conclusion {
  const parts = judges.map((judge) => judge(entries));
  const reports = parts.map(({ report }) => report);
  const needed = entries.map((_, index) => {
    const [first, ...others] = parts.flatMap((part) => part.needed[index] ?? []);
    const [changes, exact] = [
      [first, ...others].flatMap((each) => each?.changes ?? []),
      [first, ...others].flatMap((each) => each?.exact ?? []),
    ];
    return (
      first && {
        ...Object.assign({}, first, ...others),
        ...(changes.length > 0 && { changes }),
        ...(exact.length > 0 && { exact }),
      }
    );
  });
  const unused = entries.flatMap(({ reason }, index) =>
    needed[index] ? [] : `The accepted change "${reason}" matches nothing. Remove it.`,
  );
  const [first, ...others] = reports as NonEmpty<Report>;
  const [review, packages] = [reports.at(-1)?.review, others.filter(({ comparison }) => comparison)];
  const report: Report = {
    ...first,
    warnings: unique([...reports.flatMap(({ warnings }) => warnings), ...unused]).sort(),
    ...(review && { review }),
    ...(packages.length > 0 && { otherPackages: packages }),
    timing: { ...first.timing, seconds: reports.reduce((sum, { timing }) => sum + timing.seconds, 0) },
  };
  return { report, needed, wanted: parts.flatMap(({ wanted }) => wanted) };
}
