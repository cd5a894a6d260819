// Has the compiler judge candidates, on one side at a time: two copies of a package are not assignable to each other.
import ts from "typescript";
import type { Audience, UnusualUse } from "../../../model/records/declarations.ts";
import { remember, unique } from "../../../support/collections.ts";
import type { FileTree } from "../../../support/files.ts";
import { rootCause } from "../../cells/same-failure.ts";
import type { Change } from "../changes.ts";
import type { Surface } from "../read.ts";
import { candidatesForLoss, candidatesFrom, rootsOf } from "./roots.ts";
import type { Candidate } from "./search.ts";
import { createTarget, type Target } from "./target.ts";
import type { Vocabulary } from "./vocabulary.ts";

export interface Confirmed {
  code: string;
  /** The first is the one that the code shows. */
  hits: Audience[];
  error: string;
  unusual: UnusualUse | undefined;
}

/** Each round tries more exports and more type arguments on what is still without a witness. */
const rounds = [
  { roots: 2, attempts: 2 },
  { roots: 6, attempts: 6 },
  { roots: 3, attempts: 40 },
  { roots: 24, attempts: 3 },
];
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

type Judge = (code: string) => string[];

/** The errors of each piece of code, found on demand. */
function judgeOn({ side }: Surface, codes: string[], edits?: FileTree): Judge {
  const fileOf = (code: string): string => side.fileOf(`witness-${codes.indexOf(code)}`);
  let program: ts.Program | undefined;
  const errors = new Map<string, string[]>();
  return (code) =>
    remember(errors, code, () => {
      program ??= side.compile(Object.fromEntries(codes.map((each) => [fileOf(each), each])), edits);
      const file = program.getSourceFile(fileOf(code));
      return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map((each) =>
        `TS${each.code}: ${ts.flattenDiagnosticMessageText(each.messageText, "\n")}`.replaceAll(
          `${side.dir}/node_modules/`,
          "",
        ),
      );
    });
}

/** The head's file with this one change taken back. */
function reverted({ nodes, headBody }: Change): FileTree | undefined {
  const file = (nodes.head[0] ?? headBody)?.getSourceFile();
  if (!file || nodes.head.some((node) => node.getSourceFile() !== file)) return undefined;
  const old = nodes.base.map((node) => node.getText()).join("\n");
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
  /** Leaves out the longest rounds. */
  isBrief: boolean;
  isOverdue(): boolean;
}

export function findWitnesses(
  vocabulary: Vocabulary,
  wanted: Change[],
  all: Change[],
  { isBrief, isOverdue }: Effort,
): Map<Change, Confirmed> {
  const { base, head } = vocabulary.surfaces;
  const found = new Map<Change, Confirmed>();
  let orphan: [Change, Confirmed] | undefined;
  const targets = wanted.map((change) => createTarget(change, all, vocabulary));
  const tried = new Map(targets.map((target) => [target, new Set<string>()]));
  const hasRivals = all.filter(({ isRewording }) => !isRewording).length > 1;

  function candidatesOf(target: Target, { roots, attempts }: (typeof rounds)[number]): Candidate[] {
    const seen = tried.get(target) as Set<string>;
    const isNew = (key: string): boolean => !seen.has(key) && Boolean(seen.add(key));
    const { lost } = target.change;
    const candidates = lost ? candidatesForLoss(vocabulary, lost).filter(({ code }) => isNew(code)) : [];
    for (let attempt = 0; attempt < attempts; attempt++) {
      for (const [index, root] of rootsOf(vocabulary, target).slice(0, roots).entries()) {
        if (candidates.length < maxCandidatesInRound && isNew(`${index} ${attempt}`))
          candidates.push(...candidatesFrom(vocabulary, target, root, attempt).filter(({ code }) => isNew(code)));
      }
    }
    return candidates.sort(
      (a, b) => Number(!b.unusual) - Number(!a.unusual) || ranks[a.hits] - ranks[b.hits] || a.cost - b.cost,
    );
  }

  function tryOn(open: Target[], round: (typeof rounds)[number]): void {
    const candidates = open.map((target) => candidatesOf(target, round));
    const codes = unique(candidates.flat().map(({ code }) => code));
    const [onBase, onHead] = [judgeOn(base, codes), judgeOn(head, codes)];
    open.forEach(({ change }, index) => {
      // Where an unusual witness is known, only an ordinary one is news.
      const own = (candidates[index] ?? []).filter(({ unusual }) => !unusual || !found.has(change));
      const edits = hasRivals ? reverted(change) : undefined;
      const onReverted =
        edits &&
        judgeOn(
          head,
          own.map(({ code }) => code),
          edits,
        );
      const breaks = (code: string): boolean => onHead(code).length > 0 && onBase(code).length === 0;
      // Code that fails just the same without this change is a witness to another one.
      const shows = ({ code }: Candidate): boolean =>
        breaks(code) && onReverted?.(code).map(rootCause).join() !== onHead(code).map(rootCause).join();
      const confirmed = [...Map.groupBy(own, ({ hits }) => hits).values()].flatMap((same) => same.find(shows) ?? []);
      const [best] = confirmed.sort((a, b) => own.indexOf(a) - own.indexOf(b));
      const witness = ({ code, unusual }: Candidate, all: Candidate[]): Confirmed => ({
        code,
        unusual,
        hits: all
          .filter((each) => unusual || !each.unusual)
          .map(({ hits }) => hits)
          .filter((hits, place) => place === 0 || hits !== "infers"),
        error: onHead(code)[0] ?? "",
      });
      const unclaimed = best || orphan ? undefined : own.find(({ code }) => breaks(code));
      if (best) found.set(change, witness(best, confirmed));
      else if (unclaimed) orphan = [change, witness(unclaimed, [unclaimed])];
    });
  }

  for (const round of rounds.slice(0, isBrief ? 2 : undefined)) {
    // What looks harmless gets one round, since a signature can be harmless alone and not beside its relatives.
    const open = targets.filter(
      ({ change }) =>
        (!found.has(change) || found.get(change)?.unusual) &&
        (round === rounds[0] || change.edits.some((each) => !each.isHarmless)) &&
        // A new member that a mock has shown is soon shown to break anything else that it does.
        (rounds.indexOf(round) < 2 || !found.has(change) || change.nodes.base.length > 0),
    );
    for (let start = 0; start < open.length && !isOverdue(); start += batchSize)
      tryOn(open.slice(start, start + batchSize), round);
  }
  // Two changes may each be enough to break the same code.
  return found.size === 0 && !isBrief && orphan && !all.some(({ lost }) => lost) ? new Map([orphan]) : found;
}
