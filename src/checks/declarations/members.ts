// Splits a declaration into its members, inherited ones included, and the rest.
import type ts from "typescript";
import { bodyOf, type Definitions } from "./normal-form.ts";
import type { Term } from "./terms.ts";

export interface Member {
  term: Term;
  /** The parent that it comes from. */
  parent: ts.Symbol | undefined;
  /** The type parameters of the declaration. */
  binds: Term["binds"];
  /** The kind of that declaration. */
  owner: string;
}

export interface Split {
  /** The declaration without the members. */
  header: Term;
  members: Map<string, Member>;
  /** The references through which it inherits. */
  parents: Term[];
  /** What could not be split into members. */
  rest: Term[];
  /** Where its own members are written. */
  body: ts.Node | undefined;
}

const maxDepth = 12;

export function splitMembers(whole: Term, definitions: Definitions): Split {
  const split: Omit<Split, "header"> = { members: new Map(), parents: [], rest: [], body: undefined };

  function collect(term: Term, part: Term, above: ts.Symbol[], overrides: boolean): void {
    const { binds, kind: owner } = part;
    if (term.kind === "extension" || term.kind === "intersection") {
      for (const each of term.parts) collect(each, part, above, term.kind === "extension");
    } else if (term.kind === "object") {
      if (above.length === 0) split.body ??= term.node;
      for (const member of term.parts) {
        // A constant and a type may share a name.
        const key = owner === "constant" && whole.parts.length > 1 ? `static ${member.label}` : (member.label ?? "");
        const earlier = split.members.get(key);
        const kept = earlier && (!overrides || earlier.parent === above.at(-1)) ? earlier.term.parts : [];
        split.members.set(key, {
          term: { ...member, parts: [...kept, ...member.parts] },
          parent: above.at(-1),
          binds,
          owner,
        });
      }
    } else {
      const body = above.length < maxDepth ? bodyOf(term, definitions, ["interface", "class", "alias"]) : undefined;
      const hasMembers = body && ["object", "extension", "intersection"].includes(body.kind);
      if (above.length === 0 && hasMembers) split.parents.push({ kind: "parent", binds, parts: [term] });
      if (hasMembers) collect(body, part, [...above, term.symbol as ts.Symbol], overrides);
      else split.rest.push({ kind: "rest", binds, parts: [term] });
    }
  }

  const parts = whole.parts.map((part): Term => {
    const [generics, body] = part.parts;
    if (!generics || !body || !["interface", "class", "alias", "constant"].includes(part.kind)) return part;
    // An alias of one named type is that type, private members and all.
    if (!["object", "extension", "intersection"].includes(body.kind)) return part;
    collect(body, part, [], true);
    return { ...part, parts: [generics] };
  });
  return { ...split, header: { ...whole, parts } };
}
