import path from "node:path";
import { z } from "zod";
import { issueKind } from "../model/report.ts";
import { UsageError } from "../support/errors.ts";
import { displayPath, listFiles } from "../support/files.ts";
import { assertConditionIsValid, condition, fileHeader, packageName, type Vocabulary } from "./fields.ts";
import type { Fixture } from "./fixtures.ts";
import { readJson } from "./read-json.ts";

export const pin = z
  .string()
  .regex(/[^*\s]/, "a pin of wildcards alone would accept any failure. Quote the message.")
  .describe('The whole of "CODE: message", or of one type difference. * stands for any text.');

export const knownIssueSchema = z.strictObject({
  ...fileHeader,
  title: z.string().min(1),
  package: packageName.describe("The package that has the defect."),
  kind: issueKind.optional(),
  link: z.url({ protocol: /^https?$/ }).optional(),
  details: z.string().optional().describe("The cause, and how it was confirmed."),
  workaround: z.string().optional(),
  signs: z
    .array(pin)
    .optional()
    .describe("How it shows in other people's code, for `check` to name it. They excuse no test."),
  uses: z
    .array(z.string().regex(/^[\w$]+( [^ ]+)*$/, "start with the name of an export or a member"))
    .optional()
    .describe(
      "Exports or members of the package. `check` tells a project that uses one when an upgrade brings or fixes the issue. Further words after a space must be in the same file.",
    ),
  differences: z
    .array(pin)
    .optional()
    .describe(
      'How its end shows to generated programs: "NAME: what the base does -> what a fixed release does". `diff` then calls that a fix.',
    ),
  when: condition.default({}),
  failures: z
    .array(
      z.strictObject({
        tests: z.array(z.string().min(1)).min(1).describe("Test ids. After the file's path, * stands for any text."),
        when: condition.default({}),
        errors: z.array(pin).min(1).describe("Every error of a test must match one of these."),
      }),
    )
    .min(1),
});

export type KnownIssue = z.infer<typeof knownIssueSchema> & { id: string };

/** The test that stands for convex's codegen, in every cell that has functions. */
export const codegenTest = "convex codegen";

/** Starts the id of a test in the package lane, which has no file. */
export const packageTestPrefix = "package ";

export function fileOfTestId(id: string): string {
  return id.split(" > ", 1)[0] ?? id;
}

/** Library and generated files belong to no fixture's folder. */
export function isForeignFile(file: string): boolean {
  return /(^|\/)(node_modules|_generated)\//.test(file);
}

export function readKnownIssues(folder: string, fixtures: Fixture[], names: Vocabulary): KnownIssue[] {
  const files = listFiles(folder).filter((file) => !file.endsWith(".md"));
  return files.map((name) => {
    const file = path.join(folder, name);
    if (!/\.jsonc?$/.test(name)) throw new UsageError(`${displayPath(file)}: a known issue must be a .json file.`);
    const { value, locate } = readJson(file, knownIssueSchema);
    assertConditionIsValid(value.when, names, (key) => locate("when", key));
    value.failures.forEach((failure, index) => {
      assertConditionIsValid(failure.when, names, (key) => locate("failures", index, "when", key));
      failure.tests.map(fileOfTestId).forEach((testFile, position) => {
        if (testFile === codegenTest || testFile.startsWith(packageTestPrefix) || isForeignFile(testFile)) return;
        if (fixtures.some((fixture) => Object.hasOwn(fixture.files, testFile))) return;
        const where = locate("failures", index, "tests", position);
        throw new UsageError(`${where}: the suite has no file "${testFile}". Start a test id with its file's path.`);
      });
    });
    return { ...value, id: name.replace(/\.jsonc?$/, "") };
  });
}
