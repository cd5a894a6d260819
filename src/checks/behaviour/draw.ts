// Puts an area's steps together into programs.
import fc from "fast-check";
import { type Area, type Code, pick, see } from "./programs/source.ts";

/** Leaves out the declarations that nothing after them uses. */
export function programOf({ setup = [] }: Area, steps: string[]): string {
  const isUsed = (line: string, rest: string): boolean =>
    (/^const (.*?) = /.exec(line)?.[1]?.match(/\w+/g) ?? [""]).some((name) => new RegExp(`\\b${name}\\b`).test(rest));
  return setup.reduceRight((rest, line) => (isUsed(line, rest) ? `${line}\n${rest}` : rest), steps.join("\n"));
}

/** Programs of the steps with these labels. `mixed` adds other steps between them, to show what they leave behind. */
export function programsOf(area: Area, labels = Object.keys(area.steps), mixed = false): Code {
  const among = (some: string[]): Code => pick(...some.map((label) => see(label, area.steps[label] ?? "")));
  const chosen = among(labels);
  const step = mixed && area.length > 1 ? pick(chosen, chosen, among(Object.keys(area.steps))) : chosen;
  return fc
    .tuple(
      fc.array(area.opening ?? step, { maxLength: area.opening ? 1 : 0 }),
      fc.array(step, { minLength: 1, maxLength: area.length, size: "max" }),
      fc.array(area.closing ?? step, { minLength: area.closing ? 1 : 0, maxLength: area.closing ? 1 : 0 }),
    )
    .map((parts) => programOf(area, parts.flat()));
}
