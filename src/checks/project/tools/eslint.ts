// The findings of Convex's ESLint plugin, under the project's own configuration.
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { declares, type Member } from "../../../engine/project/layout.ts";
import { lastLines, linesOf, listed } from "../../../support/text.ts";
import type { CellResult, TestResult } from "../../cells/lane.ts";
import type { UpgradedCopy } from "../upgraded-copy.ts";
import { lintFindingId } from "./lint-ids.ts";
import { commandIn, runTool } from "./run-tool.ts";

const plugin = "@convex-dev/eslint-plugin";

interface LintedFile {
  filePath: string;
  messages: { ruleId: string | null; fatal?: boolean; line?: number; column?: number; message: string }[];
}

export async function lintFunctions(target: UpgradedCopy, member: Member): Promise<CellResult> {
  const { project, copy, home, local } = target;
  const isUsed = project.members.some(
    (each) => (each === member || each.dir === project.root) && declares(each, plugin),
  );
  if (!isUsed || !member.functionsDir || target.runner.executesNothing) return { tests: [] };
  const eslint = commandIn(target, member, "eslint");
  if (!eslint) return { tests: [], scope: { leftOut: [`The rules of ${plugin}: the project has no eslint.`] } };

  const output = path.join(home, `eslint-${project.members.indexOf(member)}.json`);
  const { stdout, stderr } = await runTool(target, {
    name: `eslint in ${member.name}`,
    command: [...eslint, "--format", "json", "--output-file", output, "--", copy.placeOf(member.functionsDir)],
    cwd: copy.placeOf(member.dir),
  });
  /** A failure that only the upgrade has is a regression. The project lives with any other. */
  function failure(code: string, file: string, message: string, line = 1, column = 1): TestResult {
    const diagnostic = local.diagnostic({ code, file, line, column, message });
    return { id: lintFindingId(diagnostic), kind: "finding", status: "fail", diagnostics: [diagnostic] };
  }
  const linted: LintedFile[] = JSON.parse((existsSync(output) && readFileSync(output, "utf8")) || "[]");
  if (linted.length === 0) {
    const said = /^\w*Error\b.*/m.exec(stderr)?.[0] ?? linesOf(lastLines(stderr || stdout, 3)).join(" ");
    const cause = local.text(said || "It checked no file.");
    const tests = [failure("stops", path.join(copy.placeOf(member.dir), "package.json"), cause)];
    return { tests, gaps: [`The rules of ${plugin}: eslint stops. ${cause}`] };
  }
  const unparsed = linted
    .filter(({ messages }) => messages.some(({ fatal }) => fatal))
    .map(({ filePath }) => local.path(filePath))
    .filter((file) => !/(^|\/)_generated\//.test(file));
  return {
    tests: linted.flatMap(({ filePath, messages }) =>
      messages.flatMap(({ ruleId, fatal, line, column, message }) =>
        fatal || /convex[^/]*\//.test(ruleId ?? "") ? failure(ruleId ?? "parse", filePath, message, line, column) : [],
      ),
    ),
    gaps: unparsed.length > 0 ? [`The rules of ${plugin}: eslint cannot parse ${listed(unparsed)}.`] : [],
  };
}
