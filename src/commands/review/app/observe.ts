// Reviews the apps of a checkout. One that the change cannot reach costs no install and no copy.

import { pinOfChange } from "../../../checks/app/result.ts";
import type { Session } from "../../../checks/cells/run.ts";
import type { AppReport } from "../../../model/records/app.ts";
import type { Report } from "../../../model/report.ts";
import { UsageError } from "../../../support/errors.ts";
import { createAcceptor, type Judge, withOpen } from "../../diff/accept.ts";
import type { BaseTree, Tree } from "../git.ts";
import { holds } from "../packages.ts";
import { type App, appsBelow, counterpartOf, labelOf } from "./find.ts";
import { inputsOf } from "./inputs.ts";

export interface Checkout {
  repository: string;
  /** The folder that the user named, from the repository's root. */
  within: string;
  base: BaseTree;
  head: Tree;
}

export interface AppOptions extends Pick<Report, "failOn" | "profile"> {
  data?: string | undefined;
  variables: Record<string, string>;
  /** What else the review passed over. */
  leftOut: string[];
}

export async function observeApps(
  checkout: Checkout,
  apps: App[],
  options: AppOptions,
  session: Session,
): Promise<Judge> {
  const started = performance.now();
  const { repository, within, base, head } = checkout;
  const { data, variables, failOn, profile, leftOut } = options;
  if (data !== undefined && apps.length > 1)
    throw new UsageError(
      `--data is one app's snapshot. Name that app's folder: ${apps.map(({ folder }) => folder).join(", ")}.`,
    );
  const snapshot =
    data === undefined ? undefined : await (await import("../../../checks/app/snapshot/zip.ts")).openSnapshot(data);
  const everywhere = async (tree: Tree): Promise<App[]> => [
    ...new Map(
      [...(await appsBelow(tree, ".")), ...(await appsBelow(tree, within))].map((app) => [app.folder, app]),
    ).values(),
  ];
  const [before, after] = [await everywhere(base), await everywhere(head)];

  async function reportOf(app: App): Promise<AppReport> {
    const old = counterpartOf(app, after, before);
    const now = { tree: head, app, inputs: await inputsOf(head, app) };
    const then = old && { tree: base, app: old, inputs: await inputsOf(base, old) };
    const read = new Set([...now.inputs.files, ...(then?.inputs.files ?? [])]);
    // An import that git does not have may lead into a submodule, or through a link.
    const mayMatter = (file: string): boolean =>
      !now.inputs.digest && (head.isLink(file) || !head.files.includes(file));
    if (!then || snapshot || base.changed.some((file) => read.has(file) || mayMatter(file)))
      return (await import("./review.ts")).reviewApp(
        { repository, base: then, head: now, variables, snapshot },
        session,
      );
    const checked = { "unchanged file": read.size };
    return {
      name: labelOf(app),
      folder: app.functions,
      isUntouched: true,
      checked,
      changes: [],
      gaps: [],
      leftOut: [],
    };
  }

  const reports: AppReport[] = [];
  try {
    for (const app of apps) reports.push(await reportOf(app));
  } finally {
    snapshot?.close();
  }
  for (const app of before.filter((each) => holds(within, each.folder) && !counterpartOf(each, before, after))) {
    const gaps = [`The app in ${app.functions} is gone. What runs on its deployment was not judged.`];
    reports.push({ name: labelOf(app), folder: app.functions, checked: {}, changes: [], gaps, leftOut: [] });
  }
  const observed: Report = {
    ...{ formatVersion: 1, command: session.command, profile, failOn, warnings: [], cells: [], knownIssues: [] },
    timing: { seconds: Math.round(performance.now() - started) / 1000, storedCells: 0 },
  };

  return (entries) => {
    const { isOpen, finish } = createAcceptor(entries);
    const open = reports.map((each) =>
      withOpen(each, (change) => isOpen(change.name, pinOfChange(change), change.summary)),
    );
    const review = { against: base.label, apps: open, leftOut };
    const { accepted, acceptable, warnings, ...rest } = finish({ ...observed, review });
    return { ...rest, report: { ...observed, warnings, review: { ...review, accepted, acceptable } } };
  };
}
