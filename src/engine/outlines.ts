import { assertConditionIsValid, type LaneName, type Vocabulary } from "../suite/fields.ts";
import { type Fixture, filesOfLane, isCode } from "../suite/fixtures.ts";
import { expectErrorDirective } from "../suite/test-files/directives.ts";
import { type Outline, positionAt } from "../suite/test-files/outline.ts";
import { type FileRole, outlineFile } from "../suite/test-files/outline-file.ts";
import { mapValues } from "../support/collections.ts";
import { UsageError } from "../support/errors.ts";
import type { FileTree } from "../support/files.ts";
import { hashData } from "../support/hash.ts";
import { readAnswer, storeAnswer } from "./cache.ts";
import { harnessDigest } from "./harness-digest.ts";

/** A fixture with the outlines of the files that compilers read. */
export interface OutlinedFixture extends Fixture {
  outlines: Record<string, Outline>;
  warnings: string[];
}

function storedOutline(file: string, text: string, role: FileRole): Outline {
  const key = hashData([harnessDigest("suite/test-files/outline-file"), "outline", file, text, role]);
  const stored = readAnswer<Outline>(key);
  if (stored) return stored;
  const outline = outlineFile(file, text, role);
  storeAnswer(key, outline);
  return outline;
}

function locateIn(fixture: Fixture, file: string, offset: number): string {
  const { line, column } = positionAt(fixture.files[file] ?? "", offset);
  return `${file}:${line}:${column}`;
}

const emptyOutline: Outline = { needs: [], tests: [], groups: [], assertions: [], expectedErrors: [], problems: [] };

/** Application code and others' tests need no assertions, and their directives mean what they mean to tsc. */
function lenientOutline(file: string, text: string, isTest: boolean): Outline {
  const usesOurs = text.includes("convex-compat/assert");
  const hasTests = isTest && (usesOurs || /\.test-d\.tsx?$/.test(file));
  if (!usesOurs && !hasTests && !/expectTypeOf|expectExact|@ts-nocheck|@ts-expect-error/.test(text))
    return emptyOutline;
  const outline = storedOutline(file, text, hasTests ? "test" : "source");
  if (usesOurs) return outline;
  return {
    ...emptyOutline,
    assertions: outline.assertions,
    problems: outline.problems,
    // A fixture's source may hold an error on purpose, and name it.
    expectedErrors: isTest ? [] : outline.expectedErrors.filter(({ codes }) => codes.length > 0),
    tests: outline.tests.map((test) => ({ ...test, needs: [] })),
  };
}

function executedTypeAssertions(fixture: Fixture, file: string): string[] {
  const offset = fixture.files[file]?.search(/\b(expectTypeOf|expectExact|assertType)\s*[(<]/) ?? -1;
  const message = "Runtime tests are not type-checked. Move this to a *.test-d.ts file.";
  return offset < 0 ? [] : [`${locateIn(fixture, file, offset)}: ${message}`];
}

/** Outlines a fixture's files, and refuses a strict test, or a helper beside one, that could pass unchecked. */
export function outlineFixture(fixture: Fixture, names: Vocabulary): OutlinedFixture {
  const { types, tsd, runtime } = fixture.lanes;
  const tests = [...(types?.tests ?? []), ...(tsd?.tests ?? [])];
  const sources = types && fixture.compilesSources ? [...fixture.sources, ...types.helpers].filter(isCode) : [];
  const isStrict = (file: string): boolean =>
    fixture.strictTests.includes(file) || (fixture.strictTests.length > 0 && /^(type|runtime)-tests\//.test(file));
  const locate = (file: string, offset: number): string => locateIn(fixture, file, offset);
  const packages = ["convex", ...Object.keys({ ...fixture.packages, ...fixture.pins })];
  const ownNames = { ...names, packages: names.packages.filter((name) => packages.includes(name)) };

  const outlines: Record<string, Outline> = {};
  const problems: string[] = [];
  const warnings: string[] = [];
  for (const file of [...sources, ...tests]) {
    const [text, isTest] = [fixture.files[file] ?? "", tests.includes(file)];
    const outline = isStrict(file)
      ? storedOutline(file, text, isTest ? "test" : "source")
      : lenientOutline(file, text, isTest);
    outlines[file] = outline;
    for (const { offset, message, isMistake } of outline.problems) {
      if (isStrict(file) || isMistake)
        (isStrict(file) ? problems : warnings).push(`${locate(file, offset)}: ${message}`);
    }
    for (const { start, needs } of isStrict(file) ? [{ start: 0, needs: outline.needs }, ...outline.tests] : []) {
      for (const condition of needs) assertConditionIsValid(condition, ownNames, () => locate(file, start));
    }
  }
  for (const file of (tsd?.tests ?? []).filter(isStrict)) {
    for (const { offset } of outlines[file]?.expectedErrors ?? []) {
      problems.push(`${locate(file, offset)}: tsd reports no error codes. Move this to a *.test-d.ts file.`);
    }
  }
  for (const file of [...(runtime?.tests ?? []), ...(runtime?.helpers ?? [])]) {
    if (!outlines[file]) (isStrict(file) ? problems : warnings).push(...executedTypeAssertions(fixture, file));
  }
  if (problems.length > 0) throw new UsageError(problems.join("\n"));
  return { ...fixture, outlines, warnings: fixture.isReadOnly ? [] : warnings };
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
