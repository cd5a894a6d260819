// Reviews one app: evaluates both sides, compares them, and counts rows where there is a snapshot.
import { existsSync } from "node:fs";
import path from "node:path";
import { compareApp } from "../../../checks/app/compare.ts";
import { compareDeploys } from "../../../checks/app/deploy.ts";
import type { Evaluation } from "../../../checks/app/evaluate.ts";
import { isSource } from "../../../checks/app/references.ts";
import type { Change, Side } from "../../../checks/app/sides.ts";
import { countRows } from "../../../checks/app/snapshot/count.ts";
import type { Archive } from "../../../checks/app/snapshot/zip.ts";
import type { Session } from "../../../checks/cells/run.ts";
import { targetsOf } from "../../../engine/installs/entry-points.ts";
import type { AppChange, AppReport } from "../../../model/records/app.ts";
import { unique } from "../../../support/collections.ts";
import { messageOf, RunError, UsageError } from "../../../support/errors.ts";
import { portablePath } from "../../../support/files.ts";
import { linesOf } from "../../../support/text.ts";
import type { BaseTree } from "../git.ts";
import { holds, readManifest } from "../packages.ts";
import { labelOf } from "./find.ts";
import { createEvaluator, type Located } from "./sides.ts";

export interface AppReview {
  repository: string;
  /** Undefined for an app that is new. */
  base: Located<BaseTree> | undefined;
  head: Located;
  variables: Record<string, string>;
  snapshot: Archive | undefined;
}

/** No one wrote a larger file by hand. */
const maxSourceLength = 2 ** 20;

async function sideOf({ tree, app }: Located, { pushed, signatures }: Evaluation): Promise<Side | undefined> {
  if (!pushed) return undefined;
  const texts = new Map<string, string>();
  for (const file of tree.files.filter(isSource)) {
    const text = tree.isLink(file) ? "" : await tree.read(file);
    if (text.length <= maxSourceLength) texts.set(file, text);
  }
  return { pushed, signatures, folder: app.functions, texts };
}

/** We run no build, so both sides get the one that is there. */
async function staleBuilds({ repository, base, head }: AppReview): Promise<string[]> {
  const changed = head.inputs.members.filter((member) => base?.tree.changed.some((file) => holds(member, file)));
  const gaps = changed.map(async (member) => {
    const { name, exports, main } = await readManifest(head.tree, member);
    const entries = targetsOf([exports ?? main]).map((entry) => path.posix.join(member, entry.replace(/\*.*/, "")));
    const built = entries.find(
      (entry) => existsSync(path.join(repository, entry)) && !head.tree.files.some((file) => file.startsWith(entry)),
    );
    return built
      ? [`The changes to ${name}: both sides import its build, ${built}. Export its source to have it compared.`]
      : [];
  });
  return (await Promise.all(gaps)).flat();
}

const areas: Record<string, string> = { schema: "documents", client: "clients", job: "jobs", cron: "jobs" };

function named(change: Change, { repository, head }: AppReview): AppChange {
  const shown = <T extends { file: string }>(each: T): T => ({
    ...each,
    file: portablePath(path.join(repository, each.file)),
  });
  const { kind, subject, place, callers, diagnostics } = change;
  return {
    name: `${labelOf(head.app)} ${areas[kind.replace(/-.*/, "")] ?? "deploy"}: ${subject}`,
    ...change,
    ...{ place: place && shown(place), callers: callers?.map(shown), diagnostics: diagnostics?.map(shown) },
  };
}

export async function reviewApp(review: AppReview, session: Session): Promise<AppReport> {
  const { repository, base, head, variables, snapshot } = review;
  const evaluator = createEvaluator(repository, head, variables, session);
  const gaps = await staleBuilds(review);
  const attempted = ({ tree }: Located, work: Promise<Evaluation>): Promise<Evaluation | undefined> =>
    work.catch((error) => {
      if (!(error instanceof RunError || error instanceof UsageError)) throw error;
      gaps.push(`The app in ${tree.label}: ${messageOf(error)}`);
      return undefined;
    });
  // What is wrong with the user's own project is theirs to mend first.
  await evaluator.project();
  let [now, old] = await Promise.all([
    attempted(head, evaluator.head()),
    base && attempted(base, evaluator.base(base, false)),
  ]);
  if (base && old?.pushed && now?.typeErrors?.length) old = (await attempted(base, evaluator.base(base, true))) ?? old;

  const [before, after] = await Promise.all([base && old && sideOf(base, old), now && sideOf(head, now)]);
  for (const [side, evaluation] of [
    [base, old],
    [head, now],
  ] as const) {
    const [cause] = evaluation && !evaluation.pushed ? evaluation.refusals : [];
    if (cause)
      gaps.push(`Documents, clients and jobs: ${side?.tree.label} does not load. ${linesOf(cause.message)[0]}`);
    gaps.push(...(evaluation?.gaps ?? []));
  }
  const compared = after && compareApp(before, after);
  const counted = snapshot && compared && (await countRows(snapshot, compared.tables, session.progress.say));
  const changes = [
    ...(compared?.changes ?? []).map((change) => counted?.changes.get(change) ?? change),
    ...(now ? compareDeploys(old, now) : []),
  ];
  return {
    name: labelOf(head.app),
    folder: head.app.functions,
    checked: { ...compared?.checked, ...(counted && { row: counted.rows }) },
    changes: changes.map((change) => named(change, review)),
    gaps: unique([...gaps, ...(compared?.gaps ?? []), ...(counted?.gaps ?? [])]),
    leftOut: [
      ...(base ? [] : [`Documents, clients and jobs of ${head.app.functions}, which is new.`]),
      ...(now?.leftOut ?? []),
    ],
  };
}
