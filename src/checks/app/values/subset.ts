// Decides exactly whether one validator takes every value of another, by looking for a smallest value that it refuses.
import { remember, unique } from "../../../support/collections.ts";
import { RunError } from "../../../support/errors.ts";
import { type Field, membersOf, type Validator } from "../../push/push.ts";
import { accepts, anything, exampleId, fromJson, recordOf, unionOf, type Value } from "./values.ts";

export interface Witness {
  value: Value;
  /** How many values it is made of. */
  size: number;
}

/** A place in an object or an array: what may stand there, and what each rival takes there. */
interface Slot {
  key: string;
  own: Field;
  rivals: Field[];
  /** It is interchangeable with the slot before it. */
  isTwin?: boolean;
}

type Filling = Witness | { size: 0 };
type Outside = (inner: Validator, outer: Validator[]) => Witness | undefined;

/** Unions of objects can encode satisfiability, so the search has a limit. */
const maxSteps = 200_000;

const absent: Field = { fieldType: unionOf(), optional: true };
const everyKind: Validator[] = [
  ...(["null", "string", "number", "boolean", "bigint", "bytes"] as const).map((type) => ({ type })),
  { type: "array", value: anything },
  recordOf(anything),
];

const smallest = (found: (Witness | undefined)[]): Witness | undefined =>
  found.reduce((best, each) => (each && (!best || each.size < best.size) ? each : best), undefined);

/** Enough values that no list of so many literals has them all. */
function examplesOf(member: Validator, literals: number): Value[] {
  const numbers = Array.from({ length: literals + 1 }, (_, index) => index);
  switch (member.type) {
    case "literal":
      return [fromJson(member.value)];
    case "null":
      return [null];
    case "boolean":
      return [false, true];
    case "bytes":
      return [new Uint8Array()];
    case "number":
      return numbers;
    case "bigint":
    case "commitTs":
      return numbers.map(BigInt);
    case "string":
      return numbers.map((number) => (number === 0 ? "" : `text${number}`));
    case "id":
      return numbers.map((number) => exampleId(member.tableName, number + 1));
    default:
      throw new RunError(`convex-compat does not know validators of the type ${member.type}. Upgrade it.`);
  }
}

function fieldOf(row: Validator, key: string): Field {
  if (row.type === "array") return { fieldType: row.value, optional: true };
  if (row.type === "record") return accepts(row.keys, key) ? { ...row.values, optional: true } : absent;
  return row.type === "object" && Object.hasOwn(row.value, key) ? (row.value[key] as Field) : absent;
}

/** Each name that any side has, and as many free places as it may take to escape every rival. */
function slotsOf(own: Validator, rivals: Validator[]): Slot[] {
  const slot = (key: string, isTwin = false): Slot => ({
    key,
    isTwin,
    own: fieldOf(own, key),
    rivals: rivals.map((rival) => fieldOf(rival, key)),
  });
  const free = (keyAt: (number: number) => string): Slot[] =>
    rivals.map((_, index) => slot(keyAt(index + 1), index > 0));
  if (own.type === "array") return free(String);
  const names = unique([own, ...rivals].flatMap((row) => (row.type === "object" ? Object.keys(row.value) : [])));
  const unused = (key: string): string => (names.includes(key) ? unused(`${key}_`) : key);
  const keys = own.type === "record" ? membersOf(own.keys) : [];
  return [
    ...names.map((name) => slot(name)),
    ...keys.flatMap((kind) =>
      free((number) => (kind.type === "id" ? exampleId(kind.tableName, number) : unused(`key${number}`))),
    ),
  ];
}

/** A value escapes a rival in one slot. So while a rival takes the smallest value, each slot is tried against it. */
function fill(slots: Slot[], rivals: number, outside: Outside, step: () => void): Filling[] | undefined {
  const fillingOf = (slot: Slot, escaped: number[]): Filling | undefined => {
    const fields = escaped.map((rival) => slot.rivals[rival] as Field);
    if (slot.own.optional && fields.every(({ optional }) => !optional)) return { size: 0 };
    const types = fields.map(({ fieldType }) => fieldType);
    return outside(slot.own.fieldType, types);
  };
  const takes = (rival: number, fillings: Filling[]): boolean =>
    fillings.every((filling, index) => {
      const { fieldType, optional } = slots[index]?.rivals[rival] ?? absent;
      return "value" in filling ? accepts(fieldType, filling.value) : optional;
    });
  const all = Array.from({ length: rivals }, (_, rival) => rival);
  const seen = new Set<string>();
  let best: { fillings: Filling[]; size: number } | undefined;

  function search(fillings: Filling[], escaped: number[][]): void {
    step();
    const size = fillings.reduce((sum, filling) => sum + filling.size, 0);
    const state = escaped.join("|");
    if ((best && best.size <= size) || seen.has(state)) return;
    seen.add(state);
    const rival = all.find((each) => takes(each, fillings));
    if (rival === undefined) {
      best = { fillings, size };
      return;
    }
    for (const [index, slot] of slots.entries()) {
      if (slot.isTwin && escaped[index - 1]?.length === 0) continue;
      const more = [...(escaped[index] ?? []), rival].sort((a, b) => a - b);
      const filling = fillingOf(slot, more);
      if (filling) search(fillings.with(index, filling), escaped.with(index, more));
    }
  }

  const start = slots.map((slot) => fillingOf(slot, []));
  if (start.includes(undefined) || all.some((rival) => slots.every((slot) => !fillingOf(slot, [rival]))))
    return undefined;
  search(
    start as Filling[],
    slots.map(() => []),
  );
  return best?.fillings;
}

/** Undefined if `outer` takes every value that `inner` does. Throws a RunError where it cannot tell. */
export function smallestOutside(inner: Validator, outer: Validator): Witness | undefined {
  const [numbers, byText] = [new Map<Validator, number>(), new Map<string, number>()];
  const numberOf = (validator: Validator): number =>
    remember(numbers, validator, () => remember(byText, JSON.stringify(validator), () => byText.size));
  const known = new Map<string, Witness | undefined>();
  let steps = 0;
  function step(): void {
    if (++steps > maxSteps) throw new RunError("Its unions overlap in too many ways to be compared.");
  }

  function outsideOne(own: Validator, others: Validator[]): Witness | undefined {
    const isArray = own.type === "array";
    if (!isArray && own.type !== "object" && own.type !== "record") {
      const value = examplesOf(own, others.length).find((each) => !accepts(unionOf(...others), each));
      return value === undefined ? undefined : { value, size: 1 };
    }
    const rivals = others.filter(({ type }) => (isArray ? type === "array" : type === "object" || type === "record"));
    const slots = slotsOf(own, rivals);
    const fillings = fill(slots, rivals.length, outside, step);
    if (!fillings) return undefined;
    const entries = fillings.flatMap((each, index) =>
      "value" in each ? [[slots[index]?.key ?? "", each.value] as const] : [],
    );
    return {
      value: isArray ? entries.map(([, value]) => value) : Object.fromEntries(entries),
      size: fillings.reduce((sum, { size }) => sum + size, 1),
    };
  }

  const outside: Outside = (own, outers) => {
    const others = outers.flatMap(membersOf);
    if (others.some(({ type }) => type === "any")) return undefined;
    const taken = new Set(others.map(numberOf));
    return remember(known, `${numberOf(own)} ${[...taken].sort()}`, () =>
      smallest(
        membersOf(own)
          .flatMap((member) => (member.type === "any" ? everyKind : member))
          .filter((member) => !taken.has(numberOf(member)))
          .map((member) => outsideOne(member, others)),
      ),
    );
  };
  return outside(inner, [outer]);
}
