// Whether a function still takes the arguments that its old callers send.
import { type PushedFunction, splitName, type Validator } from "../push/push.ts";
import { placeIn } from "./places.ts";
import type { Change, Mount } from "./sides.ts";
import { type Narrowing, narrowingsOf } from "./values/narrowings.ts";
import { anyItem, printPath, printValue } from "./values/print.ts";
import { asObjects } from "./values/values.ts";

export const validatorOf = (json: unknown): Validator | undefined =>
  json && Object(json).type !== "any" ? (json as Validator) : undefined;

const adviceFor: Record<Narrowing["type"], string> = {
  missing: "Make it optional for a release.",
  extra: "Keep it as an optional argument for a release, and ignore it.",
  value: "Take both forms for a release.",
};

export type Refusal = Pick<Change, "summary" | "witness" | "advice" | "place"> & { narrowing: Narrowing };

/** Without a validator, callers are taken to have followed the function's types. */
export function refusedArguments(base: Mount, head: Mount, name: string): Refusal[] {
  const [before, after] = [base, head].map(({ pushed }) => validatorOf(pushed.functions[name]?.args));
  if (!after) return [];
  const [module, exported] = splitName(name);
  return narrowingsOf(asObjects(before ?? base.signatures[name]?.args), after).map((narrowing) => {
    const { path, type, change, witness } = narrowing;
    return {
      narrowing,
      summary:
        path.length > 0
          ? `the argument \`${printPath(path)}\` ${change}`
          : `it ${before ? change : "took any arguments, and now validates them"}`,
      witness: printValue(witness),
      advice: adviceFor[type],
      place: placeIn(head, module, [exported, "args", ...path.filter((step) => step !== anyItem)]),
    };
  });
}

/** What to say of a function that is gone, which most often has only moved. */
export function goneFunction(base: Mount, head: Mount, name: string): Pick<Change, "summary" | "advice" | "place"> {
  const [module, exported] = splitName(name);
  const old = base.pushed.functions[name] as PushedFunction;
  const likeness = ([other, { args }]: [string, PushedFunction]): number =>
    [
      splitName(other)[0] === module,
      splitName(other)[1] === exported,
      JSON.stringify(args) === JSON.stringify(old.args),
    ].filter(Boolean).length;
  const heirs = Object.entries(head.pushed.functions).filter(
    ([other, { kind, visibility }]) =>
      !base.pushed.functions[other] && kind === old.kind && visibility === old.visibility,
  );
  const [heir, second] = heirs.filter((each) => likeness(each) === 2).map(([other]) => other);
  if (!heir || second)
    return { summary: "it is gone", advice: "Keep the old name for a release.", place: placeIn(head, module, []) };
  const [home, newName] = splitName(heir);
  const alias = home === module && exported !== "default" ? `: \`export const ${exported} = ${newName};\`` : ".";
  return {
    summary: `it is gone, and \`${heir}\` looks like its new name`,
    advice: `Keep the old name beside the new one for a release${alias}`,
    place: placeIn(head, home, [newName]),
  };
}
