import type ts from "typescript";
import { linesOf } from "../../support/text.ts";
import type { Outline } from "./outline.ts";

/** What the parser records about directive comments. Using it means that we see exactly those the compiler obeys. */
interface ParsedDirectives {
  commentDirectives?: { range: ts.TextRange }[];
  checkJsDirective?: ts.TextRange & { enabled: boolean };
}

export const expectErrorDirective = "@ts-expect-error";

const term = /^[\s:|,]*(?:(TS\d+|TS-mismatch|TS-arity)\b|"([^"]+)"|`([^`]+)`)/;

export function readDirectives(source: ts.SourceFile, outline: Outline): void {
  const { commentDirectives = [], checkJsDirective } = source as ParsedDirectives;
  if (checkJsDirective?.enabled === false) {
    const message = "@ts-nocheck hides every error. Remove it.";
    outline.problems.push({ offset: checkJsDirective.pos, message, isMistake: true });
  }
  const lines = linesOf(source.text);
  for (const { range } of commentDirectives) {
    const comment = source.text.slice(range.pos, range.end);
    if (!/^[\s/*]*@ts-expect-error/.test(comment)) {
      const message = `@ts-ignore hides any error. Write ${expectErrorDirective} TS1234 instead.`;
      outline.problems.push({ offset: range.pos, message });
      continue;
    }
    const offset = range.pos + comment.indexOf(expectErrorDirective);
    const terms = readTerms(source.text.slice(offset + expectErrorDirective.length, range.end));
    if (terms.codes.length + terms.texts.length === 0) {
      const message = `A typo would satisfy this. Name its code or text: ${expectErrorDirective} TS2345 "not assignable".`;
      outline.problems.push({ offset, message });
      continue;
    }
    const ownLine = source.getLineAndCharacterOfPosition(range.end).line;
    const target = lines.findIndex((line, index) => index > ownLine && !/^\s*(\/\/|$)/.test(line));
    outline.expectedErrors.push({ offset, line: target + 1, ...terms });
  }
}

/** Codes and quoted texts come first. What follows them is a comment. */
function readTerms(text: string): { codes: string[]; texts: string[] } {
  const codes: string[] = [];
  const texts: string[] = [];
  let rest = text;
  for (let match = term.exec(rest); match; match = term.exec(rest)) {
    if (match[1]) codes.push(match[1]);
    else texts.push(match[2] ?? match[3] ?? "");
    rest = rest.slice(match[0].length);
  }
  return { codes, texts };
}
