// Whether the work that the base has queued can still run, and whether each cron's function takes its arguments.
import type ts from "typescript";
import { parser } from "../../support/typescript-parser.ts";
import type { PushedFunction } from "../push/push.ts";
import { goneFunction, refusedArguments, validatorOf } from "./arguments.ts";
import { withArticle } from "./clients.ts";
import { placeIn, sourceOf } from "./places.ts";
import { codeIn, placeOf, type Reference, referencesTo } from "./references.ts";
import { type Change, type Compared, eachOf, type Mount, mountPairs, mountsOf, nameIn, type Side } from "./sides.ts";
import { faultsOf } from "./values/narrowings.ts";
import { printPath } from "./values/print.ts";
import { fromJson } from "./values/values.ts";

/** A job holds a path and arguments. A handle is also run as the kind that it was. */
type Use = "scheduled" | "handle" | "passed on" | "direct";

function useAt(texts: Mount["texts"], { file, position }: Reference): Use {
  const { isCallExpression, isPropertyAssignment, isFunctionLike, isTypeNode, findAncestor } = parser();
  const innermost = (node: ts.Node): ts.Node =>
    node.forEachChild((child) => (child.pos <= position && position < child.end ? innermost(child) : undefined)) ??
    node;
  const start = innermost(sourceOf(texts, file));
  const holder = findAncestor(start, (node) => isCallExpression(node) || isFunctionLike(node) || isTypeNode(node));
  if (holder && isTypeNode(holder)) return "direct";
  const property = findAncestor(start, (node) => node === holder || isPropertyAssignment(node));
  if (property && isPropertyAssignment(property) && property.name.getText() === "onComplete") return "handle";
  if (!holder || !isCallExpression(holder)) return "passed on";
  const callee = holder.expression.getText().replace(/\s+/g, "");
  if (/\brun(After|At)$/.test(callee)) return "scheduled";
  if (/\b(createFunctionHandle|enqueue\w*|start|runWorkflow|register)$|retrier\.run$/i.test(callee)) return "handle";
  if (/\.(interval|cron|hourly|daily|weekly|monthly)$/.test(callee)) return "direct";
  if (!/\brun(Query|Mutation|Action)$/.test(callee)) return "passed on";
  // Each step of a workflow is a job.
  const definesWorkflow = (node: ts.Node): boolean =>
    isCallExpression(node) && /workflow\w*\s*\.\s*define\b|\bdefineWorkflow\b/i.test(node.expression.getText());
  return /^step\./.test(callee) || findAncestor(holder, definesWorkflow) ? "handle" : "direct";
}

function queuedBreaks(base: Mount, head: Mount, name: string): Change[] {
  const [old, now] = [base.pushed.functions[name] as PushedFunction, head.pushed.functions[name]];
  const refusals = now ? refusedArguments(base, head, name).map(({ narrowing: _, ...refusal }) => refusal) : [];
  if (now?.kind === old.kind && refusals.length === 0) return [];
  const own = codeIn(base.texts).filter(([file]) => file.startsWith(`${base.folder}/`));
  const uses = Object.groupBy(referencesTo(name, own), (each) => useAt(base.texts, each));
  const { scheduled = [], handle = [], "passed on": passed = [] } = uses;
  const known = [...scheduled, ...handle];
  if (known.length + passed.length === 0) return [];
  const changedKind =
    now && now.kind !== old.kind && (now.kind === "query" || scheduled.length < known.length + passed.length);
  const breaks = !now
    ? [goneFunction(base, head, name)]
    : changedKind
      ? [
          {
            summary: `it is now ${withArticle(now.kind)}, and was queued as ${withArticle(old.kind)}`,
            advice: `Give the ${now.kind} another name, and keep the ${old.kind} for a release.`,
          },
        ]
      : refusals;
  return breaks.map(({ advice, ...rest }) => ({
    ...rest,
    kind: known.length > 0 ? "job-break" : "job-may-break",
    subject: nameIn(base, name),
    callers: (known.length > 0 ? known : passed).map(placeOf),
    advice: advice?.replace("for a release", "until its jobs have run"),
  }));
}

/** No push checks these, and each run then fails. */
function refusedCrons(mount: Mount): Change[] {
  const { crons, functions } = mount.pushed;
  return Object.entries(crons ?? {}).flatMap(([id, job]): Change[] => {
    const { name, args } = job as { name: string; args: unknown[] };
    const [module = "", exported = "default"] = name.split(":");
    const validator = validatorOf(functions[`${module.replace(/\.js$/, "")}:${exported}`]?.args);
    // Which table an id is of, only the deployment knows.
    const [fault] = validator ? faultsOf(validator, validator, fromJson(args[0] ?? {}), () => true) : [];
    if (!fault) return [];
    const problem = { missing: "is missing", extra: "is not allowed", value: "has another type" }[fault.type];
    return [
      {
        kind: "cron-refused",
        subject: nameIn(mount, id),
        summary: `\`${name}\` refuses its arguments${fault.path.length > 0 ? `: \`${printPath(fault.path)}\` ${problem}` : ""}`,
        place: placeIn(mount, "crons", [id]),
        advice: "The push passes, and every run fails. Give the cron the arguments that its function takes.",
      },
    ];
  });
}

export function compareJobs(base: Side | undefined, head: Side): Compared {
  const local = base ? mountPairs(base, head).filter(([before]) => before.folder) : [];
  const { changes, gaps } = eachOf(
    local.flatMap(([before, after]) => Object.keys(before.pushed.functions).map((name) => ({ before, after, name }))),
    ({ before, name }) => `The function ${nameIn(before, name)}`,
    ({ before, after, name }) => queuedBreaks(before, after, name),
  );
  const old = new Set(
    (base ? mountsOf(base) : []).flatMap(refusedCrons).map(({ subject, summary }) => subject + summary),
  );
  const crons = mountsOf(head)
    .flatMap(refusedCrons)
    .map((each): Change => (old.has(each.subject + each.summary) ? { ...each, kind: "fails-on-base-too" } : each));
  return { changes: [...changes, ...crons], gaps };
}
