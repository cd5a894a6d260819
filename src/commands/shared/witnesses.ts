import { Option } from "commander";
import type { Report } from "../../model/report.ts";
import { displayPath } from "../../support/files.ts";
import { count, printable } from "../../support/text.ts";

export const witnessesOption = (): Option =>
  new Option(
    "--witnesses <folder>",
    "write the code that shows each break and each difference, for `bisect` and `repro export`",
  );

/** Claims the folder before the run, so that a mistake does not cost its results. */
export async function witnessWriter(given: string | undefined): Promise<(report: Report, suiteRoot?: string) => void> {
  if (given === undefined) return () => {};
  const { claimFolder, replaceFolder } = await import("../repro/output-folder.ts");
  const { witnessFiles } = await import("../repro/witness-files.ts");
  const folder = claimFolder(given);
  return (report, suiteRoot) => {
    const files = witnessFiles(report, displayPath(folder), suiteRoot);
    const amount = Object.keys(files).length;
    if (amount > 0) replaceFolder(folder, files);
    const note = `Wrote ${count(amount, "file")} to ${displayPath(folder)}. Each witness begins with the commands that take it.`;
    console.error(printable(amount > 0 ? note : "There is no witness to write."));
  };
}
