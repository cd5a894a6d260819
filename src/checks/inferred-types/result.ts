import { type Found, missed, type Result, resultOf } from "../../model/finding.ts";
import type { Cost, PushChange, Report } from "../../model/report.ts";
import { truncated } from "../../support/text.ts";

type FixtureChange = PushChange & { flags?: string[] };

export const fixtureChangeName = (what: "type" | "push", { fixture, path, base, head }: FixtureChange): string =>
  `${what} in ${fixture}: ${path}: ${base} -> ${head}`;

export function fixtureChangeFinding(what: "type" | "push", change: FixtureChange): Found {
  const { fixture, flags, path, base, head } = change;
  return {
    kind: `${what}-changed`,
    subject: { name: path, where: `${fixture}${flags ? `, with flags ${flags.join(" or ")}` : ""}` },
    summary: `${truncated(base, 160)} -> ${truncated(head, 160)}`,
    symptom: [fixture, base, head],
    evidence: [{ type: "outcomes", base, head }],
    accept: fixtureChangeName(what, change),
  };
}

export function inferredTypesResults({ comparison }: Report): Result[] {
  const { typeChanges = [], errors = [], compared } = comparison?.candidate ?? {};
  const own = errors.filter((error) => !compared?.pushErrors.includes(error));
  const fixture = compared?.types ?? new Set(typeChanges.map((each) => each.fixture)).size;
  if (fixture + own.length === 0) return [];
  const findings = typeChanges.map((change) => fixtureChangeFinding("type", change));
  return [
    resultOf("inferred-types", { checked: { fixture }, findings, gaps: own.map((each) => missed("types", each)) }),
  ];
}

export const costChangeName = ({ fixture, base, head }: Cost): string =>
  `cost of ${fixture}: up to +${Math.ceil((100 * (head - base)) / base)}%`;

export function describeCost({ fixture, base, head, overBudget }: Cost): string {
  const percent = (100 * (head - base)) / base;
  return `${fixture}: ${base} -> ${head} (${percent < 0 ? "" : "+"}${percent.toFixed(1)}%)${overBudget ? " OVER BUDGET" : ""}`;
}

export function costsResults({ comparison }: Report): Result[] {
  const { costs = [], budgetPercent } = comparison?.candidate ?? {};
  const findings = costs
    .filter(({ overBudget }) => overBudget)
    .map(
      (cost): Found => ({
        kind: "over-budget",
        subject: { name: `Type instantiations of ${cost.fixture}`, where: `typescript = ${cost.typescript}` },
        summary: describeCost(cost),
        evidence: [{ type: "text", text: `${describeCost(cost)}. The budget is +${budgetPercent}%.` }],
        accept: costChangeName(cost),
      }),
    );
  return costs.length > 0 ? [resultOf("costs", { checked: { fixture: costs.length }, findings, gaps: [] })] : [];
}
