import { codeEvidence, type Evidence, type Found, missed, type Result, resultOf } from "../../model/finding.ts";
import type { Audience, SurfaceChange, SurfaceReport, UnusualUse } from "../../model/records/declarations.ts";
import type { Report } from "../../model/report.ts";
import { count, listed } from "../../support/text.ts";
import { reachOf } from "../dependents/result.ts";
import { briefError } from "./message.ts";

const audiences: Record<Audience, string> = {
  imports: "imports it",
  calls: "calls it",
  reads: "reads it",
  passes: "passes it on",
  writes: "assigns to it",
  builds: "builds a value of it",
  implements: "implements or mocks it",
  extends: "extends it",
  assigns: "gives one type where a related one is expected",
  names: "gives it type arguments",
  infers: "relies on its type, which is now `any`",
};

const unusualCode: Record<UnusualUse, string> = {
  mock: "a mock",
  subclass: "a subclass",
  "type argument": "an explicit type argument",
  "list of cases": "code that lists every case",
  typeof: "code that takes its type by `typeof`",
  contrivance: "a contrivance",
};

function evidenceOf({
  summary,
  reaches,
  alsoFor,
  hits,
  tests,
  base,
  head,
  witness,
  breaks = [],
}: SurfaceChange): Evidence[] {
  const sentences = [
    `${summary.replace(/^./, (first) => first.toUpperCase())}.`,
    reaches?.length && `It is not exported, and reaches ${reaches.map((each) => `\`${each}\``).join(", ")}.`,
    alsoFor && `It is the same for ${listed(alsoFor)}.`,
    hits?.length && `It breaks code that ${hits.map((each) => audiences[each]).join(", and code that ")}.`,
    witness?.unusual && breaks.length === 0 && `Only ${unusualCode[witness.unusual]} was found to break.`,
    tests && (tests[0] ? `Reached by ${count(tests.length, "test")}: ${listed(tests, 2)}.` : "No test reaches this."),
  ];
  const evidence: Evidence[] = [
    { type: "text", text: sentences.filter(Boolean).join(" ") },
    ...((base ?? head) ? [{ type: "declarations" as const, base, head }] : []),
  ];
  if (!witness) return evidence;
  const { code, error, typescript, flags, set } = witness;
  return [
    ...evidence,
    codeEvidence(
      code.trimEnd(),
      "ts",
      `This no longer compiles (TypeScript ${typescript}, flags ${[flags, ...set].join(", ")})`,
    ),
    codeEvidence(briefError(error)),
    ...breaks
      .slice(0, 3)
      .map(({ dependent, error }) => codeEvidence(error, "text", `It breaks the source of ${dependent}`)),
  ];
}

/** The named types that a break lost and gained. Members that trade the same ones were changed for one reason. */
function tradeOf({ base, head, witness, hits = [] }: SurfaceChange): string | undefined {
  const [was, is] = [base, head].map((text) => new Set(text?.match(/\b[A-Z]\w+/g))) as [Set<string>, Set<string>];
  const [lost, gained] = [[...was.difference(is)], [...is.difference(was)]];
  return witness && lost.length > 0 && gained.length > 0
    ? `${hits[0]} ${witness.unusual} ${lost} ${gained}`
    : undefined;
}

/** The first change that has the same witness, or the same trade, stands for all that do. */
export function declarationCause(name: string, all: SurfaceChange[]): string {
  const own = all.find((each) => each.name === name);
  if (!own?.witness) return name;
  const trade = tradeOf(own);
  const isAlike = (each: SurfaceChange): boolean =>
    each.witness?.code === own.witness?.code ||
    (own.losesEntry && each.losesEntry && each.entryPoint === own.entryPoint) ||
    (trade !== undefined && tradeOf(each) === trade);
  return all.find(isAlike)?.name ?? name;
}

function findingOf(change: SurfaceChange, all: SurfaceChange[]): Found {
  const { name, path, entryPoint, state, summary, base, head, witness, isAddition, breaks } = change;
  const common = {
    summary,
    accept: name,
    symptom: [base, head],
    evidence: evidenceOf(change),
    ...reachOf(change.usedBy),
  };
  if (state === "compatible") {
    const isExport = base === null && entryPoint && !path.includes(".");
    return {
      ...common,
      kind: isAddition ? "api-added" : "api-compatible",
      subject: { name: isExport ? `${path} (${entryPoint})` : path },
      cause: summary,
    };
  }
  const kind = state === "unproven" ? "api-unproven" : witness?.unusual && !breaks ? "api-unusual-break" : "api-break";
  return { ...common, kind, subject: { name }, cause: declarationCause(name, all) };
}

/** How many a break is likely to hit. A type that only got narrower hits just those who test for the case that is gone. */
const breadthOf = ({ witness, reaches = [], usedBy = [] }: SurfaceChange): number =>
  !witness || witness.error.startsWith("TS2367") ? 0 : Math.max(1, reaches.length) * (1 + usedBy.length);

export function declarationsResult(surface: SurfaceReport): Result {
  const { package: name, base, head, declarations, changes, unnameable, errors } = surface;
  const title = `Declarations of ${name} ${base} -> ${head}`;
  return resultOf("api", {
    title,
    accepted: surface.accepted,
    checked: declarations > 0 || errors.length > 0 ? { declaration: declarations } : { "empty package": 1 },
    findings: [
      ...changes.toSorted((a, b) => breadthOf(b) - breadthOf(a)).map((change) => findingOf(change, changes)),
      ...unnameable.map(
        ({ path, type }): Found => ({
          kind: "api-unnameable",
          subject: { name: path },
          summary: type,
          cause: type,
          symptom: type,
        }),
      ),
    ],
    gaps: errors.map((error) => missed(name, `${title}. ${error}`)),
  });
}

export const exportChangeName = (entryPoint: string, verb: "gains" | "loses", name: string): string =>
  `${entryPoint} ${verb} ${name}`;

/** Where the declarations were judged, they have these changes already. Only --fail-on-change still counts them. */
export function exportsResults({ comparison }: Report): Result[] {
  const { exportChanges = [], surfaces = [], failOnChange } = comparison?.candidate ?? {};
  if (exportChanges.length === 0 || (surfaces.length > 0 && !failOnChange)) return [];
  const found = (name: string): Found => ({ kind: "export-changed", subject: { name }, accept: name });
  const findings = exportChanges.flatMap(({ entryPoint, added, removed }): Found[] => [
    ...removed.map((name) => found(exportChangeName(entryPoint, "loses", name))),
    ...added.map((name): Found => ({ ...found(exportChangeName(entryPoint, "gains", name)), level: "note" })),
  ]);
  return [resultOf("exports", { checked: { "entry point": exportChanges.length }, findings, gaps: [] })];
}
