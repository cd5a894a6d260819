// Evaluates one side of an app in a copy: what it pushes, what would stop its deploy, and its functions' types.
import { existsSync } from "node:fs";
import path from "node:path";
import type { LimitFunction } from "p-limit";
import { makeScratch } from "../../engine/cache.ts";
import { createLocalizer } from "../../engine/localize.ts";
import type { Copy, Project } from "../../engine/project/installed.ts";
import type { Member } from "../../engine/project/layout.ts";
import { messageOf, RunError } from "../../support/errors.ts";
import { siblingModule } from "../../support/processes.ts";
import type { Runner } from "../cells/run-cells.ts";
import { generateIn } from "../project/codegen.ts";
import { compile } from "../project/compile.ts";
import { compilerOf, parseTsconfig } from "../project/tsconfigs.ts";
import { unbuiltPackages } from "../project/unbuilt.ts";
import type { UpgradedCopy } from "../project/upgraded-copy.ts";
import { codegenResult, doubtsIn } from "../push/codegen-result.ts";
import type { Pushed } from "../push/push.ts";
import { validatorOf } from "./arguments.ts";
import type { Obstacles } from "./deploy.ts";
import type { Signature } from "./sides.ts";
import type { SignaturesRequest } from "./signatures-worker.ts";

/** Its files are named from the repository's root. */
export interface Evaluation extends Obstacles {
  pushed?: Pushed | undefined;
  signatures: Record<string, Signature>;
  gaps: string[];
  leftOut: string[];
}

export interface Evaluating {
  project: Project;
  member: Member & { functionsDir: string };
  copy: Copy;
  /** The root of the repository that the project is in. */
  repository: string;
  scratch: string;
  variables: Record<string, string>;
  checksTypes: boolean;
}

/** As `convex deploy` does: with the project's own compiler, and not at all without that or a tsconfig. */
async function checkTypes(target: UpgradedCopy, { member }: Evaluating): Promise<Partial<Evaluation>> {
  const file = target.copy.placeOf(path.join(member.functionsDir, "tsconfig.json"));
  const forced = compilerOf(target.copy, member, true);
  const name = target.local.path(file);
  if (!forced || !existsSync(file)) {
    const lacking = forced ? `there is no ${name}` : "TypeScript is not installed";
    return { typeErrors: [], leftOut: [`Types, since ${lacking}. \`convex deploy\` skips them too.`] };
  }
  const compilation = {
    file,
    options: { ...parseTsconfig(file).options, noEmit: true },
    references: [],
    isNeeded: false,
  };
  const { diagnostics } = await compile(target, compilation, { changes: {}, forced, fallback: async () => forced });
  return { typeErrors: diagnostics.map(target.local.diagnostic) };
}

function readSignatures(
  { copy, home, runner }: UpgradedCopy,
  { member }: Evaluating,
  pushed: Pushed,
): Promise<Evaluation["signatures"]> {
  const functions: SignaturesRequest["functions"] = Object.entries(pushed.functions)
    .filter(
      ([, { args, returns, visibility }]) => !validatorOf(args) || (visibility === "public" && !validatorOf(returns)),
    )
    .map(([name, { visibility }]) => [name, visibility === "public" ? "api" : "internal"]);
  const request: SignaturesRequest = { functionsDir: copy.placeOf(member.functionsDir), scratch: home, functions };
  return functions.length > 0
    ? runner.pool.ask(siblingModule(import.meta.url, "signatures-worker"), "", request)
    : Promise.resolve({});
}

export async function evaluateApp(job: Evaluating, runner: Runner, onCore: LimitFunction): Promise<Evaluation> {
  const { project, member, copy, repository, scratch, variables, checksTypes } = job;
  const local = createLocalizer(copy.placeOf(repository), [copy.base]);
  const target: UpgradedCopy = { project, copy, members: [member], runner, onCore, local, home: makeScratch(scratch) };
  const generated = await onCore(() =>
    generateIn(copy, member, { variables, timeoutSeconds: runner.limits.timeoutSeconds }),
  );
  const outcome = generated.bundlingFailure ? { failure: generated.bundlingFailure } : generated;
  const { pushed, unchecked = [], failure = "", predatesPush } = outcome;
  if (predatesPush) throw new RunError("A review needs convex 1.16 or later.");
  const unbuilt = unbuiltPackages(project, copy).find(({ name }) => failure.includes(`"${name}`));
  if (unbuilt) throw new RunError(unbuilt.advice);

  const [own = "", folder = ""] = [member.dir, member.functionsDir].map((dir) => local.path(copy.placeOf(dir)));
  const gaps = unchecked.map(local.text);
  const attempted = <T>(what: string, work: Promise<T>): Promise<T | undefined> =>
    work.catch((error) => void gaps.push(`${what}: ${local.text(messageOf(error))}`));
  const [types, signatures = {}] = await Promise.all([
    pushed && checksTypes ? attempted("Types", checkTypes(target, job)) : undefined,
    pushed && attempted("Results that have no validator", onCore(readSignatures, target, job, pushed)),
  ]);
  const refusals = codegenResult(outcome, own, folder).diagnostics.map((each) => ({
    ...each,
    message: local.text(each.message),
  }));
  return { pushed, refusals, doubts: doubtsIn(outcome, own), signatures, gaps, leftOut: [], ...types };
}
