// Cuts a compiler's message down to the part that differs.
import { linesOf, truncated } from "../../support/text.ts";

const [maxType, context] = [70, 2];

const tokensOf = (text: string): string[] => text.match(/[\p{IDC}$]+|"[^"]*"|\s*\S\s*|\s+/gu) ?? [];

/** Two long types, without what they both start and end with. */
function contrasted(one: string, other: string): string[] {
  const [a, b] = [tokensOf(one), tokensOf(other)];
  const shortest = Math.min(a.length, b.length);
  let [start, end] = [0, 0];
  while (start < shortest && a[start] === b[start]) start++;
  while (end < shortest - start && a.at(-1 - end) === b.at(-1 - end)) end++;
  const [from, cut] = [Math.max(0, start - context), Math.max(0, end - context)];
  return [a, b].map(
    (all) => `${from > 0 ? "..." : ""}${all.slice(from, all.length - cut).join("")}${cut > 0 ? "..." : ""}`,
  );
}

function shortened(line: string): string {
  const [whole, before, one = "", between, other = "", after] =
    /^([^']*)'(.*?)'( [^']+ )'(.*)'([^']*)$/.exec(line) ?? [];
  if (!whole) return line.replace(/'([^']*)'/g, (_, type) => `'${truncated(type, maxType)}'`);
  const isLong = Math.max(one.length, other.length) > maxType && !other.includes("'");
  const [a = "", b = ""] = isLong ? contrasted(one, other) : [one, other];
  const cut = (text: string): string => text.replace(/[^']{70,}/g, (type) => truncated(type, maxType));
  return `${before}'${cut(a)}'${between}'${cut(b)}'${after}`;
}

/** The error, the members on the way to its cause, and that cause. */
export function briefError(error: string): string {
  const [first = "", ...reasons] = linesOf(error).map((line) => line.trim());
  const members = reasons.flatMap(
    (line) => /^(?:Types of property|The types of|The types returned by) '(.*?)'/.exec(line)?.[1] ?? [],
  );
  const cause = reasons.at(-1);
  const place =
    members.length > 0 && !/^(Types of property|The types)/.test(cause ?? "") ? `At ${members.join(".")}: ` : "";
  return shortened(first) + (cause ? `\n  ${place}${shortened(cause)}` : "");
}
