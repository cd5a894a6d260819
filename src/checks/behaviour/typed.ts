// Holds a program's steps against the package's own types.
import path from "node:path";
import ts from "typescript";
import type { ProgramGroup } from "../../../assert/programs.js";
import { unique } from "../../support/collections.ts";
import { toPosix } from "../../support/files.ts";
import { programOf, usesIn } from "../dependents/uses.ts";

/** An argument that does not fit. Other errors come of programs being JavaScript, and of their reading what is internal. */
const refusals = [2322, 2345, 2353, 2554, 2555, 2559, 2561, 2739, 2740, 2741, 2769];

export interface Typing {
  /** The lines, from 0, of the steps with input that the types refuse. */
  refused: number[];
  /** The exports and members that its last step calls. */
  uses: string[];
}

function compile({ modules }: ProgramGroup, program: string, stage: string): [ts.Program, ts.SourceFile] {
  const imports = Object.entries(modules).map(([local, specifier]) =>
    specifier.startsWith(".")
      ? `declare const ${local}: any;`
      : `import * as ${local} from ${JSON.stringify(specifier)};`,
  );
  const file = toPosix(path.join(stage, "program.ts"));
  const compiled = programOf([file], {
    [file]: `${program}\ndeclare const see: any, clock: any, opaque: any;\n${imports.join("\n")}`,
  });
  return [compiled, compiled.getSourceFile(file) as ts.SourceFile];
}

/** Without the options that only the head's types know. The base ignores those, so they are bound to make a difference. */
export function withoutNewOptions(
  group: ProgramGroup,
  program: string,
  stages: { base: string; head: string },
): string {
  function optionsOn(stage: string): { node: ts.Node; isKnown?: boolean }[] {
    const [compiled, source] = compile(group, program, stage);
    const checker = compiled.getTypeChecker();
    const within = (node: ts.Node): ts.PropertyAssignment[] => [
      ...(ts.isPropertyAssignment(node) ? [node] : []),
      ...node.getChildren().flatMap(within),
    ];
    return within(source).map((node) => {
      const expected = checker.getContextualType(node.parent)?.getNonNullableType();
      const members = expected?.isUnion() ? expected.types : expected ? [expected] : [];
      // `any` and a map take every name.
      const isClosed =
        members.some((each) => each.getProperties().length > 0) && !members.some((each) => each.getStringIndexType());
      return { node, isKnown: isClosed ? members.some((each) => each.getProperty(node.name.getText())) : undefined };
    });
  }
  const onBase = optionsOn(stages.base);
  const onHead = onBase.some(({ isKnown }) => isKnown === false) ? optionsOn(stages.head) : [];
  const option = onBase.find(({ isKnown }, index) => isKnown === false && onHead[index]?.isKnown)?.node;
  return option
    ? withoutNewOptions(group, program.slice(0, option.pos) + program.slice(option.end).replace(/^,/, ""), stages)
    : program;
}

export function typingOf(group: ProgramGroup, program: string, stage: string): Typing {
  const [compiled, source] = compile(group, program, stage);
  const lines = program.split("\n");
  const refused = unique(
    compiled
      .getSemanticDiagnostics(source)
      .filter(({ code }) => refusals.includes(code))
      .map(({ start = 0 }) => source.getLineAndCharacterOfPosition(start).line)
      .filter((line) => lines[line]?.startsWith("await see(")),
  );
  const last = source.statements.findLast((each) => each.getText().startsWith("await see("));
  const all = (last ? usesIn(last, compiled.getTypeChecker(), group.package) : []).flatMap(
    (use) => /^uses (.*)/.exec(use)?.[1] ?? [],
  );
  // An owner is named with each of its members, and says less.
  return { refused, uses: all.filter((use) => !all.some((other) => other.startsWith(`${use}.`))) };
}
