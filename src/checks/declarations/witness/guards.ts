// What users do with a type predicate or an assertion signature.
import type { Call } from "./calls.ts";
import { inferable } from "./generics.ts";
import type { Place, Search } from "./search.ts";

/** Relies on the narrowing, in each branch. `values` are the call's arguments. */
export function relyOnGuard(
  { writer, propose }: Search,
  place: Place,
  callee: string,
  call: Call,
  values: string[],
): void {
  const { guard, parameters, typeArguments } = call;
  if (!guard) return;
  const { index, isAssertion } = guard;
  const narrow = guard.type ? writer.type(guard.type) : "string";
  const parameter = index === undefined ? undefined : parameters.base[index];
  const declared = guard.type ? parameter && writer.type(parameter.type) : "string | undefined";
  // Only a union leaves something for the other branch.
  const others = parameter && guard.type ? ["null", "number"] : [];
  for (const other of [undefined, ...others]) {
    const subject = parameter
      ? writer.declare(parameter.name, other ? `(${narrow}) | ${other}` : (declared ?? "unknown"))
      : callee.replace(/\.[^.]*$/, "");
    const test = `${callee}${inferable(typeArguments)}(${(index === undefined ? values : values.with(index, subject)).join(", ")})`;
    const reliance = `${subject} satisfies ${other ?? narrow};`;
    if (narrow && !(other && isAssertion))
      propose(place, isAssertion ? `${test};\n${reliance}` : `if (${other ? "!" : ""}${test}) ${reliance}`);
  }
}
