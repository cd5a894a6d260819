// Each way in which a new validator refuses what the old one took.
import { groupsOf, unique } from "../../../support/collections.ts";
import { listed } from "../../../support/text.ts";
import { type Field, membersOf, type Validator } from "../../push/push.ts";
import { anyItem, printPath, printType, tagsOf } from "./print.ts";
import { smallestOutside } from "./subset.ts";
import {
  accepts,
  anything,
  type Fields,
  type IsId,
  isExampleId,
  isFields,
  recordOf,
  typeOfValue,
  typeTakenBy,
  unionOf,
  type Value,
} from "./values.ts";

export interface Fault {
  path: string[];
  /** A field that is required or not allowed, or a value of the wrong type. */
  type: "missing" | "extra" | "value";
  /** What the old validator has there. */
  old: Field | undefined;
  /** The whole new validator, widened so that this is no fault. */
  mended: Validator;
}

export const keyOfFault = ({ type, path }: Pick<Fault, "type" | "path">): string => `${type} ${printPath(path)}`;

function fieldIn(member: Validator | undefined, name: string): Field | undefined {
  if (member?.type === "object") return Object.hasOwn(member.value, name) ? member.value[name] : undefined;
  if (member?.type === "any") return { fieldType: anything, optional: true };
  return member?.type === "record" ? { ...member.values, optional: true } : undefined;
}

const below = (step: string, faults: Fault[], wrap: (mended: Validator) => Validator): Fault[] =>
  faults.map((fault) => ({ ...fault, path: [step, ...fault.path], mended: wrap(fault.mended) }));

function faultsInObject(old: Validator | undefined, fields: Record<string, Field>, value: Fields, isId: IsId): Fault[] {
  return unique([...Object.keys(fields), ...Object.keys(value)]).flatMap((name): Fault[] => {
    const [before, now] = [fieldIn(old, name), Object.hasOwn(fields, name) ? fields[name] : undefined];
    const having = (field: Field): Validator => ({ type: "object", value: { ...fields, [name]: field } });
    if (!now)
      return [{ path: [name], type: "extra", old: before, mended: having({ fieldType: anything, optional: true }) }];
    if (!Object.hasOwn(value, name))
      return now.optional
        ? []
        : [{ path: [name], type: "missing", old: before, mended: having({ ...now, optional: true }) }];
    const faults = faultsOf(before?.fieldType ?? unionOf(), now.fieldType, value[name] as Value, isId);
    return below(name, faults, (fieldType) => having({ ...now, fieldType }));
  });
}

/** Empty where the member as a whole is the wrong one. */
function faultsInMember(old: Validator | undefined, member: Validator, value: Value, isId: IsId): Fault[] {
  if (member.type === "array" && Array.isArray(value)) {
    const before = old?.type === "array" ? old.value : (old ?? unionOf());
    const faults = value.flatMap((item) => faultsOf(before, member.value, item, isId));
    return below(anyItem, faults, (mended) => ({ type: "array", value: mended }));
  }
  if (!isFields(value)) return [];
  // No list of fields holds every key of a record.
  if (member.type === "object") return old?.type === "record" ? [] : faultsInObject(old, member.value, value, isId);
  if (member.type !== "record" || !Object.keys(value).every((key) => accepts(member.keys, key, isId))) return [];
  const faults = Object.entries(value).flatMap(([key, item]) =>
    faultsOf(fieldIn(old, key)?.fieldType ?? unionOf(), member.values.fieldType, item, isId),
  );
  return below(anyItem, faults, (mended) => recordOf(mended, member.keys));
}

/** Why `now` refuses a value, going by the member of each union that comes nearest to it. */
export function faultsOf(before: Validator, now: Validator, value: Value, isId: IsId = isExampleId): Fault[] {
  if (accepts(now, value, isId)) return [];
  const isAlike = (member: Validator): boolean => typeTakenBy(member) === typeOfValue(value);
  const olds = membersOf(before);
  const old = olds.find((member) => accepts(member, value, isId)) ?? olds.find(isAlike);
  const members = membersOf(now);
  const hasVariants = [olds, members].some((some) => some.filter(isAlike).length > 1);
  const hasTagsOf = (member: Validator): boolean =>
    tagsOf(member).every(([name, { fieldType }]) => {
      const tag = (value as Fields)[name];
      return tag === undefined || accepts(fieldType, tag, isId);
    });
  const [nearest] = members
    .map((member, index) =>
      old?.type === "any" || !isAlike(member) || (hasVariants && !hasTagsOf(member))
        ? []
        : faultsInMember(old, member, value, isId).map((fault) => ({
            ...fault,
            mended: members.length > 1 ? unionOf(...members.with(index, fault.mended)) : fault.mended,
          })),
    )
    .filter((faults) => faults.length > 0)
    .sort((a, b) => a.length - b.length);
  const whole = old && { fieldType: old, optional: false };
  return nearest ?? [{ path: [], type: "value", old: whole, mended: unionOf(now, old ?? anything) }];
}

export interface Narrowing extends Pick<Fault, "path" | "type"> {
  /** Completes a sentence that starts with the path. */
  change: string;
  /** The old validator let the field be absent. */
  wasOptional: boolean;
  /** A smallest value that shows it, which the old validator takes and the new one refuses. */
  witness: Value;
}

function changeOf(faults: [Fault, ...Fault[]]): string {
  const [{ type, old }] = faults;
  if (type === "missing") return old ? "is now required" : "is new and required";
  if (type === "extra") return "is no longer allowed";
  const members = faults.map((fault) => fault.old?.fieldType ?? anything);
  const isOpen = members.some(({ type }) => type === "any" || type === "record");
  const lost = listed(unique(members.map((member) => `\`${printType(member)}\``)), 6);
  return isOpen
    ? `no longer takes ${members.some(({ type }) => type === "any") ? "every value" : `every ${lost}`}`
    : `no longer takes ${members.some(({ type }) => type === "literal" || type === "null") ? "" : "every "}${lost}`;
}

/** Past this many, the new validator has little to do with the old. */
const maxFaults = 200;

/** Empty exactly if `now` takes every value that `before` does. */
export function narrowingsOf(before: Validator, now: Validator): Narrowing[] {
  const found: (Fault & { witness: Value })[] = [];
  for (let wider = now; found.length < maxFaults; ) {
    const witness = smallestOutside(before, wider);
    const [fault] = witness ? faultsOf(before, wider, witness.value) : [];
    if (!witness || !fault) break;
    found.push({ ...fault, witness: witness.value });
    wider = fault.mended;
  }
  return groupsOf(found, keyOfFault).map((group) => {
    const [{ path, type, old, witness }] = group;
    return { path, type, witness, change: changeOf(group), wasOptional: old?.optional === true };
  });
}
