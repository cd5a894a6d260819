// Makes the copy in which an upgrade is checked: what the project's own package manager installs for it.

import { stageAssertions } from "../../engine/installs/stage.ts";
import { Conflict, type InstallLine } from "../../engine/project/install-line.ts";
import type { Copy } from "../../engine/project/installed.ts";
import { installedIn, newRefusals, raisedEngines } from "../../engine/project/peers.ts";
import { upgrade } from "../../engine/project/upgrade.ts";
import type { Pins } from "../../suite/plan/pins.ts";
import { messageOf, RunError } from "../../support/errors.ts";
import type { Installation } from "../cells/lane.ts";
import type { Runner } from "../cells/run-cells.ts";
import type { ProjectSetting } from "./setting.ts";

/** Without a `line`, only the named packages change, which is enough for a search through releases. */
export async function upgradedCopy(
  { project, lent }: ProjectSetting,
  upgrades: Pins,
  folder: string,
  { installer }: Runner,
  line?: InstallLine,
): Promise<{ copy: Copy; installation(): Installation }> {
  const outcome: Partial<Installation> = {};
  const [copy, resolved] = await Promise.all([
    project.copyTo(folder),
    line &&
      project.installAfter(line).catch((error) => {
        if (!(error instanceof RunError)) throw error;
        outcome[error instanceof Conflict ? "conflict" : "error"] = messageOf(error);
      }),
    ...Object.entries({ ...lent, ...(!line && upgrades) }).map(([name, pin]) => installer.ensure({ [name]: pin })),
  ]);
  if (resolved) await resolved.graftOnto(copy);
  for (const [name, pin] of Object.entries({ ...lent, ...upgrades }))
    await upgrade(project, copy, name, pin, installer);
  if (lent["expect-type"] && !copy.find("convex-compat", project.dir)) stageAssertions(copy.placeOf(project.dir));
  return {
    copy,
    installation() {
      if (!line && Object.keys(upgrades).length === 0) return { refusals: [], engines: [] };
      const [before, after] = [installedIn(project, project.members), installedIn(copy, project.members)];
      const engines = raisedEngines(Object.keys(upgrades), before, after);
      return { ...outcome, ...(resolved && { line: resolved.line }), refusals: newRefusals(before, after), engines };
    },
  };
}
