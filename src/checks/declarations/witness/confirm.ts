// Tries candidates in rounds, until each change has code that it alone breaks.
import type { Audience, UnusualUse } from "../../../model/records/declarations.ts";
import { unique } from "../../../support/collections.ts";
import type { FileTree } from "../../../support/files.ts";
import { rootCause } from "../../cells/same-failure.ts";
import type { Change } from "../changes.ts";
import { judgeOn } from "./compile.ts";
import { exampleCandidates } from "./examples.ts";
import { tellingAttempt } from "./generics.ts";
import { patiently } from "./patience.ts";
import { candidatesWithoutRoot } from "./plain.ts";
import { candidatesFrom, rootsOf } from "./roots.ts";
import type { Candidate } from "./search.ts";
import { type Failing, shrink } from "./shrink.ts";
import { createTarget, type Target } from "./target.ts";
import type { Vocabulary } from "./vocabulary.ts";

export interface Confirmed extends Failing {
  /** The first is the one that the code shows. */
  hits: Audience[];
  unusual: UnusualUse | undefined;
}

interface Round {
  /** How many exports that lead to the change are tried, and with how many sets of type arguments. */
  roots: number;
  attempts: number;
  from?: number;
  /** A new member that a mock has shown is soon shown to break anything else that it does. */
  isLate?: true;
  takesExamples?: true;
}

const quick = { roots: 2, attempts: 2 };
const wider = { roots: 6, attempts: 6 };
const telling: Round = { roots: 6, attempts: 8, from: tellingAttempt, isLate: true };
const rounds = {
  full: [quick, wider, { roots: 3, attempts: 40, isLate: true }, { roots: 24, attempts: 3, isLate: true }],
  telling: [
    telling,
    { ...telling, roots: 24, attempts: 3 },
    { roots: 0, attempts: 0, isLate: true, takesExamples: true },
  ],
  brief: [quick, wider],
  "brief and telling": [quick, wider, telling],
} satisfies Record<string, Round[]>;
const maxCandidatesInRound = 120;
/** How many changes share a program. */
const batchSize = 12;

/** Those who merely use a package come first, since they are the most. */
const ranks: Record<Audience, number> = {
  imports: 0,
  calls: 0,
  reads: 0,
  builds: 0,
  names: 0,
  assigns: 1,
  passes: 1,
  writes: 2,
  implements: 2,
  extends: 3,
  infers: 4,
};

/** The head's file with this one change taken back. */
function reverted({ nodes, headBody }: Change): FileTree | undefined {
  const file = (nodes.head[0] ?? headBody)?.getSourceFile();
  if (!file || nodes.head.some((node) => node.getSourceFile() !== file)) return undefined;
  const old = nodes.base.map((node) => node.getText()).join("\n");
  // What changed is then outside these nodes, as `let` is.
  if (old === nodes.head.map((node) => node.getText()).join("\n")) return undefined;
  const spans = nodes.head.map((node) => [node.getStart(), node.end] as const).sort(([a], [b]) => b - a);
  const end = (headBody?.end ?? 0) - 1;
  if (spans.length === 0) return { [file.fileName]: `${file.text.slice(0, end)}\n${old}\n${file.text.slice(end)}` };
  return {
    [file.fileName]: spans.reduce(
      (text, [start, stop], index) => text.slice(0, start) + (index === 0 ? old : "") + text.slice(stop),
      file.text,
    ),
  };
}

export interface Effort {
  depth: keyof typeof rounds;
  /** Leaves out holding one type against another, which is what costs the compiler most. */
  isWary: boolean;
  isOverdue(): boolean;
  /** It may be called again for a change, with ordinary code in the place of unusual. */
  onFound(change: Change, witness: Confirmed): void;
  /** From an earlier search. */
  hasWitness(change: Change): boolean;
  /** Asked before each long round, of each change that has no witness. */
  isSettled(change: Change): boolean;
}

export function findWitnesses(vocabulary: Vocabulary, wanted: Change[], all: Change[], effort: Effort): void {
  const { depth, isWary, isOverdue, onFound, isSettled } = effort;
  const { base, head } = vocabulary.surfaces;
  const found = new Map<Change, Confirmed>();
  const isShown = (change: Change): boolean => found.has(change) || effort.hasWitness(change);
  let orphan: [Change, Confirmed] | undefined;
  const targets = wanted.map((change) => createTarget(change, all, vocabulary));
  const tried = new Map(targets.map((target) => [target, new Set<string>()]));
  const hasRivals = all.filter(({ isRewording }) => !isRewording).length > 1;

  function candidatesOf(target: Target, { roots, attempts, from = 0 }: Round): Candidate[] {
    const seen = tried.get(target) as Set<string>;
    const isNew = (key: string): boolean => !seen.has(key) && Boolean(seen.add(key));
    const candidates = isNew("without a root") ? candidatesWithoutRoot(vocabulary, target) : [];
    for (let attempt = from; attempt < from + attempts; attempt++) {
      for (const [index, root] of rootsOf(vocabulary, target).slice(0, roots).entries()) {
        if (candidates.length < maxCandidatesInRound && !isOverdue() && isNew(`${index} ${attempt}`))
          candidates.push(
            ...patiently(() => candidatesFrom(vocabulary, target, root, attempt, isWary)).filter(({ code }) =>
              isNew(code),
            ),
          );
      }
    }
    return candidates.sort(
      (a, b) => Number(!b.unusual) - Number(!a.unusual) || ranks[a.hits] - ranks[b.hits] || a.cost - b.cost,
    );
  }

  function tryOn(open: Target[], round: Round, examples: Candidate[]): void {
    // Where an unusual witness is known, only an ordinary one is news.
    const candidates = open.map((target) =>
      [...candidatesOf(target, round), ...examples].filter(({ unusual }) => !unusual || !isShown(target.change)),
    );
    const codes = unique(candidates.flat().map(({ code }) => code));
    const [onBase, onHead] = [judgeOn(base, codes), judgeOn(head, codes)];
    const breaks = (code: string): boolean =>
      !isOverdue() && onHead.errors(code).length > 0 && onBase.errors(code).length === 0;
    const news = open.flatMap(({ change }, index): [Change, Confirmed][] => {
      const own = candidates[index] ?? [];
      const edits = hasRivals ? reverted(change) : undefined;
      const onReverted =
        edits &&
        judgeOn(
          head,
          own.map(({ code }) => code),
          edits,
        );
      // Code that fails just the same without this change is a witness to another one.
      const shows = ({ code }: Candidate): boolean =>
        breaks(code) && onReverted?.errors(code).map(rootCause).join() !== onHead.errors(code).map(rootCause).join();
      const confirmed = [...Map.groupBy(own, ({ hits }) => hits).values()].flatMap((same) => same.find(shows) ?? []);
      const [best] = confirmed.sort((a, b) => own.indexOf(a) - own.indexOf(b));
      const witness = ({ code, unusual }: Candidate, all: Candidate[]): Confirmed => ({
        code,
        unusual,
        hits: all
          .filter((each) => unusual || !each.unusual)
          .map(({ hits }) => hits)
          .filter((hits, place) => place === 0 || hits !== "infers"),
        error: onHead.errors(code)[0] ?? "",
        place: onHead.place(code),
      });
      const unclaimed = best || orphan ? undefined : own.find(({ code }) => breaks(code));
      if (unclaimed) orphan = [change, witness(unclaimed, [unclaimed])];
      return best ? [[change, witness(best, confirmed)]] : [];
    });
    shrink(
      news.map(([, witness]) => witness),
      vocabulary.surfaces,
    );
    for (const [change, witness] of news) onFound(change, found.set(change, witness).get(change) as Confirmed);
  }

  for (const round of rounds[depth] as Round[]) {
    // What looks harmless gets one round, since a signature can be harmless alone and not beside its relatives.
    const open = targets.filter(
      ({ change }) =>
        (!found.has(change) || found.get(change)?.unusual) &&
        (round === quick || change.edits.some((each) => !each.isHarmless)) &&
        (!round.isLate || (isShown(change) ? change.nodes.base.length > 0 : !isSettled(change))),
    );
    const examples = round.takesExamples && open.length > 0 && !isOverdue() ? exampleCandidates(vocabulary, open) : [];
    for (let start = 0; start < open.length && !isOverdue(); start += batchSize)
      tryOn(open.slice(start, start + batchSize), round, examples);
  }
  // Two changes may each be enough to break the same code.
  if (found.size === 0 && depth === "full" && orphan && !all.some(({ lost }) => lost)) onFound(...orphan);
}
