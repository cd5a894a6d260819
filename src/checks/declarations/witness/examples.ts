// Makes candidates of the code that a package ships about itself: its README, its doc comments and its tests.
import path from "node:path";
import { globSync } from "tinyglobby";
import ts from "typescript";
import { applyEdits, countNames, type Edit, removalOf, withoutUnusedImports } from "../../../engine/source-edits.ts";
import { unique } from "../../../support/collections.ts";
import { readText } from "../../../support/files.ts";
import { parse } from "../../../support/typescript-parser.ts";
import { ownFilesOf, type Surface } from "../read.ts";
import { diagnosticsIn } from "../side.ts";
import type { Candidate } from "./search.ts";
import type { Target } from "./target.ts";
import type { Vocabulary } from "./vocabulary.ts";

const [maxExamples, maxLength, maxRepairs] = [80, 30_000, 5];
const unknownName = [2304, 2503, 2552, 2582, 2593];

const fencedIn = (text: string): string[] =>
  [...text.matchAll(/^[ \t]*```(?:[jt]sx?|typescript|javascript)?[ \t\r]*\n(.*?)^[ \t]*```/gms)].map(
    ([, code = ""]) => code,
  );

function examplesIn(comment: string): string[] {
  const text = comment.replace(/^\/\*\*|\*\/$|^[ \t]*\*(?!\/) ?/gm, "");
  const bare = [...text.matchAll(/@example[^\n]*\n(.*?)(?=^\s*@|$(?![\s\S]))/gms)].map(([, code = ""]) => code);
  return [...fencedIn(text), ...bare.filter((code) => !code.includes("```"))];
}

function sourcesOf(surface: Surface): string[] {
  const cwd = path.join(surface.side.dir, "node_modules", surface.name);
  const read = (...patterns: string[]): string[] =>
    globSync(patterns, { cwd, ignore: ["**/node_modules/**", "**/*.d.ts"], absolute: true })
      .sort()
      .map((file) => readText(file, { isLenient: true }));
  return [
    ...read("**/*.md").flatMap(fencedIn),
    ...ownFilesOf(surface).flatMap(({ text }) => (text.match(/\/\*\*.*?\*\//gs) ?? []).flatMap(examplesIn)),
    ...read("**/*.{test,test-d,spec,tst}.ts", "**/test-d/**/*.ts"),
  ];
}

/** An assertion of expect-type or tsd, as plain TypeScript. */
function plainAssertion(node: ts.Node): string | undefined {
  if (!ts.isCallExpression(node) || !node.typeArguments?.[0]) return undefined;
  const [callee, expected] = [node.expression, node.typeArguments[0].getText()];
  if (/^(expectType|expectAssignable|assertType)$/.test(callee.getText()))
    return `(${node.arguments[0]?.getText()}) satisfies ${expected}`;
  const subject = ts.isPropertyAccessExpression(callee) ? callee.expression : undefined;
  if (!subject || !ts.isCallExpression(subject) || subject.expression.getText() !== "expectTypeOf") return undefined;
  return `(${subject.arguments[0]?.getText() ?? `null! as ${subject.typeArguments?.[0]?.getText()}`}) satisfies ${expected}`;
}

/** Without the imports that a user could not write, and without the frame of a test runner. */
function unframed(code: string, { specifiers }: Surface): string {
  const edits: Edit[] = [];
  function visit(node: ts.Node): void {
    const replacement = plainAssertion(node);
    const call = ts.isExpressionStatement(node) && ts.isCallExpression(node.expression) ? node.expression : undefined;
    const body = /^(test|it|describe)$/.test(call?.expression.getText() ?? "") && Object(call?.arguments.at(-1)).body;
    if (replacement) edits.push({ start: node.getStart(), end: node.end, replacement });
    else if (ts.isImportDeclaration(node) && !specifiers.includes(Object(node.moduleSpecifier).text))
      edits.push(removalOf(node));
    else if (body && ts.isBlock(body))
      edits.push({ start: node.getStart(), end: body.getStart() }, { start: body.end, end: node.end });
    node.forEachChild(visit);
  }
  visit(parse("example.ts", code));
  return `${applyEdits(code, edits).trim()}\nexport {};\n`;
}

function nodeAt(position: number, node: ts.Node): ts.Node {
  const child = node.forEachChild((each) => (each.pos <= position && position < each.end ? each : undefined));
  return child ? nodeAt(position, child) : node;
}

/** Imports or declares what an example takes for granted, and drops the statements that are wrong all the same. */
function repaired(file: ts.SourceFile, errors: ts.Diagnostic[], { exports }: Vocabulary): string {
  const placeOf = ({ start = 0 }: ts.Diagnostic): ts.Node => nodeAt(start, file);
  const unknown = errors.filter(({ code }) => unknownName.includes(code)).map(placeOf);
  const declarations = unknown.map((node) => {
    const name = node.getText();
    const from = exports.find((each) => each.path.join() === name)?.specifier;
    if (from) return `import { ${name} } from ${JSON.stringify(from)};\n`;
    return ts.isTypeReferenceNode(node.parent)
      ? `type ${name}<_A = any, _B = any> = any;\n`
      : `declare const ${name}: any;\n`;
  });
  if (declarations.length > 0) return unique(declarations).join("") + file.text;
  const wrong = errors.flatMap(
    (each) => ts.findAncestor(placeOf(each), ({ parent }) => Boolean(parent && "statements" in parent)) ?? [],
  );
  return applyEdits(file.text, wrong.map(removalOf));
}

/** The examples that name a way to one of the changes, as far as they compile on the base. */
export function exampleCandidates(vocabulary: Vocabulary, targets: Target[]): Candidate[] {
  const { base } = vocabulary.surfaces;
  const leading = base.exports.filter(({ symbol }) => targets.some(({ distances }) => distances.has(symbol)));
  const names = leading.map((each) => each.path.at(-1) ?? "");
  const isWhole = names.some((name) => /^(default|export=)$/.test(name));
  const members = targets.flatMap(({ change }) => change.member ?? []);
  const nearness = (code: string): number => {
    const counts = countNames(parse("example.ts", code));
    return (
      9 * members.filter((name) => code.includes(name)).length +
      names.filter((name) => counts.has(name) || code.includes(`.${name}`)).length +
      Number(isWhole)
    );
  };
  let codes = unique(sourcesOf(base))
    .filter((code) => code.length <= maxLength)
    .map((code) => ({ code, near: nearness(code) }))
    .filter(({ near }) => near > 0)
    .sort((a, b) => b.near - a.near)
    .slice(0, maxExamples)
    .map(({ code }) => unframed(code, base));
  const sound: string[] = [];
  for (let round = 0; round < maxRepairs && codes.length > 0; round++) {
    const files = codes.map((code, index) => [base.side.fileOf(`example-${index}`), code] as const);
    const program = base.side.compile(Object.fromEntries(files));
    codes = files.flatMap(([name, code]) => {
      const errors = diagnosticsIn(program, name);
      if (errors.length === 0) sound.push(withoutUnusedImports(name, code));
      return errors.length === 0 ? [] : repaired(program.getSourceFile(name) as ts.SourceFile, errors, vocabulary);
    });
  }
  return sound.map((code) => ({ code, hits: "calls", cost: code.length }));
}
