// Settles the changes that one reader meets: it looks for a witness to each, under each flag set in turn.
import ts from "typescript";
import type { SurfaceChange } from "../../model/records/declarations.ts";
import type { CompilerOptions } from "../../suite/conditions.ts";
import { settingsOf } from "../../suite/tsconfig.ts";
import type { Both } from "./both.ts";
import { type Change, listChanges } from "./changes.ts";
import { whyHarmless } from "./proof.ts";
import type { Surface } from "./read.ts";
import { optionsOf, type Reader } from "./readers.ts";
import { type Compared, openView } from "./views.ts";
import { type Confirmed, type Effort, findWitnesses } from "./witness/confirm.ts";
import { derivedSamples } from "./witness/derived.ts";
import { isTooLarge } from "./witness/patience.ts";
import { createVocabulary } from "./witness/vocabulary.ts";

export interface Judging {
  compared: Compared;
  reader: Reader;
  flagSets: [string, CompilerOptions][];
  /** How often the compiler was given up on, over all readers. After the first time the search is wary, and after the second it ends. */
  strain: { count: number };
  isOverdue(): boolean;
  onProgress(): void;
}

const placeOf = ([node]: ts.Node[]): string => `${node?.getSourceFile().fileName} ${node?.pos}`;

/** Programs under other flags list the same changes, but each its own. */
const isSame = (one: Change, other: Change): boolean =>
  one.path === other.path &&
  one.specifier === other.specifier &&
  (["base", "head"] as const).every((side) => placeOf(one.nodes[side]) === placeOf(other.nodes[side]));

/** With other type arguments, ordinary code may be found for these. */
const ofArguments = ["type argument", "contrivance"];

/** Changes the `results` in place. `first` is the view under the first flag set, and `listed` are all its changes. */
export function judgeChanges(
  results: Map<Change, SurfaceChange>,
  first: Both<Surface>,
  listed: Change[],
  { compared, reader, flagSets, strain, isOverdue, onProgress }: Judging,
): void {
  const openIn = (states: string[], unusual?: string[]): [Change, SurfaceChange][] =>
    [...results].filter(
      ([change, { state, witness }]) =>
        !change.isRewording &&
        (states.includes(state) || (witness?.unusual && (unusual?.includes(witness.unusual) ?? true))),
    );

  function search(position: number, states: string[], depth: Effort["depth"], samples = compared.samples): void {
    const [flags, options] = flagSets[position] as Judging["flagSets"][number];
    const open = openIn(states, depth === "telling" ? ofArguments : undefined);
    if (open.length === 0 || isOverdue()) return;
    const isFirst = position === 0 && samples === compared.samples;
    const isFresh = isFirst && strain.count === 0;
    const surfaces = isFresh ? first : openView({ ...compared, samples }, reader, options).read();
    const changes = isFresh ? listed : listChanges(surfaces);
    const resultOf = (change: Change): SurfaceChange | undefined => open.find(([other]) => isSame(change, other))?.[1];
    function onFound(change: Change, { code, error, hits, unusual }: Confirmed): void {
      const result = resultOf(change) as SurfaceChange;
      if (unusual && result.witness) return;
      const stem = change.path.replace(/\W+/g, "-").replace(/^-|-$/g, "") || "witness";
      const [file, typescript] = [`${stem}.${reader.way === "require" ? "cts" : "ts"}`, reader.compiler ?? ts.version];
      const set = settingsOf(optionsOf(reader, options));
      const witness = { code, file, error, typescript, flags, set, ...(unusual && { unusual }) };
      Object.assign(result, { state: "breaking", hits, witness });
      onProgress();
    }
    function isSettled(change: Change): boolean {
      const result = resultOf(change) as SurfaceChange;
      const summary = isFirst && result.state === "unproven" && !asked.has(change) && whyHarmless(change, surfaces);
      if (summary) Object.assign(result, { state: "compatible", summary });
      asked.add(change);
      return result.state === "compatible";
    }
    const asked = new Set<Change>();
    const vocabulary = createVocabulary(surfaces, Object.keys(samples));
    try {
      findWitnesses(vocabulary, changes.filter(resultOf), changes, {
        depth,
        isWary: strain.count > 0,
        isOverdue,
        onFound,
        isSettled,
        hasWitness: (change) => resultOf(change)?.witness !== undefined,
      });
    } catch (error) {
      if (!isTooLarge(error)) throw error;
      strain.count++;
      search(position, states, depth, samples);
    }
  }

  search(0, ["unproven", "compatible"], "full");
  const left = openIn(["unproven"], ofArguments).map(([change]) => change);
  const derived =
    left.length > 0 && strain.count === 0 && !isOverdue() && derivedSamples(first, Object.keys(compared.samples), left);
  const samples = derived ? { ...compared.samples, ...derived } : compared.samples;
  search(0, ["unproven"], "telling", samples);
  // Without strict null checks nearly anything fits, so what looks harmless is not put to that test.
  for (const [position, [, { strict, strictNullChecks = strict }]] of [...flagSets.entries()].slice(1))
    if (strictNullChecks) search(position, ["unproven", "compatible"], "brief and telling", samples);
    else search(position, ["unproven"], "brief");
}
