// Says in a phrase how two terms differ, and whether that alone shows that no user's code can break.
import { keyOf } from "./normal-form.ts";
import type { Term } from "./terms.ts";

/** Whether users `receive` a value, `give` one, or do `both`. In a computed type, nothing can be said. */
export type Flow = "receive" | "give" | "both" | "computed";

export interface Edit {
  phrase: string;
  isHarmless: boolean;
}

export const flipped: Record<Flow, Flow> = { receive: "give", give: "receive", both: "both", computed: "computed" };
const passThrough = ["member", "object", "field", "union", "array", "tuple", "element", "parameter", "parameters"];
const declared = ["interface", "alias", "class", "constant", "extension", "intersection", "generics"];
const signatures = ["method", "function", "constructor"];

/** The flow of one part of a term. */
export function flowOf(term: Term, index: number, flow: Flow): Flow {
  if (flow === "computed") return flow;
  if (term.kind === "generic") return index === 0 ? "give" : "computed";
  if (signatures.includes(term.kind)) return index === 1 ? flipped[flow] : flow;
  if (term.kind === "reference") return term.label === "Promise" ? flow : "both";
  return passThrough.includes(term.kind) || declared.includes(term.kind) ? flow : "computed";
}

const has = (term: Term | undefined, flag: string): boolean => term?.flags?.includes(flag) ?? false;
const isOptional = (term: Term): boolean => has(term, "optional") || has(term, "rest");
const nameOf = ({ node }: Term): string => Object(node).name?.text ?? "options";

/** `flow` is that of the member's owner. */
export function memberAdded({ parts: [first] }: Term, flow: Flow): Edit {
  if (has(first, "abstract")) return { phrase: "a new abstract member", isHarmless: false };
  if (has(first, "optional")) return { phrase: "a new optional member", isHarmless: flow !== "computed" };
  return { phrase: flow === "receive" ? "a new member" : "a new required member", isHarmless: flow === "receive" };
}

function flagEdits(base: Term, head: Term, flow: Flow): Edit[] {
  const subject = base.kind === "parameter" ? `the argument \`${nameOf(base)}\` is ` : "";
  if (has(base, "distributes") !== has(head, "distributes")) return [{ phrase: "another type", isHarmless: false }];
  const gained = (head.flags ?? []).filter((flag) => !has(base, flag));
  const lost = (base.flags ?? []).filter((flag) => !has(head, flag));
  const isOptionalOk = flow === "give" && base.kind !== "element";
  const canDrop = (flag: string): boolean =>
    flag === "optional"
      ? flow === "receive"
      : flag === "readonly"
        ? flow === "receive" || (flow !== "computed" && base.kind === "field")
        : ["private constructor", "abstract", "nominal"].includes(flag);
  return [
    ...gained.map((flag) => ({
      phrase: flag === "nominal" ? "has its first private member" : `${subject}now ${flag}`,
      isHarmless:
        flag === "optional" ? isOptionalOk : flag === "assignable" || (flag === "readonly" && flow === "give"),
    })),
    ...lost.map((flag) => ({
      phrase: flag === "optional" ? `${subject}now required` : `${subject}no longer ${flag}`,
      isHarmless: canDrop(flag),
    })),
  ];
}

function unionEdits(base: Term, head: Term, flow: Flow): Edit[] {
  const membersOf = (term: Term): Term[] => (term.kind === "union" ? term.parts : [term]);
  const onlyIn = (one: Term, other: Term): Term[] =>
    membersOf(one).filter((member) => !membersOf(other).some((each) => keyOf(each) === keyOf(member)));
  const [lost, gained] = [onlyIn(base, head), onlyIn(head, base)];
  if (lost.length === 0)
    return [{ phrase: flow === "give" ? "accepts more" : "a wider type", isHarmless: flow === "give" }];
  // Comparing with a literal that is gone is an error, and so is narrowing to a shape that is.
  const isNothing = ({ kind, label }: Term): boolean => kind === "undefined" || label === "null";
  if (gained.length === 0)
    return [
      {
        phrase: flow === "give" ? "accepts less" : "a narrower type",
        isHarmless: flow === "receive" && lost.every(isNothing),
      },
    ];
  if (lost.length !== gained.length) return [{ phrase: "another type", isHarmless: false }];
  return lost.flatMap((member, index) => editsBetween(member, gained[index] as Term, flow));
}

function memberEdits(base: Term, head: Term, flow: Flow): Edit[] {
  const [before, after] = [base, head].map(({ parts }) => new Map(parts.map((each) => [each.label, each])));
  return [...new Set([...base.parts, ...head.parts].map(({ label }) => label))].flatMap((label) => {
    const [was, is] = [before?.get(label), after?.get(label)];
    const gone = { phrase: "removed", isHarmless: false };
    const edits = was && is ? editsBetween(was, is, flow) : is ? [memberAdded(is, flow)] : [gone];
    return edits.map((edit) => ({ ...edit, phrase: `\`${label}\`: ${edit.phrase}` }));
  });
}

function surplusEdit(list: Term, added: Term, flow: Flow): Edit {
  if (list.kind === "generics") {
    const hasDefault = added.parts[1]?.kind !== "none";
    return { phrase: `a new type parameter with${hasDefault ? "" : "out"} a default`, isHarmless: hasDefault };
  }
  // An earlier overload still wins wherever it did.
  if (list.kind === "member")
    return { phrase: "a new overload", isHarmless: flow === "receive" && added.kind === "method" };
  if (list.kind !== "parameters") return { phrase: "another type", isHarmless: false };
  const isHarmless = flow === "receive" || (isOptional(added) && flow !== "computed");
  return { phrase: `a new ${isOptional(added) ? "optional" : "required"} argument \`${nameOf(added)}\``, isHarmless };
}

function shortageEdit(list: Term, lost: Term): Edit {
  const what = { generics: "a type parameter", parameters: `the argument \`${nameOf(lost)}\``, member: "an overload" };
  const accessor = has(lost, "set") ? "the setter" : has(lost, "get") ? "the getter" : undefined;
  const subject = accessor ?? what[list.kind as keyof typeof what];
  return { phrase: subject ? `${subject} is removed` : "another type", isHarmless: false };
}

/** Both terms are in normal form. */
export function editsBetween(base: Term, head: Term, flow: Flow): Edit[] {
  if (keyOf(base) === keyOf(head)) return [];
  if (flow === "give" && ["unknown", "any"].includes(head.kind) && base.kind !== "function")
    return [{ phrase: "accepts more", isHarmless: true }];
  if (base.kind === "union" || head.kind === "union") return unionEdits(base, head, flow);
  if (base.kind !== head.kind || base.label !== head.label) {
    const kinds = {
      "method field": "a property, where it was a method",
      "field method": "a method, where it was a property",
    };
    return [{ phrase: kinds[`${base.kind} ${head.kind}` as keyof typeof kinds] ?? "another type", isHarmless: false }];
  }
  if (base.kind === "object") return memberEdits(base, head, flow);
  if (base.kind === "member" && base.parts.map(keyOf).sort().join() === head.parts.map(keyOf).sort().join())
    return [{ phrase: "its overloads are in another order", isHarmless: false }];

  const kept = head.parts.filter((part) => base.parts.some((each) => keyOf(each) === keyOf(part)));
  if (base.kind === "member" && kept.length === base.parts.length && keyOf(head.parts.at(-1)) === keyOf(kept.at(-1)))
    return [{ phrase: "a new overload, ahead of another", isHarmless: false }];
  if (base.kind === "member" && kept.length === head.parts.length)
    return base.parts
      .filter((part) => !kept.some((each) => keyOf(each) === keyOf(part)))
      .map((part) => shortageEdit(base, part));
  if (has(base, "rest") !== has(head, "rest")) return [{ phrase: "other arguments", isHarmless: false }];

  const inner = base.parts.flatMap((part, index) => {
    const other = head.parts[index];
    if (!other) return [shortageEdit(base, part)];
    if (base.kind !== "generic" || keyOf(part) === keyOf(other)) {
      const edits = editsBetween(part, other, flowOf(base, index, flow));
      const isResult = signatures.includes(base.kind) && index === 2;
      const subject = isResult ? "the result" : base.kind === "parameter" ? `\`${nameOf(base)}\`` : undefined;
      return edits.map((edit) => (subject ? { ...edit, phrase: `${subject}: ${edit.phrase}` } : edit));
    }
    if (index === 1) {
      const phrase = part.kind === "none" ? "a new default" : other.kind === "none" ? "no default" : "another default";
      return [{ phrase: `${phrase} for \`${nameOf(base)}\``, isHarmless: part.kind === "none" }];
    }
    const isLooser = other.kind === "none" || editsBetween(part, other, "give").every((each) => each.isHarmless);
    return [{ phrase: `${isLooser ? "a looser" : "another"} constraint on \`${nameOf(base)}\``, isHarmless: isLooser }];
  });
  // A list of parameters has the flow of its items.
  const surplus = head.parts.slice(base.parts.length).map((added) => surplusEdit(base, added, flow));
  return [...flagEdits(base, head, flow), ...inner, ...surplus];
}
