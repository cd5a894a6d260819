// Names the change to an API behind a new error.
import type { Note } from "../../model/records/advice.ts";
import type { Diagnostic } from "../../model/report.ts";
import type { ApiChange } from "./api.ts";

const wordsOf = (text: string): Set<string> => new Set(text.match(/[\w$]+/g));

/** A change must be named by the compiler, between its quotes, or stand on the line. More of its path makes it likelier. */
export function causeOf(
  { file, line, message, source = "" }: Diagnostic,
  changes: Record<string, ApiChange[]>,
): Note | undefined {
  const [quoted, written] = [wordsOf(message.match(/'.*'/g)?.join(" ") ?? ""), wordsOf(source)];
  const scored = Object.entries(changes).flatMap(([name, own]) =>
    own.map((change) => {
      const [last = "", ...owners] = change.path.split(".").reverse();
      const naming = message.includes(`'${last}'`)
        ? 8
        : quoted.has(last)
          ? 4
          : written.has(last) && !change.isHarmless
            ? 2
            : 0;
      const owning = owners.some((owner) => quoted.has(owner) || written.has(owner)) ? 1 : 0;
      return { name, change, score: naming && naming + owning };
    }),
  );
  const best = Math.max(1, ...scored.map(({ score }) => score));
  const [first, ...others] = scored.filter(({ score }) => score === best);
  // Where unlike changes fit as well, nothing is known.
  if (!first || others.some(({ change }) => change.summary !== first.change.summary)) return undefined;
  const paths = [first, ...others].map(({ change }) => change.path).join(" or ");
  return {
    kind: "change",
    package: first.name,
    name: first.change.path,
    text: `${paths} changed (${first.change.summary})`,
    file,
    line,
  };
}
