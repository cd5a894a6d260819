// Has a framework write the types that its project's tsconfig relies on.

import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { declares, type Member } from "../../../engine/project/layout.ts";
import { unique } from "../../../support/collections.ts";
import { RunError } from "../../../support/errors.ts";
import { isDirectory } from "../../../support/files.ts";
import { lastLines } from "../../../support/text.ts";
import type { TestResult } from "../../cells/lane.ts";
import type { UpgradedCopy } from "../upgraded-copy.ts";
import { commandIn, runTool } from "./run-tool.ts";
import { scriptCommands } from "./scripts.ts";

const steps = [
  { from: "@sveltejs/kit", bin: "svelte-kit", verb: "sync", needsVariables: true },
  { from: "nuxt", bin: "nuxi", verb: "prepare" },
  { from: "astro", bin: "astro", verb: "sync" },
  // Most projects of these two compile without it.
  { from: "next", bin: "next", verb: "typegen", onlyIfScripted: true },
  { from: "@react-router/dev", bin: "react-router", verb: "typegen", onlyIfScripted: true },
];

/** SvelteKit declares a type for each variable in the `.env` files. Their values stay behind. */
export function variableNamesOf(member: Member): string[] {
  if (!steps.some(({ from, needsVariables }) => needsVariables && declares(member, from))) return [];
  const files = readdirSync(member.dir, { withFileTypes: true })
    .filter((entry) => /^\.env(\.|$)/.test(entry.name) && !isDirectory(path.join(member.dir, entry.name)))
    .map(({ name }) => readFileSync(path.join(member.dir, name), "utf8"));
  const names = unique(files.flatMap((text) => text.match(/(?<=^\s*(?:export\s+)?)[A-Za-z_]\w*(?=\s*=)/gm) ?? []));
  return names.sort();
}

/** A result for each step that fails. */
export async function syncFrameworks(target: UpgradedCopy): Promise<TestResult[]> {
  const { copy, members, local } = target;
  const failures: TestResult[] = [];
  for (const member of members) {
    for (const { from, bin, verb, onlyIfScripted } of steps) {
      const command = declares(member, from) ? commandIn(target, member, from, bin) : undefined;
      const isScripted = scriptCommands(member).some((words) => words.includes(bin) && words.includes(verb));
      if (!command || (onlyIfScripted && !isScripted)) continue;
      const [name, cwd] = [`${bin} ${verb} in ${member.name}`, copy.placeOf(member.dir)];
      const env = Object.fromEntries(variableNamesOf(member).map((variable) => [variable, ""]));
      const { ok, wasKilled, stdout, stderr } = await runTool(target, { name, command: [...command, verb], cwd, env });
      if (wasKilled) throw new RunError(`${name} was killed.`);
      if (ok) continue;
      const message = local.text(/^.*\berror\b.*$/im.exec(stderr)?.[0].trim() ?? lastLines(stderr || stdout, 4));
      const file = local.path(path.join(cwd, "package.json"));
      const diagnostics = [{ code: verb, file, line: 1, column: 1, message }];
      failures.push({ id: name, kind: "file", status: "fail", diagnostics });
    }
  }
  return failures;
}
