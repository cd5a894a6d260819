// The pieces of generated programs. Each is JavaScript as text, so that what shrinks is what the user reads.
import fc from "fast-check";

export function code(strings, ...holes) {
  return fc.tuple(...holes).map((values) => String.raw({ raw: strings }, ...values));
}

export const pick = (...choices) =>
  fc.oneof(...choices.map((each) => (typeof each === "string" ? fc.constant(each) : each)));

export const several = (item, maxLength = 3, separator = ", ", minLength = 0) =>
  fc.array(item, { minLength, maxLength }).map((all) => all.join(separator));

export const fields = (key, value, maxLength = 3) =>
  fc
    .uniqueArray(fc.tuple(key, value), { maxLength, selector: ([name]) => name })
    .map((all) => `{ ${all.map((each) => each.join(": ")).join(", ")} }`.replace("{  }", "{}"));

export const options = (...properties) =>
  fc.tuple(...properties.map((each) => pick("", each))).map((all) => `{ ${all.filter(Boolean).join(", ")} }`);

export const lacking = (callee, ...given) =>
  pick(
    ...[...given.keys(), -1].map(
      (gap) => `${callee}(${given.map((each, index) => (index === gap ? "undefined" : each)).join(", ")})`,
    ),
  );

export const see = (label, expression) =>
  pick(expression).map(
    (text) => `await see(${JSON.stringify(label)}, ${/\bawait\b/.test(text) ? "async " : ""}() => ${text});`,
  );
