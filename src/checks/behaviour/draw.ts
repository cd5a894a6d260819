// Puts a group's steps together into programs.
import fc from "fast-check";
import { type Code, type ProgramGroup, pick, see } from "../../../assert/programs.js";

/** Leaves out the declarations that nothing after them uses. */
export function programOf({ setup = [] }: ProgramGroup, steps: string[]): string {
  const isUsed = (line: string, rest: string): boolean =>
    (/^const (.*?) = /.exec(line)?.[1]?.match(/\w+/g) ?? [""]).some((name) => new RegExp(`\\b${name}\\b`).test(rest));
  return setup.reduceRight((rest, line) => (isUsed(line, rest) ? `${line}\n${rest}` : rest), steps.join("\n"));
}

/** Programs of the steps with these labels. `mixed` adds other steps between them, to show what they leave behind. */
export function programsOf(group: ProgramGroup, labels = Object.keys(group.steps), mixed = false): Code {
  const among = (some: string[]): Code => pick(...some.map((label) => see(label, group.steps[label] ?? "")));
  const chosen = among(labels);
  const step = mixed && group.length > 1 ? pick(chosen, chosen, among(Object.keys(group.steps))) : chosen;
  return fc
    .tuple(
      fc.array(group.opening ?? step, { maxLength: group.opening ? 1 : 0 }),
      fc.array(step, { minLength: 1, maxLength: group.length, size: "max" }),
      fc.array(group.closing ?? step, { minLength: group.closing ? 1 : 0, maxLength: group.closing ? 1 : 0 }),
    )
    .map((parts) => programOf(group, parts.flat()));
}
