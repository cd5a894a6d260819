// Where a result no longer fits what its readers were promised. Unlike a validator, a reader minds no further field.
import { groupsOf, unique } from "../../../support/collections.ts";
import { listed } from "../../../support/text.ts";
import { membersOf, type Validator } from "../../push/push.ts";
import { anyItem, printPath, printType, tagsOf } from "./print.ts";
import { smallestOutside } from "./subset.ts";
import { typeTakenBy } from "./values.ts";

export interface Misfit {
  path: string[];
  /** A `variant` is one more literal or tagged object, and `unknown` is a type that has become `any`. */
  type: "gone" | "optional" | "value" | "variant" | "unknown";
  /** Completes a sentence that starts with the path. */
  change: string;
}

/** `unpromised` is a value where none was promised, as in an array that was always empty. No reader minds it. */
type Found = { path: string[]; type: Misfit["type"] | "unpromised"; given?: Validator };

/** Of a union's members, the one that a value stands for has its own fields, and had something in them. */
function byNearness(a: Found[], b: Found[]): number {
  const more = (matches: (each: Found) => boolean): number => a.filter(matches).length - b.filter(matches).length;
  return (
    more(({ path, type }) => path.length === 1 && (type === "gone" || type === "optional")) ||
    more(({ type }) => type === "unpromised") ||
    a.length - b.length
  );
}

const below = (step: string, found: Found[]): Found[] => found.map((each) => ({ ...each, path: [step, ...each.path] }));

function inMember(promised: Validator, given: Validator): Found[] {
  if (promised.type === "array" && given.type === "array") return below(anyItem, search(promised.value, given.value));
  const fields = given.type === "object" ? given.value : {};
  const rest = given.type === "record" ? { ...given.values, optional: true } : undefined;
  if (promised.type === "record")
    return [...Object.values(fields), ...(rest ? [rest] : [])].flatMap(({ fieldType }) =>
      below(anyItem, search(promised.values.fieldType, fieldType)),
    );
  if (promised.type === "object")
    return Object.entries(promised.value).flatMap(([name, { fieldType, optional }]): Found[] => {
      const field = Object.hasOwn(fields, name) ? fields[name] : rest;
      if (!field) return optional ? [] : [{ path: [name], type: "gone" }];
      const inner = below(name, search(fieldType, field.fieldType));
      return field.optional && !optional ? [{ path: [name], type: "optional" }, ...inner] : inner;
    });
  // To a reader, an id is text.
  return promised.type !== "literal" || printType(promised) === printType(given)
    ? []
    : [{ path: [], type: "variant", given }];
}

function search(promised: Validator, given: Validator): Found[] {
  const members = membersOf(promised);
  if (!smallestOutside(given, promised)) return [];
  if (members.length === 0) return [{ path: [], type: "unpromised" }];
  return membersOf(given).flatMap((own): Found[] => {
    if (own.type === "any") return [{ path: [], type: "unknown" }];
    if (!smallestOutside(own, promised)) return [];
    const alike = members.filter((member) => typeTakenBy(member) === typeTakenBy(own));
    if (alike.length === 0) return [{ path: [], type: "value", given: own }];
    const tags = new Map(tagsOf(own).map(([name, { fieldType }]) => [name, printType(fieldType)]));
    const [nearest] = alike
      .filter((member) =>
        tagsOf(member).every(
          ([name, { fieldType }]) => (tags.get(name) ?? printType(fieldType)) === printType(fieldType),
        ),
      )
      .map((member) => inMember(member, own))
      .sort(byNearness);
    // One more kind of object, beside all those that there were, is a new variant and no change to an old one.
    const isAdded = tags.size > 0 && !nearest;
    return isAdded || !nearest ? [{ path: [], type: "variant", given: own }] : nearest;
  });
}

export function misfitsOf(promised: Validator, given: Validator): Misfit[] {
  return groupsOf(search(promised, given), ({ type, path }) => `${type} ${printPath(path)}`).flatMap((group) => {
    const [{ path, type }] = group;
    if (type === "unpromised") return [];
    const types = listed(unique(group.flatMap((each) => (each.given ? `\`${printType(each.given)}\`` : []))), 4);
    const changes = { gone: "is gone", optional: "may now be missing", unknown: "is now of the type `any`" };
    return { path, type, change: type === "value" || type === "variant" ? `may now be ${types}` : changes[type] };
  });
}
