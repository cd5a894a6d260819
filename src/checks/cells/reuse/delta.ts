// What differs between two builds of a package, in the terms on which results depend.

import { readFileSync } from "node:fs";
import path from "node:path";
import ts from "typescript";
import { editsBetween } from "../../../engine/same-code.ts";
import { unique } from "../../../support/collections.ts";
import { isDeclaration, isRunnableCode } from "../../../support/paths.ts";
import type { Both } from "../../declarations/both.ts";
import { namesThatRun } from "./callers.ts";
import { changedNames, everyName, namesLeadingTo } from "./names.ts";

export interface DeltaRequest {
  /** Two node_modules folders. Files are named from there. */
  roots: Both<string>;
  versions: Both<string>;
  /** Those whose bytes differ. */
  touched: string[];
  /** Those that one side lacks. */
  lone: string[];
  /** All that the head has. */
  declarations: string[];
  /** The code that the base's entry points load, if that is known and `callers` are wanted. */
  scripts?: string[] | undefined;
}

export interface Delta {
  touched: string[];
  /** A manifest differs in more than its version, or a file does that is neither code nor a document. */
  isOpaque: boolean;
  /** A constant holds the package's version. That is no part of the names and the code below. */
  hasVersion: boolean;
  /** The names that lead to a changed declaration. */
  names: string[];
  /** Some TypeScript source differs. A compiler reads that whole, if it reads it. */
  hasSources: boolean;
  /** By file of code: the offset at which each changed function ends on the base, or null for any other change. */
  code: Record<string, number[] | null>;
  /** Where entry points load changed code, and that only runs if one of these names is used. */
  callers?: string[] | undefined;
}

const isDocument = (file: string): boolean => /\.(md|map)$|\/LICEN[SC]E[^/]*$/.test(file);

/** The function that has to run for this node to matter. */
function functionAround(node: ts.Node): ts.Node | undefined {
  return ts.findAncestor(
    node,
    (each) => each.parent !== undefined && ts.isFunctionLike(each.parent) && Object(each.parent).body === each,
  )?.parent;
}

export function computeDelta({ roots, versions, touched, lone, declarations, scripts }: DeltaRequest): Delta {
  const textOf = (side: keyof Both<string>, file: string): string => readFileSync(path.join(roots[side], file), "utf8");
  const [was, is] = [versions.base, versions.head].map((each) => ` version = "${each}";`) as [string, string];
  const ignoresVersion = was !== is && !declarations.some((file) => /typeof version\b/.test(textOf("head", file)));
  let hasVersion = false;
  function read(side: keyof Both<string>, file: string): string {
    const text = textOf(side, file);
    if (side === "base" || !ignoresVersion || !text.includes(is)) return text;
    hasVersion = true;
    return text.replaceAll(is, was);
  }
  const parse = (side: keyof Both<string>, file: string): ts.SourceFile =>
    ts.createSourceFile(
      file,
      read(side, file),
      { languageVersion: ts.ScriptTarget.Latest, jsDocParsingMode: ts.JSDocParsingMode.ParseNone },
      true,
    );
  const isBroken = (files: ts.SourceFile[]): boolean => files.some((file) => Object(file).parseDiagnostics.length > 0);
  const withoutVersion = (text: string): string => text.replace(/"version":\s*"[^"]*"/, "");
  const [code, changed]: [Delta["code"], string[]] = [{}, []];
  const { true: parsed = [], false: others = [] } = Object.groupBy(
    touched.filter((file) => !isDocument(file)),
    (file) => `${isRunnableCode(file) || isDeclaration(file)}` as const,
  );
  const isOpaque = others.some(
    (file) =>
      !file.endsWith("/package.json") ||
      lone.includes(file) ||
      withoutVersion(read("base", file)) !== withoutVersion(read("head", file)),
  );
  const [trees, edited] = [new Map<string, ts.SourceFile>(), [] as (ts.Node | undefined)[]];

  // An opaque change reaches every cell. Its names still decide which run first.
  for (const file of isOpaque ? parsed.filter(isDeclaration) : parsed) {
    const sides = lone.includes(file) ? [] : [parse("base", file), parse("head", file)];
    const [base, head] = isBroken(sides) ? [] : sides;
    // A compiler may resolve to a file that it never reads.
    if (lone.includes(file)) changed.push(everyName);
    if (isDeclaration(file)) changed.push(...(base && head ? changedNames(base, head) : [everyName]));
    else {
      const edits = base && head ? editsBetween(base, head) : undefined;
      const functions = edits?.map((edit) => functionAround(edit.base)) ?? [undefined];
      if (base) trees.set(file, base);
      // A bundler follows an import whether it runs or not.
      if (scripts?.includes(file))
        edited.push(
          ...(edits?.some((edit) => /\b(import|require)\b/.test(edit.head.getText())) ? [undefined] : functions),
        );
      if (functions.length > 0)
        code[file] = functions.includes(undefined) ? null : unique(functions.map((each) => each?.end ?? 0));
    }
  }
  const names =
    changed.length > 0
      ? namesLeadingTo(
          changed,
          declarations.map((file) => parse("head", file)),
        )
      : [];
  const hasSources = Object.keys(code).some((file) => /\.[cm]?tsx?$/.test(file));
  const functions = edited.filter((each) => each !== undefined);
  const callers =
    scripts && functions.length > 0 && functions.length === edited.length
      ? namesThatRun(
          functions,
          scripts.map((file) => trees.get(file) ?? parse("base", file)),
        )
      : undefined;
  return { touched, isOpaque, hasVersion, names, hasSources, code, callers };
}
