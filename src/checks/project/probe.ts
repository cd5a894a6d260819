// A library's own source does not show what breaks for its callers, so calls into its build are compiled too.
import { mkdtempSync } from "node:fs";
import path from "node:path";
import { callableSpecifiers } from "../../engine/installs/entry-points.ts";
import { packageAt } from "../../engine/installs/installed-packages.ts";
import type { Member } from "../../engine/project/layout.ts";
import type { Diagnostic } from "../../model/report.ts";
import { formatJson, writeTree } from "../../support/files.ts";
import type { CellResult, TestResult } from "../cells/lane.ts";
import { deriveProbes, probeOptions, probesFile, writeProbes } from "../dependents/probes.ts";
import type { UpgradedCopy } from "./upgraded-copy.ts";

export async function probeLibrary(
  target: UpgradedCopy,
  { dir, manifest }: Member,
  compile: (tsconfig: string) => Promise<Diagnostic[]>,
): Promise<CellResult> {
  const folder = target.copy.placeOf(dir);
  const library = manifest.peerDependencies?.convex && Object(manifest).exports ? packageAt(folder) : undefined;
  if (!library) return { tests: [] };
  const specifiers = callableSpecifiers(library);
  // A component may export nothing but its definition. A pattern that matches nothing is a missing build.
  if (specifiers.length === 0 && !JSON.stringify(library.exports).includes("*")) return { tests: [] };
  const hasTester = target.copy.find("convex-test", dir) !== undefined;
  const probes = deriveProbes(folder, specifiers)?.filter(({ isOptional }) => isOptional || hasTester);
  if (!probes)
    return { tests: [], gaps: [`Calls into ${library.name}: its exports lead to no types. Build it first.`] };
  if (probes.length === 0) return { tests: [] };

  const { text, lineOf } = writeProbes(probes);
  // Hidden, so that no tsconfig or vitest of the project takes it in.
  const scratch = mkdtempSync(path.join(folder, ".calls-"));
  writeTree(scratch, {
    [probesFile]: text,
    "tsconfig.json": formatJson({ compilerOptions: probeOptions, files: [probesFile] }),
  });
  const file = target.local.path(path.join(folder, probesFile));
  const found = (await compile(path.join(scratch, "tsconfig.json")))
    .filter((each) => each.file === path.join(scratch, probesFile))
    .map((each) => ({ ...target.local.diagnostic(each), file }));
  const tests = probes.map((probe): TestResult => {
    const diagnostics = found.filter(({ line }) => line === lineOf(probe));
    return { id: `${file} > ${probe.title}`, status: diagnostics.length > 0 ? "fail" : "pass", diagnostics };
  });
  return { tests };
}
