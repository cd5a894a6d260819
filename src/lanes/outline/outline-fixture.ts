import { assertConditionIsValid, type LaneName, type Vocabulary } from "../../config/fields.ts";
import { type Fixture, filesOfLane, isCode } from "../../config/fixtures.ts";
import { mapValues } from "../../support/collections.ts";
import { UsageError } from "../../support/errors.ts";
import type { FileTree } from "../../support/files.ts";
import { hashData } from "../../support/hash.ts";
import { cachePath, readChecked, writeChecked } from "../../workspace/cache.ts";
import { harnessDigest } from "../../workspace/harness-digest.ts";
import type { OutlinedFixture } from "../lane.ts";
import { expectErrorDirective } from "./directives.ts";
import { type Outline, positionAt } from "./outline.ts";
import { type FileRole, outlineFile } from "./outline-file.ts";

function storedOutline(file: string, text: string, role: FileRole): Outline {
  const entry = cachePath("results", hashData([harnessDigest(), "outline", file, text, role]));
  const stored = readChecked<Outline>(entry);
  if (stored) return stored;
  const outline = outlineFile(file, text, role);
  writeChecked(entry, outline);
  return outline;
}

/** Outlines a fixture's files, and refuses those that could pass without checking anything. */
export function outlineFixture(fixture: Fixture, names: Vocabulary): OutlinedFixture {
  const { types, tsd, runtime } = fixture.lanes;
  const tests = [...(types?.tests ?? []), ...(tsd?.tests ?? [])];
  const sources = types ? [...fixture.sources, ...types.helpers].filter(isCode) : [];
  const locate = (file: string, offset: number): string => {
    const { line, column } = positionAt(fixture.files[file] ?? "", offset);
    return `${file}:${line}:${column}`;
  };
  const packages = ["convex", ...Object.keys({ ...fixture.packages, ...fixture.pins })];
  const ownNames = { ...names, packages: names.packages.filter((name) => packages.includes(name)) };

  const outlines: Record<string, Outline> = {};
  const problems: string[] = [];
  for (const file of [...sources, ...tests]) {
    const outline = storedOutline(file, fixture.files[file] ?? "", tests.includes(file) ? "test" : "source");
    outlines[file] = outline;
    problems.push(...outline.problems.map(({ offset, message }) => `${locate(file, offset)}: ${message}`));
    for (const { start, needs } of [{ start: 0, needs: outline.needs }, ...outline.tests]) {
      for (const condition of needs) assertConditionIsValid(condition, ownNames, () => locate(file, start));
    }
  }
  for (const file of tsd?.tests ?? []) {
    for (const { offset } of outlines[file]?.expectedErrors ?? []) {
      problems.push(`${locate(file, offset)}: tsd reports no error codes. Move this to a *.test-d.ts file.`);
    }
  }
  for (const file of [...(runtime?.tests ?? []), ...(runtime?.helpers ?? [])]) {
    const offset = fixture.files[file]?.search(/\b(expectTypeOf|expectExact|assertType)\s*[(<]/) ?? -1;
    if (offset < 0) continue;
    problems.push(`${locate(file, offset)}: Runtime tests are not type-checked. Move this to a *.test-d.ts file.`);
  }
  if (problems.length > 0) throw new UsageError(problems.join("\n"));
  return { ...fixture, outlines };
}

/** The files with their expected-error directives disarmed, so that the compiler shows what each would hide. */
export function maskedFiles(fixture: OutlinedFixture, lane: LaneName): FileTree {
  if (lane !== "types") return filesOfLane(fixture, lane);
  // Of equal length, so that every position stays the same.
  const mask = "expected-error".padEnd(expectErrorDirective.length);
  return mapValues(filesOfLane(fixture, lane), (text, file) => {
    const directives = fixture.outlines[file]?.expectedErrors ?? [];
    return directives.reduce(
      (masked, { offset }) => masked.slice(0, offset) + mask + masked.slice(offset + mask.length),
      text,
    );
  });
}
