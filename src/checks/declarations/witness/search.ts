// Walks a type on both sides at once, nearest the change first, and collects code that may tell the sides apart.
import type ts from "typescript";
import type { Audience, UnusualUse } from "../../../model/records/declarations.ts";
import { indent } from "../../../support/text.ts";
import type { Both } from "../both.ts";
import { spellings, tellingAttempt } from "./generics.ts";
import type { Target } from "./target.ts";
import type { Pair, Vocabulary } from "./vocabulary.ts";
import { createWriter, type Writer } from "./writer.ts";

export interface Candidate {
  code: string;
  hits: Audience;
  unusual?: UnusualUse | undefined;
  /** Lower is easier to read. */
  cost: number;
}

/** A spot in the user's code, with the type that it has on each side. */
export interface Place extends Pair {
  /** Makes the whole body out of what is written at this spot. */
  wrap(code: string): string;
  hits: Audience;
  /** Why whatever is written here is not ordinary use. */
  unusual?: UnusualUse | undefined;
  depth: number;
  /** Whether the way here went through the change. */
  isInside?: boolean;
  /** The member that has this type. */
  node?: ts.Node | undefined;
  /** The members on the way here. */
  via?: ts.Node[];
}

export interface Search {
  vocabulary: Vocabulary;
  checkers: Both<ts.TypeChecker>;
  target: Target;
  writer: Writer;
  attempt: number;
  /** Has `explore` look at a place later, unless the change cannot show there. `kind` tells apart the ways to look at one type. */
  queue(kind: string, place: Place, explore: (place: Place) => void): void;
  /** A `penalty` marks code that is less ordinary than its length suggests. */
  propose(place: Pick<Place, "wrap" | "hits" | "unusual">, code: string, penalty?: number): void;
  run(): Candidate[];
}

/** Inside the change, no step is a detour. */
const [maxDepth, maxDepthInside] = [12, 80];
const maxSteps = 160;
const maxCandidates = 24;
/** It is among the telling samples, and no working code has a value of it. */
const takesNever = /(?<!Record)<([^<>]*, )?never[,>]/;

export const top = { wrap: (code: string): string => code, depth: 0 };

export const block = (code: string): string => `{\n${indent(code)}\n}`;

export function createSearch(vocabulary: Vocabulary, target: Target, attempt: number): Search {
  const writer = createWriter(vocabulary);
  const waiting: { rank: number; isHere: boolean; explore(): void }[] = [];
  const seen = new Set<string>();
  const candidates = new Map<string, Candidate>();
  const idOf = (type: ts.Type): number => (type as unknown as { id: number }).id;

  return {
    vocabulary,
    checkers: vocabulary.checkers,
    target,
    writer,
    attempt,
    queue(kind, place, explore) {
      const { node, via = [] } = place;
      // Each further link of a chain such as `.extend().extend()` multiplies the size of its type, and shows no more.
      if (node && via.includes(node) && !target.isHere(node)) return;
      const distance = place.depth === 0 ? 0 : target.distanceOf(place, place.node);
      const key = `${kind} ${idOf(place.base)} ${idOf(place.head)} ${target.isHere(place.node)} ${place.unusual}`;
      const isInside = place.isInside || target.isHere(place.node);
      const limit = target.isHere(place.node) ? maxDepthInside : maxDepth;
      if (distance === Infinity || place.depth > limit || seen.has(key)) return;
      seen.add(key);
      const rank = 3 * distance + place.depth + (isInside ? 0 : 4) + (place.unusual ? 2 : 0);
      waiting.push({
        rank,
        isHere: target.isHere(place.node),
        explore: () => explore({ ...place, isInside, via: node ? [...via, node] : via, depth: place.depth + 1 }),
      });
    },
    propose({ wrap, hits, unusual }, code, penalty = 0) {
      for (const [index, body] of spellings(wrap(code)).entries()) {
        const file = writer.file(body);
        if (candidates.has(file) && !candidates.get(file)?.unusual) continue;
        candidates.set(file, {
          code: file,
          hits,
          unusual:
            unusual ??
            (index > 0 || (attempt >= tellingAttempt && takesNever.test(file)) ? "type argument" : undefined),
          cost: file.length + penalty,
        });
      }
    },
    run() {
      for (let step = 0; step < maxSteps; step++) {
        const next = waiting.sort((a, b) => a.rank - b.rank).shift();
        // The way down to a deep change must not use up what it is allowed.
        if (!next || candidates.size >= maxCandidates * (next.isHere && step > maxDepth ? 3 : 1)) break;
        next.explore();
      }
      return [...candidates.values()];
    },
  };
}
