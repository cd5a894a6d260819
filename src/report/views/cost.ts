// How `check --cost` is presented.
import { resultOf } from "../../model/finding.ts";
import type { CostReport } from "../../model/records/cost.ts";
import { count } from "../../support/text.ts";
import type { Outcome } from "../deliver.ts";
import type { Table } from "../document.ts";

const maxRows = 12;
const figure = (amount: number): string => amount.toLocaleString("en-US");
const signed = (amount: number): string => (amount > 0 ? `+${figure(amount)}` : figure(amount));

export function costOutcome(report: CostReport, isWhole: boolean): Outcome {
  const { folder, sides, modules } = report;
  const sum = (side: "base" | "head"): number => modules.reduce((all, each) => all + (each[side] ?? 0), 0);
  const share = (amount: number, whole = sum("head")): string => `${Math.round((100 * amount) / (whole || 1))}%`;
  const addedBy = ({ head, base = head }: CostReport["modules"][number]): number => head - base;
  const [most] = modules.toSorted((a, b) => addedBy(b) - addedBy(a));
  const shown = modules.filter((each, index) => isWhole || index < maxRows || each === most);
  const table: Table = {
    type: "table",
    title: "Type instantiations by module",
    header: ["Module", "Instantiations", "Share", ...(sides ? ["Change"] : [])],
    rows: shown.map((each) =>
      [each.file, figure(each.head), share(each.head), ...(sides ? [signed(addedBy(each))] : [])].map((text) => ({
        text,
      })),
    ),
    legend:
      shown.length < modules.length
        ? `and ${count(modules.length - shown.length, "cheaper module")}, with --verbose`
        : undefined,
  };
  const added = sum("head") - sum("base");
  const change = `${sides?.head} ${added < 0 ? "saves" : "adds"} ${figure(Math.abs(added))} (${share(Math.abs(added), sum("base"))}) against ${sides?.base}${added > 0 ? `, most in ${most?.file}` : ""}.`;
  return {
    record: report,
    results: [resultOf("cost", { checked: { module: modules.length }, findings: [], gaps: [] })],
    frame: () => ({
      answer: `Checking ${folder} takes ${figure(sum("head"))} type instantiations, ${share(modules[0]?.head ?? 0)} of them in ${modules[0]?.file}.`,
      isAnswerLast: true,
      before: { cost: [table] },
      advice: sides ? [change] : [],
    }),
  };
}
