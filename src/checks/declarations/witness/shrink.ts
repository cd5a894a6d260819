// Takes out of a witness all that its error does not need.
import type ts from "typescript";
import {
  applyEdits,
  type Edit,
  editsWithin,
  withoutComments,
  withoutUnusedImports,
} from "../../../engine/source-edits.ts";
import { unique } from "../../../support/collections.ts";
import { parse } from "../../../support/typescript-parser.ts";
import { rootCause } from "../../cells/same-failure.ts";
import type { Both } from "../both.ts";
import type { Surface } from "../read.ts";
import { judgeOn } from "./compile.ts";

export interface Failing {
  code: string;
  error: string;
  /** The offset of the error. */
  place: number;
}

const [maxRounds, maxEdits] = [4, 40];
const file = "witness.ts";

/** The largest first. What holds the error stays, and so does what a type says: that is the user's expectation. */
function editsOf({ code, place }: Failing): Edit[] {
  const edits: Edit[] = [];
  function visit(node: ts.Node): void {
    const own = editsWithin(node).filter(({ start, end }) => place < start || end <= place);
    edits.push(...own);
    const isTaken = (child: ts.Node): boolean =>
      own.some(({ start }) => start === child.pos) && child.end - child.pos > 400;
    node.forEachChild((child) => void (isTaken(child) || child === Object(node).type || visit(child)));
  }
  visit(parse(file, code));
  return edits.sort((a, b) => b.end - b.start - (a.end - a.start));
}

const edited = (code: string, edits: Edit[]): string =>
  `${withoutUnusedImports(file, applyEdits(code, edits))
    .replace(/,(\s*[)}\]])/g, "$1")
    .replace(/([({[]) +([^\s}])/g, (all, open, next) => (open === "{" ? all : open + next))
    .replace(/(\S)\}/g, (all, last) => (/[{$]/.test(last) ? all : `${last} }`))
    .replace(/\{\s+\}/g, "{}")
    .trim()}\n`;

/** Changes each witness in place. All of them share each program. */
export function shrink(witnesses: Failing[], { base, head }: Both<Surface>): void {
  let open = witnesses;
  for (let round = 0; round < maxRounds && open.length > 0; round++) {
    const plans = open.map((witness) => {
      const all = editsOf(witness);
      const size = Math.ceil(all.length / maxEdits);
      const groups = [...Map.groupBy(all, (_, index) => Math.floor(index / size)).values()];
      const bare = witness.code.includes("@ts-") ? witness.code : withoutComments(file, witness.code);
      return { witness, groups, codes: groups.map((edits) => edited(witness.code, edits)), bare };
    });
    function keep(attempts: { witness: Failing; codes: string[] }[]): string[][] {
      const all = unique(attempts.flatMap(({ codes }) => codes));
      const [onBase, onHead] = [judgeOn(base, all), judgeOn(head, all)];
      return attempts.map(({ witness, codes }) => {
        const cause = rootCause(witness.error);
        const good = codes.filter(
          (code) => rootCause(onHead.errors(code)[0] ?? "") === cause && onBase.errors(code).length === 0,
        );
        const [code] = good.toSorted((a, b) => a.length - b.length);
        if (code && code.length < witness.code.length)
          Object.assign(witness, { code, error: onHead.errors(code)[0], place: onHead.place(code) });
        return good;
      });
    }
    const before = open.map(({ code }) => code);
    const good = keep(
      plans.map(({ witness, codes, bare }) => ({ witness, codes: bare === witness.code ? codes : [...codes, bare] })),
    );
    // What can go one at a time can mostly go at once.
    keep(
      plans.flatMap(({ witness, groups, codes }, index) => {
        const free = groups.filter((_, at) => good[index]?.includes(codes[at] ?? ""));
        return free.length > 1 ? { witness, codes: [edited(before[index] ?? "", free.flat())] } : [];
      }),
    );
    open = open.filter(({ code }, index) => code !== before[index]);
  }
}
