import semver from "semver";
import type { BisectReport } from "../model/records/bisect.ts";
import { formatJson } from "../support/files.ts";
import { count, indent } from "../support/text.ts";
import { diagnosticsText } from "./diagnostic-text.ts";
import type { Renderers } from "./outputs.ts";
import { painter } from "./paint.ts";
import { joinSections } from "./terminal.ts";

function renderBisect(report: BisectReport, color: boolean): string {
  const { package: name, good, bad, skipped, typescript, flags, failures, steps } = report;
  const paint = painter(color);
  const setting = [
    `the ${report.lane} lane`,
    typescript && `TypeScript ${typescript}`,
    flags && `flags ${flags}`,
  ].filter(Boolean);
  const [first] = failures;
  const more = failures.length > 1 ? `\n\nand ${count(failures.length - 1, "more test")}` : "";
  const stepped = steps
    .filter(({ outcome }) => outcome === "skip")
    .map(({ version, reason }) => `${version}: ${reason}`);
  const [event, later] = semver.gt(bad, good) ? ["broke", bad] : ["was fixed", good];
  const alternatives = skipped.length > 0 ? `, or in one of ${skipped.join(", ")}, which could not be judged` : "";
  return joinSections([
    paint(
      "reset",
      `The failure, in ${setting.join(", ")}:\n${indent(`${first?.id}\n${diagnosticsText(first?.diagnostics ?? [])}${more}`)}`,
    ),
    stepped.length > 0 ? paint("yellow", `Stepped around:\n${indent(stepped.join("\n"))}`) : "",
    report.warnings.map((warning) => paint("yellow", `warning: ${warning}`)).join("\n"),
    `${paint("green", `good: ${name}@${good}`)}\n${paint("red", `bad:  ${name}@${bad}`)}\n${paint("bold", `It ${event} in ${later}${alternatives}.`)}`,
  ]);
}

export const bisectRenderers: Renderers<BisectReport> = { terminal: renderBisect, json: formatJson };
