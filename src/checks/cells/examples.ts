// What a reader of the report needs of a known issue that no cell showed: a few lines that fail, and which releases exist.
import semver from "semver";
import type { KnownIssueReport, Report } from "../../model/report.ts";
import { fileOfTestId, type KnownIssue } from "../../suite/known-issues.ts";
import type { PackageSource } from "../../suite/plan/resolver.ts";
import type { Suite } from "../../suite/suite.ts";
import { unique } from "../../support/collections.ts";
import { escapeRegExp, linesOf } from "../../support/text.ts";

const maxLines = 16;

/** The block that starts on a line, by its indentation. */
function blockAt(lines: string[], start: number): string {
  const depth = lines[start]?.search(/\S/) ?? 0;
  const isOneLine = /;\s*$/.test(lines[start] ?? "");
  const end = isOneLine
    ? start
    : lines.findIndex((line, index) => index > start && line.search(/\S/) === depth && /;\s*$/.test(line));
  const own = lines.slice(start, end < 0 ? undefined : end + 1).map((line) => line.slice(depth));
  return [...own.slice(0, maxLines), ...(own.length > maxLines ? ["// ..."] : [])].join("\n").trim();
}

const startsTest = (line: string): boolean => /^\s*(test|it|describe)\b/.test(line);

/** The test that has its title on a line. A row of a table comes with the first test below it. */
function testAt(lines: string[], at: number): string {
  const start = lines.findLastIndex((line, index) => index <= at && startsTest(line));
  const isInHeading = start >= 0 && lines.slice(start, at).every((line) => !/(;|=> \{)\s*$/.test(line));
  if (isInHeading) return blockAt(lines, start);
  const next = lines.findIndex((line, index) => index > at && startsTest(line));
  return [lines[at]?.trim(), ...(next < 0 ? [] : ["// ...", blockAt(lines, next)])].join("\n");
}

/** The innermost test or group that the id names in so many words, or else the file after its imports. */
function codeOfTest(id: string, text: string): string {
  const lines = linesOf(text);
  let at: number | undefined;
  for (const name of id
    .split(" > ")
    .slice(1)
    .filter((each) => each !== "*")) {
    // A title may be a few words and then the name of a row.
    const endings = name.split(" ").map((_, first, words) => words.slice(first).join(" "));
    const titled = [name, ...endings.slice(1, -2)].flatMap((ending) => {
      const title = new RegExp(`["'\`]${ending.split("*").map(escapeRegExp).join(".*")}["'\`]`);
      return [...lines.keys()].filter((index) => index >= (at ?? 0) && title.test(lines[index] ?? ""));
    });
    at = titled.find((index) => startsTest(lines[index] ?? "")) ?? titled[0] ?? at;
  }
  if (at !== undefined) return testAt(lines, at);
  return linesOf(text.replace(/^import\b[^;]*;\n/gm, "").trim())
    .slice(0, maxLines)
    .join("\n");
}

export function exampleOf({ failures, when: where }: KnownIssue, { fixtures }: Suite): KnownIssueReport["example"] {
  const all = failures.flatMap(({ tests, errors: [error = ""], when }) =>
    tests.map((test) => {
      const text = fixtures.find(({ files }) => Object.hasOwn(files, fileOfTestId(test)))?.files[fileOfTestId(test)];
      // What codegen refuses is in the fixture's functions, and in no test.
      const fixture = fixtures.find(({ name }) => [when.fixture ?? where.fixture].flat().includes(name));
      const source = fixture?.sources.find((file) => /\.tsx?$/.test(file) && !/(schema|convex\.config)\./.test(file));
      const code =
        text === undefined
          ? source && `// ${source}\n${codeOfTest("", fixture?.files[source] ?? "")}`
          : codeOfTest(test, text);
      return { test, error, ...(code && { code }) };
    }),
  );
  return all.find(({ code }) => code) ?? all[0];
}

/** The registry is asked only for the reader's sake, so its silence costs nothing else. */
export async function withReadersAids(report: Report, suite: Suite, source: PackageSource): Promise<Report> {
  function explained(issue: KnownIssueReport): KnownIssueReport {
    const own = suite.knownIssues.find(({ id }) => id === issue.id);
    const errors = unique([...(own?.signs ?? []), ...(own?.failures.flatMap((failure) => failure.errors) ?? [])]);
    return own ? { ...issue, errors, example: exampleOf(own, suite) } : issue;
  }
  const names = unique(suite.knownIssues.flatMap((issue) => [issue.package, "convex", "typescript"]));
  const published = await Promise.all(
    names.map((name) =>
      source.versions(name).then(
        ({ versions }) => [
          [name, semver.sort(versions.filter((each) => semver.valid(each) && !semver.prerelease(each)))],
        ],
        () => [],
      ),
    ),
  );
  return {
    ...report,
    knownIssues: report.knownIssues.map(explained),
    otherKnownIssues: report.otherKnownIssues?.map(explained),
    published: Object.fromEntries(published.flat()),
  };
}
