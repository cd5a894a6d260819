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
  const entry = cachePath(
    "results",
    hashData([harnessDigest("lanes/outline/outline-file"), "outline", file, text, role]),
  );
  const stored = readChecked<Outline>(entry);
  if (stored) return stored;
  const outline = outlineFile(file, text, role);
  writeChecked(entry, outline);
  return outline;
}

function locateIn(fixture: Fixture, file: string, offset: number): string {
  const { line, column } = positionAt(fixture.files[file] ?? "", offset);
  return `${file}:${line}:${column}`;
}

const emptyOutline: Outline = { needs: [], tests: [], groups: [], assertions: [], expectedErrors: [], problems: [] };

/** Someone else's file needs no tests, and its directives mean what they mean to tsc unless it uses our assertions. */
function outlineForeignCode(fixture: Fixture): OutlinedFixture {
  const outlines: Record<string, Outline> = {};
  const warnings: string[] = [];
  for (const file of [...(fixture.lanes.types?.tests ?? []), ...(fixture.lanes.tsd?.tests ?? [])]) {
    const text = fixture.files[file] ?? "";
    const usesOurs = text.includes("convex-compat/assert");
    const role = usesOurs || /\.test-d\.tsx?$/.test(file) ? "test" : "source";
    const outline =
      usesOurs || /expectTypeOf|expectExact|@ts-nocheck/.test(text) ? storedOutline(file, text, role) : emptyOutline;
    outlines[file] = usesOurs
      ? outline
      : {
          ...emptyOutline,
          assertions: outline.assertions,
          tests: outline.tests.map((test) => ({ ...test, needs: [] })),
        };
    const mistakes = outline.problems.filter((problem) => problem.isMistake);
    warnings.push(...mistakes.map(({ offset, message }) => `${locateIn(fixture, file, offset)}: ${message}`));
  }
  for (const file of fixture.lanes.runtime?.tests ?? []) {
    if (!fixture.lanes.types?.tests.includes(file)) warnings.push(...executedTypeAssertions(fixture, file));
  }
  return { ...fixture, outlines, warnings };
}

function executedTypeAssertions(fixture: Fixture, file: string): string[] {
  const offset = fixture.files[file]?.search(/\b(expectTypeOf|expectExact|assertType)\s*[(<]/) ?? -1;
  const message = "Runtime tests are not type-checked. Move this to a *.test-d.ts file.";
  return offset < 0 ? [] : [`${locateIn(fixture, file, offset)}: ${message}`];
}

/** Outlines a fixture's files, and refuses those that could pass without checking anything. */
export function outlineFixture(fixture: Fixture, names: Vocabulary): OutlinedFixture {
  if (fixture.foreign) return outlineForeignCode(fixture);
  const { types, tsd, runtime } = fixture.lanes;
  const tests = [...(types?.tests ?? []), ...(tsd?.tests ?? [])];
  const sources = types ? [...fixture.sources, ...types.helpers].filter(isCode) : [];
  const locate = (file: string, offset: number): string => locateIn(fixture, file, offset);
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
    problems.push(...executedTypeAssertions(fixture, file));
  }
  if (problems.length > 0) throw new UsageError(problems.join("\n"));
  return { ...fixture, outlines, warnings: [] };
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
