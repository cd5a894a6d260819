// Whether some text may lead to one of a few names, even if it computes them.
import { escapeRegExp } from "../../../support/text.ts";

/** The letters on either side of a `${…}` or a `+`. */
const fragment = /(?<=\}|\+\s*["'])\w{3,}|\b\w{3,}(?=\$\{|["']\s*\+)/g;

/** In either case, whole or as the start or the end of a computed string. */
export function mentions(text: string, names: string[]): boolean {
  const [lower, wanted] = [text.toLowerCase(), new Set(names.map((name) => name.toLowerCase()))];
  const isPart = (part: string): boolean =>
    wanted.values().some((name) => name.startsWith(part) || name.endsWith(part));
  return (lower.match(/[\w$]+/g) ?? []).some((word) => wanted.has(word)) || (lower.match(fragment) ?? []).some(isPart);
}

/** Before a dot or after a list of names, a namespace only leads to a name. Anywhere else, it may lead to all. */
export const usesBare = (text: string, alias: string): boolean =>
  new RegExp(`(?<![\\w$/]|[\\w)]\\.|\\{[\\w\\s,:]*\\} = )${escapeRegExp(alias)}(?![\\w$]|\\.[\\w$])`).test(text);

/** Only those that start a line, which no string is likely to hold. Directives stay. */
export const withoutCommentLines = (text: string): string => text.replace(/^[ \t]*(\/\*[\s\S]*?\*\/|\/\/ .*)/gm, "");

/** Whether code takes a module of the package other than by the names in it. */
export function takesWhole(text: string, name: string): boolean {
  const from = `["']${escapeRegExp(name)}(/[^"']*)?["']`;
  const aliases = [
    ...text.matchAll(new RegExp(`import\\s+(?:type\\s+)?\\*\\s*as\\s+([\\w$]+)\\s+from\\s*${from}`, "g")),
  ];
  const rest = aliases.reduce((left, [statement]) => left.replace(statement, ""), text);
  return (
    new RegExp(`\\*\\s*(as\\s+\\S+\\s+)?from\\s*${from}|(import|require)\\(\\s*${from}[^)]*\\)(?!\\.)`).test(rest) ||
    aliases.some(([, alias = ""]) => usesBare(rest, alias))
  );
}
