// The findings of Convex's ESLint plugin, under the project's own configuration.
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { declares, type Member } from "../../../engine/project/layout.ts";
import { lastLines, linesOf } from "../../../support/text.ts";
import type { TestResult } from "../../cells/lane.ts";
import type { Variant } from "../upgraded-copy.ts";
import { lintFindingId } from "./lint-ids.ts";
import { commandIn, runTool } from "./run-tool.ts";

const plugin = "@convex-dev/eslint-plugin";

interface LintedFile {
  filePath: string;
  messages: { ruleId: string | null; line: number; column: number; message: string }[];
}

export async function lintFunctions(
  variant: Variant,
  member: Member,
): Promise<{ tests: TestResult[]; leftOut: string[] }> {
  const { project, copy, home, local } = variant;
  const isUsed = project.members.some(
    (each) => (each === member || each.dir === project.root) && declares(each, plugin),
  );
  if (!isUsed || !member.functionsDir) return { tests: [], leftOut: [] };
  const eslint = commandIn(variant, member, "eslint");
  if (!eslint) return { tests: [], leftOut: [`The rules of ${plugin}: the project has no eslint.`] };

  const output = path.join(home, `eslint-${project.members.indexOf(member)}.json`);
  const { stdout, stderr } = await runTool(variant, {
    name: `eslint in ${member.name}`,
    command: [...eslint, "--format", "json", "--output-file", output, "--", copy.placeOf(member.functionsDir)],
    cwd: copy.placeOf(member.dir),
  });
  if (!existsSync(output)) {
    const cause = /^\w*Error\b.*/m.exec(stderr)?.[0] ?? linesOf(lastLines(stderr || stdout, 3)).join(" ");
    return { tests: [], leftOut: [`The rules of ${plugin}: eslint stops. ${local.text(cause)}`] };
  }
  const linted: LintedFile[] = JSON.parse(readFileSync(output, "utf8"));
  const tests = linted.flatMap(({ filePath: file, messages }) =>
    messages.flatMap(({ ruleId, line, column, message }): TestResult[] => {
      if (!ruleId || !/convex[^/]*\//.test(ruleId)) return [];
      const diagnostic = local.diagnostic({ code: ruleId, file, line, column, message });
      return [{ id: lintFindingId(diagnostic), kind: "finding", status: "fail", diagnostics: [diagnostic] }];
    }),
  );
  return { tests, leftOut: [] };
}
