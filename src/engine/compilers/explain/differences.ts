import type { Difference } from "../../../model/report.ts";
import { type Field, membersOf, printField, printShape, type Shape } from "./shape.ts";

export const absent = "(absent)";

/** A union that prints longer than this is hard to compare by eye. */
const maxPlainUnion = 60;

/**
 * The innermost places at which two types differ, each with its path from the root. With `isBrief`, the members that
 * two large unions share are left out. Pins match the whole form.
 */
export function findDifferences(expected: Shape, actual: Shape, path = "", isBrief = false): Difference[] {
  if (printShape(expected) === printShape(actual)) return [];
  const inner = differencesWithin(expected, actual, path, isBrief);
  return inner.length > 0 ? inner : [{ path, expected: printShape(expected), actual: printShape(actual) }];
}

function differencesWithin(expected: Shape, actual: Shape, path: string, isBrief: boolean): Difference[] {
  const unions = [expected, actual].filter(({ kind }) => kind === "union");
  const isLarge = isBrief && unions.some((each) => printShape(each).length > maxPlainUnion);
  if (unions.length === 2 || isLarge) return memberDifferences(expected, actual, path, isBrief, isLarge);
  if (expected.kind === "object" && actual.kind === "object") {
    return fieldDifferences(expected.fields, actual.fields, isBrief, (name) =>
      name.startsWith("[") ? `${path}${name}` : name.startsWith('"') ? `${path}[${name}]` : `${path}.${name}`,
    );
  }
  if (expected.kind === "array" && actual.kind === "array" && expected.readonly === actual.readonly) {
    return findDifferences(expected.element, actual.element, `${path}[]`, isBrief);
  }
  if (expected.kind === "tuple" && actual.kind === "tuple" && expected.readonly === actual.readonly) {
    const sameLength = expected.elements.length === actual.elements.length;
    return sameLength
      ? fieldDifferences(expected.elements, actual.elements, isBrief, (name) => `${path}[${name}]`)
      : [];
  }
  if (expected.kind === "generic" && actual.kind === "generic" && expected.name === actual.name) {
    const step = (index: number): string =>
      expected.args.length > 1 ? `<${expected.name} ${index + 1}>` : `<${expected.name}>`;
    return expected.args.flatMap((arg, index) =>
      findDifferences(arg, actual.args[index] ?? arg, path + step(index), isBrief),
    );
  }
  return [];
}

function fieldDifferences(
  expected: Field[],
  actual: Field[],
  isBrief: boolean,
  pathOf: (name: string) => string,
): Difference[] {
  const [wanted, found] = [expected, actual].map((fields) => new Map(fields.map((field) => [field.name, field])));
  return [...new Set([...expected, ...actual].map((field) => field.name))].flatMap((name) => {
    const [left, right] = [wanted?.get(name), found?.get(name)];
    if (left && right && left.optional === right.optional && left.readonly === right.readonly) {
      return findDifferences(left.type, right.type, pathOf(name), isBrief);
    }
    return [
      { path: pathOf(name), expected: left ? printField(left) : absent, actual: right ? printField(right) : absent },
    ];
  });
}

/** Pairs the members that changed. If they do not pair up, the caller shows the unions whole, unless they are large. */
function memberDifferences(
  expected: Shape,
  actual: Shape,
  path: string,
  isBrief: boolean,
  isLarge: boolean,
): Difference[] {
  const onlyIn = (one: Shape, other: Shape): Shape[] => {
    const shared = new Set(membersOf(other).map(printShape));
    return membersOf(one).filter((member) => !shared.has(printShape(member)));
  };
  const [missing, surplus] = [onlyIn(expected, actual), onlyIn(actual, expected)];
  if (missing.length !== surplus.length && !isLarge) return [];
  const hasBranches = membersOf(expected).filter((member) => member.kind === "object").length > 1;
  const differences: Difference[] = [];
  const unpaired: Shape[] = [];
  const fit = (member: Shape): number => Math.max(0, ...surplus.map((other) => likeness(member, other)));
  // Where some member may be left over, the best matches choose first.
  for (const member of isLarge ? missing.toSorted((a, b) => fit(b) - fit(a)) : missing) {
    const candidates = surplus.filter((other) => other.kind === member.kind && other.kind !== "leaf");
    const [closest] = candidates.sort((a, b) => likeness(member, b) - likeness(member, a));
    if (!closest && !isLarge) return [];
    if (!closest) {
      unpaired.push(member);
      continue;
    }
    surplus.splice(surplus.indexOf(closest), 1);
    const tag = hasBranches ? tagsOf(member).find((each) => tagsOf(closest).includes(each)) : undefined;
    differences.push(...findDifferences(member, closest, tag ? `${path}{${tag}}` : path, isBrief));
  }
  if (unpaired.length + surplus.length === 0) return differences;
  const others = membersOf(expected).length > unpaired.length ? ["..."] : [];
  const [wanted = "", found = ""] = [unpaired, surplus].map((some) => [...others, ...some.map(printShape)].join(" | "));
  return [...differences, { path, expected: wanted, actual: found }];
}

function fieldsOf(shape: Shape): Field[] {
  return shape.kind === "object" ? shape.fields : [];
}

/** The fields with one literal value, which tell the branches of a union apart. */
function tagsOf(shape: Shape): string[] {
  const isLiteral = ({ type }: Field): boolean => type.kind === "leaf" && /^(["\d-]|true$|false$)/.test(type.text);
  return fieldsOf(shape)
    .filter(isLiteral)
    .map((field) => printField(field));
}

function likeness(one: Shape, other: Shape): number {
  const sharedTags = tagsOf(one).filter((tag) => tagsOf(other).includes(tag));
  const sharedNames = fieldsOf(one).filter(({ name }) => fieldsOf(other).some((field) => field.name === name));
  return sharedTags.length * 100 + sharedNames.length;
}

export function describeDifference({ path, expected, actual }: Difference): string {
  const place = path ? `at ${path}: ` : "";
  if (expected === "...") return `${place}the union also has ${actual.slice("... | ".length)}`;
  if (actual === "...") return `${place}the union lacks ${expected.slice("... | ".length)}`;
  return `${place}expected ${expected}, got ${actual}`;
}
