// Brings the file of --accept up to date. Its comments, and the entries that stay as they are, are not touched.

import { existsSync } from "node:fs";
import { applyEdits, modify } from "jsonc-parser";
import type { Acceptance, Report } from "../../model/report.ts";
import { fileOfTestId } from "../../suite/known-issues.ts";
import { unique } from "../../support/collections.ts";
import { formatJson, readText, writeAtomically } from "../../support/files.ts";
import { hashData } from "../../support/hash.ts";
import { escapeRegExp, matchesWildcard } from "../../support/text.ts";

/** `next` has an entry, or undefined to drop it, for each of `entries`. New ones follow. */
export function updateAcceptFile(file: string, entries: Acceptance[], next: (Acceptance | undefined)[]): void {
  const before = existsSync(file) ? readText(file) : formatJson({ formatVersion: 1, accepted: [] });
  const formattingOptions = {
    insertSpaces: !/^\t/m.test(before),
    tabSize: 2,
    eol: before.includes("\r\n") ? "\r\n" : "\n",
  };
  const set = (text: string, index: number, entry: Acceptance | undefined): string =>
    applyEdits(text, modify(text, ["accepted", index], entry, { formattingOptions }));
  const added = next.slice(entries.length).reduce((text, entry) => set(text, -1, entry), before);
  const after = entries.reduceRight(
    (text, entry, index) => (hashData([entry]) === hashData([next[index]]) ? text : set(text, index, next[index])),
    added,
  );
  if (after !== before) writeAtomically(file, after);
}

/** What was `needed` of an entry, and what it says of tests, lanes or packages that this run did not look at. */
export function keptOf(entry: Acceptance, needed: Acceptance | undefined, report: Report): Acceptance | undefined {
  const parts = [report, ...(report.otherPackages ?? [])];
  const cells = parts.flatMap((each) => each.cells);
  const surfaces = parts.flatMap(({ comparison }) => comparison?.candidate?.surfaces ?? []);
  const behaviours = parts.flatMap(({ comparison }) => comparison?.candidate?.behaviours ?? []);
  const wasSought = (name: string): boolean => {
    const [, app] = /^(app(?: .+?)?) (?:documents|clients|jobs|deploy): /.exec(name) ?? [];
    if (app) return report.review?.apps.some((each) => each.name === app) ?? false;
    const [, fixture] = /^(?:(?:type|push) in|cost of) ([^:]+):/.exec(name) ?? [];
    if (fixture) return cells.some((cell) => matchesWildcard(fixture, cell.fixture) && cell.lane === "types");
    const compared = name.includes(" behaviour: ") ? behaviours : surfaces;
    return compared.some(
      (each) => name.startsWith("*") || new RegExp(`^${escapeRegExp(each.package)}[/: ]`).test(name),
    );
  };
  const ran = (pattern: string): boolean =>
    cells.some(({ tests }) => tests.some(({ id }) => matchesWildcard(fileOfTestId(pattern), fileOfTestId(id))));
  const changes = [...(entry.changes ?? []).filter((name) => !wasSought(name)), ...(needed?.changes ?? [])];
  const exact = [...(entry.exact ?? []).filter(({ name }) => !wasSought(name)), ...(needed?.exact ?? [])];
  const keepsTests = needed?.tests !== undefined || entry.tests?.some((pattern) => !ran(pattern));
  const kept = {
    ...(keepsTests && { tests: entry.tests, errors: entry.errors }),
    ...(changes.length > 0 && { changes: unique(changes) }),
    ...(exact.length > 0 && { exact }),
  };
  return Object.keys(kept).length > 0 ? { reason: entry.reason, ...kept } : undefined;
}
