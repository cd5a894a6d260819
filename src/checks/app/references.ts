// Where code names a Convex function. It reads text, so that it serves every framework and language alike.
import type { Place } from "../../model/records/app.ts";
import { remember } from "../../support/collections.ts";
import { escapeRegExp } from "../../support/text.ts";
import { splitName } from "../push/push.ts";
import { placeAt } from "./places.ts";

export interface Reference extends Place {
  position: number;
  /** The whole file, without its comments. */
  text: string;
}

export const isSource = (file: string): boolean =>
  /\.([cm]?[jt]sx?|vue|svelte|astro|html|py|rs|go|swift|kt|java|dart|cs|rb|php)$/.test(file) &&
  !/(^|\/)(_generated|node_modules)\/|\.d\.[cm]?ts$/.test(file);

const isTest = (file: string): boolean =>
  /\.(test|spec|test-d|stories)\.|(^|\/)(__tests__|__mocks__|tests?|e2e)\//.test(file);

const stripped = new WeakMap<Map<string, string>, [file: string, text: string][]>();

/** Every position stays where it was. */
export function codeIn(texts: Map<string, string>): [file: string, text: string][] {
  const blanked = (text: string): string =>
    text.replace(/(?<![^\s{(])\/\*[\s\S]*?\*\/|(?<!\S)\/\/.*|<!--[\s\S]*?-->/g, (comment) =>
      comment.replace(/./g, " "),
    );
  return remember(stripped, texts, () =>
    [...texts].flatMap(([file, text]) => (isSource(file) && !isTest(file) ? [[file, blanked(text)]] : [])),
  );
}

export const mentions = (text: string, word: string): boolean =>
  new RegExp(`(?<![\\w$])${escapeRegExp(word)}(?![\\w$])`).test(text);

const step = (name: string): string => {
  const escaped = escapeRegExp(name);
  return `\\s*[?!]?(?:\\.\\s*${escaped}(?![\\w$])|\\.?\\[\\s*["'\`]${escaped}["'\`]\\s*\\])`;
};

export function matchesIn(files: [string, string][], patternFor: (text: string) => string | undefined): Reference[] {
  return files.flatMap(([file, text]) => {
    const pattern = patternFor(text);
    const found = pattern ? [...text.matchAll(new RegExp(pattern, "g"))] : [];
    return found.map(({ index }) => ({ ...placeAt(file, text, index), position: index, text }));
  });
}

/** As `api.a.b`, as "a:b", in an address of the HTTP API, or by way of a variable that holds `api.a`. */
export function referencesTo(name: string, files: [string, string][]): Reference[] {
  const [module, exported] = splitName(name);
  const parts = module.split("/");
  const suffix = exported === "default" ? "(?::default)?" : `:${escapeRegExp(exported)}`;
  const asText = `(?<=["'\`])${escapeRegExp(module)}(?:\\.js)?${suffix}(?=["'\`])|/api/run/${escapeRegExp(`${module}/${exported}`)}\\b`;
  return matchesIn(files, (text) => {
    if (!text.includes(parts.at(-1) ?? "")) return undefined;
    const aliases = [
      ...text.matchAll(/\b(?:api|internal|anyApi) as (?!any\b)(\w+)|\b(\w+)(?:: any)? = (?:api|anyApi)\b(?!\s*[.[])/g),
    ];
    const roots = ["\\w*(?:api|Api|API|[iI]nternal)", ...aliases.map(([, one, other]) => one ?? other)].join("|");
    const toModule = `(?<![\\w$]|typeof\\s+)(?:${roots})(?:\\s+as\\s+\\w+\\s*\\))?${parts.map(step).join("")}`;
    const cast = "(?:\\s+as\\s+\\w+\\s*\\))?";
    const indirect = mentions(text, exported) ? [`${toModule}(?!${cast}\\s*[?!]?(?:\\.|\\[\\s*["']))`] : [];
    return [toModule + cast + step(exported), asText, ...indirect].join("|");
  });
}

export const placeOf = ({ file, line, column }: Place): Place => ({ file, line, column });
