// Words results for a reader. Every format lays out this one document, and knows nothing of findings or their kinds.
import { type Evidence, type Finding, type Gap, type Result, withOthers } from "../model/finding.ts";
import { type Kind, kinds, type Level, levels } from "../model/kinds.ts";
import type { Status } from "../model/report.ts";
import { hasExamined, type Verdict } from "../model/verdict.ts";
import { groupsOf, type NonEmpty, unique } from "../support/collections.ts";
import { count, indent, listed } from "../support/text.ts";
import { type Block, blocksOf, briefOf, type Place, placesOf } from "./evidence.ts";
import { type TestSuite, testSuitesOf } from "./views/test-suites.ts";

/** A colour, and how much attention something needs: `fail` for what fails the run, and `error` for a gap. */
export type Tone = Status;

interface Shown {
  title: string;
  /** That of its findings. */
  level?: Level;
  /** A short report leaves it out. */
  isDetail?: boolean;
  /** What a short report says in its place. */
  hint?: string;
}

/** A finding or a gap in full. */
export interface Entry extends Shown {
  type: "entry";
  tone: Tone;
  label: string;
  blocks: Block[];
  /** For where the blocks take too much room. */
  brief: string;
  /** Where in the user's files it is. */
  places: Place[];
  /** The id of a cell that has it. */
  cell?: string | undefined;
  /** Its blocks need no room between them. */
  isShort?: boolean;
  /** Others with the same cause. */
  alike: Entry[];
}

export interface List extends Shown {
  type: "list";
  tone?: Tone | undefined;
  lines: string[];
  /** The most lines that a short report shows. */
  limit?: number;
  /** It sums up what follows, and is never folded away. */
  isHeading?: boolean;
}

export interface Table extends Shown {
  type: "table";
  header: string[];
  rows: { text: string; tone?: Tone; note?: string; link?: string | undefined }[][];
  legend?: string | undefined;
  /** Too wide for a terminal. */
  isWide?: boolean;
}

export type Part = Entry | List | Table;

export interface Changelog {
  title: string;
  sections: { title: string; lines: string[] }[];
}

/** What a command adds around its results. */
export interface Frame {
  /** The verdict in a sentence. */
  answer: string;
  /** It ends the report, as the answer to the user's question. */
  isAnswerLast?: boolean;
  /** Findings go by their level and not by their check, and only those that fail the run are shown in full. */
  isGate?: boolean;
  changelog?: Changelog | undefined;
  extent?: string[];
  leftOut?: string[];
  advice?: string[];
  warnings?: string[];
  /** By check: what stands before its findings, and after them. */
  before?: Record<string, Part[]>;
  after?: Record<string, Part[]>;
  /** Ends the findings. */
  closing?: Part[];
  /** Views of the whole run. */
  appendix?: Part[];
  /** The folder from which files are named, if they are the user's. */
  root?: string | undefined;
  seconds?: number;
  /** These two are large, and few formats ask for them. */
  cellSuites?(): TestSuite[];
  explorer?(): object;
}

export interface Document
  extends Omit<
    Required<Frame>,
    "leftOut" | "before" | "after" | "closing" | "root" | "isGate" | "changelog" | "cellSuites" | "explorer"
  > {
  tone: Tone;
  /** The gaps, and then what was left out. They stand beside the verdict. */
  notChecked: string[];
  body: Part[];
  suites(): TestSuite[];
  explorer: Frame["explorer"];
  changelog?: Changelog | undefined;
}

export const list = (title: string, lines: string[], more: Partial<List> = {}): List[] =>
  lines.length > 0 ? [{ type: "list", title, lines, ...more }] : [];

export const heading = (title: string, lines: string[] = []): List => ({ type: "list", title, lines, isHeading: true });

const aboutKind = (kind: Kind): Block => ({
  style: "prose",
  isDetail: true,
  text: `${kinds[kind].explanation} See docs/findings.md#${kind}.`,
});

function entryOf(item: Finding | Gap, label: string, tone: Tone, root: string | undefined): Entry {
  const { subject, evidence } = item;
  const said = "reason" in item ? item.reason : item.summary;
  const text = (each: string | undefined): Evidence[] => (each ? [{ type: "text", text: each }] : []);
  const where = subject.where && `in ${subject.where}`;
  const [isShort, advice] = ["kind" in item && kinds[item.kind].isShort === true, text(Object(item).advice)];
  return {
    ...(isShort && { isShort }),
    type: "entry",
    tone,
    label,
    title: subject.name,
    blocks: [
      ...text(where),
      ...text("reason" in item || evidence.length === 0 ? said : undefined),
      ...(isShort ? [...evidence, ...advice] : [...advice, ...evidence]),
      ...text(Object(item).reach),
    ]
      .flatMap(blocksOf)
      .concat("kind" in item ? aboutKind(item.kind) : []),
    brief: [where, briefOf(evidence) || [said, Object(item).reach].filter(Boolean).join(". ")]
      .filter(Boolean)
      .join("\n"),
    places: placesOf(evidence, root),
    cell: subject.cells?.[0],
    alike: [],
  };
}

/** A check that can tell which of its own findings matters most has put that first. */
const widthOf = (group: NonEmpty<Finding>): number => group.filter(({ kind }) => !kinds[kind].isRanked).length;

/** The widest first. */
const causesIn = (findings: Finding[]) =>
  groupsOf(findings, ({ id, cause }) => cause ?? id)
    .map((group) => group.flatMap(withOthers) as NonEmpty<Finding>)
    .sort((a, b) => widthOf(b) - widthOf(a));

/** A line for each cause, below the place that several share. */
function linesOf(findings: Finding[]): string[] {
  return groupsOf(findings, ({ subject }) => subject.where ?? "").flatMap((own) => {
    const { where } = own[0].subject;
    const lines = causesIn(own).map((group) =>
      [listed(unique(group.map(({ subject }) => subject.name)), group[0].others ? 1 : 8), group[0].summary]
        .filter(Boolean)
        .join(": "),
    );
    return !where
      ? lines
      : lines.length === 1
        ? `${where}: ${lines[0]}`
        : [`${where}:`, ...lines.map((line) => indent(line))];
  });
}

/** Such as "3 changes (1 breaking, 2 compatible) in 412 declarations". */
export function tallyOf(result: Result): string {
  const { findings, gaps, checked, accepted = 0 } = result;
  if (!hasExamined(result) && findings.length === 0) return "not checked";
  const labels = findings.some(({ kind }) => kinds[kind].isShort)
    ? levels.flatMap((level) =>
        findings.some((each) => each.level === level)
          ? count(findings.filter((each) => each.level === level).length, level)
          : [],
      )
    : groupsOf(findings, ({ kind }) => kind).map((own) => `${own.length} ${kinds[own[0].kind].label}`);
  if (accepted > 0) labels.push(`${accepted} accepted`);
  const changes =
    labels.length > 0 ? `${count(findings.length + accepted, "change")} (${labels.join(", ")})` : "no change";
  const among = Object.entries(checked).flatMap(([noun, amount]) => (amount > 0 ? count(amount, noun) : []));
  return `${changes} in ${new Intl.ListFormat("en-GB").format(among) || "what could be read"}${gaps.length > 0 ? ", and not all was checked" : ""}`;
}

const maxLines = 20;

/** The findings of one check, the gravest first. */
export function partsOf(findings: Finding[], failing: Set<Finding>, { root, isGate }: Frame): Part[] {
  const toneOf = (finding: Finding): Tone =>
    failing.has(finding) ? "fail" : finding.level === "note" ? "pass" : "known";
  const byLevel = findings.toSorted((a, b) => levels.indexOf(a.level) - levels.indexOf(b.level));
  return groupsOf(byLevel, ({ kind, level }) => (kinds[kind].heading ? kind : kind + level)).flatMap((own): Part[] => {
    const [{ heading: title }, tone] = [kinds[own[0].kind], toneOf(own[0])];
    if (title) return list(title, linesOf(own), { tone, limit: maxLines, level: own[0].level });
    const toEntry = (each: Finding): Entry => entryOf(each, kinds[each.kind].label, tone, root);
    return causesIn(own.filter((each) => toneOf(each) !== "pass")).map(([first, ...others], index) => ({
      ...toEntry(first),
      level: first.level,
      alike: others.map(toEntry),
      isDetail: index >= (tone === "fail" ? maxLines : isGate && !kinds[first.kind].isShort ? 0 : 6),
    }));
  });
}

export function documentOf(results: Result[], verdict: Verdict, frame: Frame): Document {
  const { before = {}, after = {}, closing = [], leftOut = [], root, isGate, cellSuites, explorer, ...rest } = frame;
  const failing = new Set(verdict.failing);
  const gapEntry = (gap: Gap): Entry => entryOf(gap, "not checked", "error", root);
  const tally = (result: Result): string[] => (result.title ? [`${result.title}: ${tallyOf(result)}.`] : []);
  const findings = isGate
    ? [
        ...partsOf(
          results.flatMap((result) => result.findings),
          failing,
          frame,
        ),
        ...list("Compared", results.flatMap(tally)),
      ]
    : results.flatMap((result) => [
        ...tally(result).map((line) => heading(line)),
        ...(before[result.check] ?? []),
        ...partsOf(result.findings, failing, frame),
        ...(after[result.check] ?? []),
      ]);
  return {
    ...{ isAnswerLast: false, extent: [], advice: [], warnings: [], appendix: [], seconds: 0, ...rest },
    tone: ({ passed: "pass", failed: "fail", incomplete: "error" } as const)[verdict.outcome],
    notChecked: unique([...verdict.gaps.map(({ reason }) => reason), ...leftOut]),
    // A gap with no more to it than its reason is said beside the verdict.
    body: [
      ...findings,
      ...verdict.gaps.map((gap) => ({
        ...gapEntry(gap),
        ...(gap.evidence.length === 0 && { brief: "", isDetail: true }),
      })),
      ...closing,
    ],
    suites: () =>
      testSuitesOf(results, verdict, cellSuites?.() ?? [], (item) =>
        "reason" in item ? gapEntry(item) : entryOf(item, kinds[item.kind].label, "fail", root),
      ),
    explorer,
  };
}
