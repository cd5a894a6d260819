// Chooses type arguments, alike on both sides.
import type ts from "typescript";
import { unique } from "../../../support/collections.ts";
import type { Both } from "../changes.ts";
import { type Bindings, constraintOf, instantiate, membersOf } from "./types.ts";
import type { Sample, Vocabulary } from "./vocabulary.ts";
import type { Writer } from "./writer.ts";

/** Attempt 0 takes the first sample that fits and leaves defaults alone. 1 takes the constraints. Later ones take other samples. */
export const constraintsAttempt = 1;
/** Leaves each map of names empty, as a function without arguments does. Conditional types often branch on that. */
const emptyAttempt = 2;

export interface Instantiation extends Both<Bindings> {
  /** Such as `<DataModel, "notes">`, or nothing. */
  text: string;
}

export function chooseArguments(
  parameters: Both<readonly ts.TypeParameter[]>,
  attempt: number,
  { checkers, samples }: Vocabulary,
  writer: Writer,
): Instantiation {
  const bindings: Both<Bindings> = { base: new Map(), head: new Map() };
  const texts: string[] = [];
  const resolved = (side: "base" | "head", type: ts.Type | undefined): ts.Type | undefined =>
    type && instantiate(checkers[side], type, bindings[side]);
  const defaultOf = (side: "base" | "head", parameter: ts.TypeParameter | undefined): ts.Type | undefined =>
    resolved(side, parameter && checkers[side].getDefaultFromTypeParameter(parameter));
  const boundOf = (side: "base" | "head", parameter: ts.TypeParameter | undefined): ts.Type =>
    resolved(side, parameter && constraintOf(checkers[side], parameter)) ?? checkers[side].getUnknownType();

  function fitting(bound: ts.Type): Sample[] {
    const literals = membersOf(bound).flatMap((each) =>
      each.isStringLiteral() ? { base: each, head: checkers.head.getStringLiteralType(each.value) } : [],
    );
    return literals.length > 0 ? literals : samples.filter(({ base }) => checkers.base.isTypeAssignableTo(base, bound));
  }

  parameters.base.forEach((parameter, index) => {
    const other = parameters.head[index];
    const fallback = attempt === 0 ? defaultOf("base", parameter) : undefined;
    const bound = boundOf("base", parameter);
    const isMap = checkers.base.getIndexInfosOfType(bound).length > 0;
    const empty =
      attempt === emptyAttempt && isMap
        ? fitting(bound).filter(({ base }) => checkers.base.typeToString(base) === "{}")
        : [];
    const choices = fallback || attempt === constraintsAttempt ? [] : empty.length > 0 ? empty : fitting(bound);
    // Parameters that take anything get different samples, so that a swap shows.
    const turn = Math.max(0, attempt - 1) + (choices.length === samples.length ? index : 0);
    const chosen: Sample =
      choices[turn % choices.length] ??
      (fallback
        ? { base: fallback, head: defaultOf("head", other) ?? boundOf("head", other) }
        : { base: bound, head: boundOf("head", other) });
    // A constraint that names the parameter itself cannot be written.
    const text = chosen.text ?? writer.type(chosen.base);
    bindings.base.set(parameter, text || fallback ? chosen.base : checkers.base.getAnyType());
    if (other) bindings.head.set(other, text || fallback ? chosen.head : checkers.head.getAnyType());
    if (!fallback) texts.push(text ?? "any");
  });
  for (const added of parameters.head.slice(parameters.base.length))
    bindings.head.set(added, defaultOf("head", added) ?? boundOf("head", added));
  return { ...bindings, text: texts.length > 0 ? `<${texts.join(", ")}>` : "" };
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
