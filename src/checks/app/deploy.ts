// What stops `convex deploy`: the push rules and its type check. What stopped it on the base too is no fault of this change.
import type { Diagnostic } from "../../model/report.ts";
import { groupsOf } from "../../support/collections.ts";
import { linesOf } from "../../support/text.ts";
import type { Change } from "./sides.ts";

export interface Obstacles {
  refusals: Diagnostic[];
  /** What deploys, and fails when it is called. */
  doubts: Diagnostic[];
  typeErrors?: Diagnostic[] | undefined;
}

const summaryOf = ({ message }: Diagnostic): string => linesOf(message)[0] ?? "";

/** A type's text changes with every field that it gains, so a type error is known by its line. */
const keyOf = (each: Diagnostic): string =>
  [each.file, each.rule ?? each.code, each.code.startsWith("TS") ? each.source?.trim() : summaryOf(each)].join(" ");

export function compareDeploys(base: Obstacles | undefined, head: Obstacles): Change[] {
  const old = [base?.refusals, base?.doubts, base?.typeErrors].flatMap((all = []) => all.map(keyOf));
  function isOld(diagnostic: Diagnostic): boolean {
    const index = old.indexOf(keyOf(diagnostic));
    return index >= 0 && old.splice(index, 1).length > 0;
  }
  const changeOf = (kind: Change["kind"], subject: string, diagnostics: [Diagnostic, ...Diagnostic[]]): Change => {
    const [{ file, line, column }] = diagnostics;
    return { kind, subject, summary: summaryOf(diagnostics[0]), place: { file, line, column }, diagnostics };
  };
  const { true: known = [], false: fresh = [] } = Object.groupBy(head.typeErrors ?? [], (each) => `${isOld(each)}`);
  const byFile = (kind: Change["kind"], errors: Diagnostic[]): Change[] =>
    groupsOf(errors, ({ file }) => file).map((own) => changeOf(kind, own[0].file, own));
  return [
    ...head.refusals.map((each) =>
      changeOf(
        isOld(each) ? "fails-on-base-too" : each.rule ? "push-refused" : "codegen-fails",
        each.rule ?? "convex codegen",
        [each],
      ),
    ),
    ...head.doubts.filter((each) => !isOld(each)).map((each) => changeOf("fails-when-called", each.rule ?? "", [each])),
    ...byFile("type-error", fresh),
    ...byFile("fails-on-base-too", known),
  ];
}
