// Chooses type arguments, alike on both sides.
import type ts from "typescript";
import { groupsOf, remember, unique } from "../../../support/collections.ts";
import type { Both } from "../both.ts";
import { fingerprintOf } from "./fingerprint.ts";
import { type Bindings, constraintOf, effortOf, instantiate, membersOf } from "./types.ts";
import type { Pair, Sample, Vocabulary } from "./vocabulary.ts";
import type { Writer } from "./writer.ts";

/** Attempt 0 takes the first sample that fits and leaves defaults alone. 1 takes the constraints. Later ones take other samples. */
export const constraintsAttempt = 1;
/** Leaves each map of names empty, as a function without arguments does. Conditional types often branch on that. */
const emptyAttempt = 2;
/** From here on, attempts take the arguments for which the two sides compute something else. */
export const tellingAttempt = 1000;
const [maxEvaluations, maxInstantiations, maxTelling, maxPaired] = [500, 300_000, 40, 14];

export interface Instantiation extends Both<Bindings> {
  /** Such as `<DataModel, "notes">`, or nothing. */
  text: string;
}

export interface Generic {
  parameters: Both<readonly ts.TypeParameter[]>;
  /** What depends on them. */
  types: Pair[];
}

/** Undefined takes the default if there may be one, and else the constraint. */
type Choose = (index: number, fitting: () => Sample[], bound: ts.Type) => Sample | undefined;

const fits = new WeakMap<ts.Type, Sample[]>();

function fitting(bound: ts.Type, { checkers, samples }: Vocabulary): Sample[] {
  return remember(fits, bound, () => {
    const literals = membersOf(bound).flatMap((each) =>
      each.isStringLiteral() ? { base: each, head: checkers.head.getStringLiteralType(each.value) } : [],
    );
    return literals.length > 0 ? literals : samples.filter(({ base }) => checkers.base.isTypeAssignableTo(base, bound));
  });
}

function bind(
  { parameters }: Generic,
  vocabulary: Vocabulary,
  write: Writer["type"],
  choose: Choose,
  defaultsFrom = Infinity,
): Instantiation {
  const { checkers } = vocabulary;
  const bindings: Both<Bindings> = { base: new Map(), head: new Map() };
  const texts: string[] = [];
  const resolved = (side: "base" | "head", type: ts.Type | undefined): ts.Type | undefined =>
    type && instantiate(checkers[side], type, bindings[side]);
  const defaultOf = (side: "base" | "head", parameter: ts.TypeParameter | undefined): ts.Type | undefined =>
    resolved(side, parameter && checkers[side].getDefaultFromTypeParameter(parameter));
  const boundOf = (side: "base" | "head", parameter: ts.TypeParameter | undefined): ts.Type =>
    resolved(side, parameter && constraintOf(checkers[side], parameter)) ?? checkers[side].getUnknownType();

  parameters.base.forEach((parameter, index) => {
    const other = parameters.head[index];
    const fallback = index >= defaultsFrom ? defaultOf("base", parameter) : undefined;
    const bound = boundOf("base", parameter);
    const chosen: Sample = fallback
      ? { base: fallback, head: defaultOf("head", other) ?? boundOf("head", other) }
      : (choose(index, () => fitting(bound, vocabulary), bound) ?? { base: bound, head: boundOf("head", other) });
    // A constraint that names the parameter itself cannot be written.
    const text = chosen.text ?? write(chosen.base);
    bindings.base.set(parameter, text || fallback ? chosen.base : checkers.base.getAnyType());
    if (other) bindings.head.set(other, text || fallback ? chosen.head : checkers.head.getAnyType());
    if (!fallback) texts.push(text ?? "any");
  });
  for (const added of parameters.head.slice(parameters.base.length))
    bindings.head.set(added, defaultOf("head", added) ?? boundOf("head", added));
  return { ...bindings, text: texts.length > 0 ? `<${texts.join(", ")}>` : "" };
}

/** For each parameter, the position of its sample among those that fit. The rest keep their defaults, or take the first. */
type Turns = number[];

const bindTurns = (generic: Generic, vocabulary: Vocabulary, write: Writer["type"], turns: Turns): Instantiation =>
  bind(generic, vocabulary, write, (index, all) => all()[(turns[index] ?? 0) % all().length], turns.length);

/** One parameter at a time, and then two. */
function* turnsFor(generic: Generic, vocabulary: Vocabulary): Generator<Turns> {
  const sizes: number[] = [];
  bind(
    generic,
    vocabulary,
    () => "any",
    (index, all) => {
      sizes[index] = all().length;
      return all()[0];
    },
  );
  const only = (index: number, turn: number): Turns => [...Array(index).fill(0), turn];
  // From the last, where those are that were derived for this change.
  for (let turn = 1; turn <= Math.max(...sizes); turn++)
    for (const [index, size] of sizes.entries()) if (turn <= size) yield only(index, size - turn);
  const some = (size: number): number[] =>
    unique(Array.from({ length: maxPaired }, (_, step) => Math.floor(((step + 1) * (size - 1)) / maxPaired)));
  for (const [later, size] of sizes.entries())
    for (const [earlier, other] of sizes.slice(0, later).entries())
      for (const turn of some(size)) for (const first of some(other)) yield only(later, turn).with(earlier, first);
}

const telling = new WeakMap<ts.Type, Turns[]>();

/** Those that differ in another way come first, since the first way may be one that no code can notice. */
function tellingTurns(generic: Generic, vocabulary: Vocabulary): Turns[] {
  const { checkers } = vocabulary;
  const limit = effortOf(checkers.base) + maxInstantiations;
  const differing: { turns: Turns; way: string }[] = [];
  for (const turns of turnsFor(generic, vocabulary).take(maxEvaluations)) {
    if (effortOf(checkers.base) > limit || differing.length >= maxTelling) break;
    const bindings = bindTurns(generic, vocabulary, () => "any", turns);
    const [was = "", is = ""] = (["base", "head"] as const).map((side) =>
      generic.types
        .map((each) => fingerprintOf(checkers[side], instantiate(checkers[side], each[side], bindings[side])))
        .join(),
    );
    if (was !== is) differing.push({ turns, way: `${was.length - is.length} ${was.includes("never")}` });
  }
  return groupsOf(differing.reverse(), ({ way }) => way)
    .flatMap((group) => group.map(({ turns }, place) => ({ turns, place })))
    .sort((a, b) => a.place - b.place)
    .map(({ turns }) => turns);
}

export function chooseArguments(
  generic: Generic,
  attempt: number,
  vocabulary: Vocabulary,
  writer: Writer,
): Instantiation {
  const { checkers, samples } = vocabulary;
  const [first] = generic.parameters.base;
  if (first && attempt >= tellingAttempt) {
    const found = remember(telling, first, () => tellingTurns(generic, vocabulary));
    const turns = found[(attempt - tellingAttempt) % found.length];
    if (turns) return bindTurns(generic, vocabulary, writer.type, turns);
  }
  const choose: Choose = (index, all, bound) => {
    if (attempt === constraintsAttempt) return undefined;
    const isMap = attempt === emptyAttempt && checkers.base.getIndexInfosOfType(bound).length > 0;
    const empty = isMap ? all().find(({ base }) => checkers.base.typeToString(base) === "{}") : undefined;
    // Parameters that take anything get different samples, so that a swap shows.
    const turn = Math.max(0, (attempt % tellingAttempt) - 1) + (all().length === samples.length ? index : 0);
    return empty ?? all()[turn % all().length];
  };
  return bind(generic, vocabulary, writer.type, choose, attempt === 0 ? 0 : Infinity);
}

/** Marks type arguments that a call may leave to inference. */
export const inferable = (text: string): string => (text ? `\u0001${text}\u0002` : "");

/** The code with such arguments left out, and with them given. */
export function spellings(code: string): string[] {
  const [, ...parts] = code.split("\u0001");
  const inferred = parts.reduce(
    (text, part) => text + part.slice(part.indexOf("\u0002") + 1),
    code.split("\u0001")[0] ?? "",
  );
  return unique([inferred, code.replaceAll("\u0001", "").replaceAll("\u0002", "")]);
}
