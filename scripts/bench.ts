// Prints the table in docs/measurements.md. Run it on an idle machine.
import { Argument, Command } from "commander";
import type { Session } from "../src/checks/cells/run.ts";
import { defaultExecution } from "../src/commands/shared/options.ts";
import { withSession } from "../src/commands/shared/session.ts";
import { appReview, snapshot } from "./bench/app.ts";
import { diffCandidate, ecosystem, generatedPrograms, reviewCandidate } from "./bench/candidates.ts";
import { project } from "./bench/project.ts";
import { race, surface, tsc, tstyche, vitest } from "./bench/rivals.ts";
import { agreement, rerun, scale, watchEdit } from "./bench/workflows.ts";

const parts: Record<string, (session: Session, profile: string) => Promise<void>> = {
  tsc: (session, profile) => race(session, { profile, typescript: "5.9", fixtures: [] }, [tsc]),
  native: (session, profile) => race(session, { profile, typescript: "7", fixtures: [] }, [tsc]),
  runners: (session) =>
    race(session, { profile: "quick", typescript: "5.9", fixtures: ["optional-fields", "app"] }, [vitest, tstyche]),
  api: surface,
  rerun,
  watch: watchEdit,
  agreement,
  scale,
  project,
  app: appReview,
  snapshot,
  review: reviewCandidate,
  diff: diffCandidate,
  generated: generatedPrograms,
  ecosystem,
};

const command = new Command("npm run bench --")
  .addArgument(
    new Argument("[part...]", "by default, all but ecosystem, which runs third-party code").choices(Object.keys(parts)),
  )
  .option("--profile <name>", "the cells to compare with tsc", "quick")
  .parse();

console.log("| Work | Wall (s) | CPU (s) | Peak (MB) | Note |\n|---|--:|--:|--:|---|");
await withSession(defaultExecution, async (session) => {
  for (const name of command.args.length > 0
    ? command.args
    : Object.keys(parts).filter((name) => name !== "ecosystem")) {
    await parts[name]?.(session, command.opts().profile);
  }
});
