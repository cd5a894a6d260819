import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import fc from "fast-check";
import { packageRoot } from "../../bin/lib/package-root.js";
import { missed, resultOf } from "../../src/model/finding.ts";
import { kinds, levels } from "../../src/model/kinds.ts";
import { verdictOf } from "../../src/model/verdict.ts";
import { listFiles } from "../../src/support/files.ts";

const result = (more = {}) => resultOf("a", { checked: { test: 1 }, findings: [], gaps: [], ...more });
const found = (kind, level?) => ({ kind, level, subject: { name: "x" } });
const gap = missed("x", "It crashed.");

for (const [what, results, policy, exitCode] of [
  ["what was examined, and nothing else", [result()], {}, 0],
  ["an error", [result({ findings: [found("regression")] })], {}, 1],
  ["an error beside a gap", [result({ findings: [found("regression")], gaps: [gap] })], {}, 1],
  ["a gap", [result({ gaps: [gap] })], {}, 3],
  ["a check that examined nothing, beside one that did", [result(), result({ checked: { test: 0 } })], {}, 3],
  ["no check at all", [], {}, 3],
  ["a shard with nothing to examine", [result({ checked: {} })], { isShard: true }, 0],
  ["a shard with a gap", [result({ gaps: [gap] })], { isShard: true }, 3],
  ["a warning", [result({ findings: [found("fails-when-called")] })], {}, 0],
  ["a warning, where warnings fail", [result({ findings: [found("fails-when-called")] })], { failOn: "warning" }, 1],
  ["the unproven, where warnings fail", [result({ findings: [found("api-unproven")] })], { failOn: "warning" }, 0],
  ["a note of a kind that fails", [result({ findings: [found("fixed")] })], { alsoFailOn: ["fixed"] }, 1],
])
  test(`${what} exits ${exitCode}`, () => assert.equal(verdictOf(results, policy).exitCode, exitCode));

test("adding a gap or a finding never improves a verdict", () => {
  const kind = fc.constantFrom(...Object.keys(kinds));
  const finding = fc.tuple(kind, fc.constantFrom(undefined, ...levels)).map((parts) => found(...parts));
  const stated = fc.record({
    checked: fc.dictionary(fc.constantFrom("test", "file"), fc.nat(1)),
    findings: fc.array(finding, { maxLength: 2 }),
    gaps: fc.array(fc.constant(gap), { maxLength: 1 }),
  });
  const policy = fc.record(
    { failOn: fc.constantFrom(...levels), alsoFailOn: fc.array(kind, { maxLength: 2 }), isShard: fc.boolean() },
    { requiredKeys: [] },
  );
  const rank = (all, terms) => ["passed", "incomplete", "failed"].indexOf(verdictOf(all.map(result), terms).outcome);
  const property = fc.property(
    fc.array(stated, { minLength: 1, maxLength: 3 }),
    finding,
    policy,
    ([first, ...rest], more, terms) => {
      const before = rank([first, ...rest], terms);
      assert.ok(rank([{ ...first, findings: [...first.findings, more] }, ...rest], terms) >= before);
      assert.ok(rank([{ ...first, gaps: [...first.gaps, gap] }, ...rest], terms) >= Math.max(before, 1));
    },
  );
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test("two findings that are alike still have ids of their own", () => {
  const [one, other] = result({ findings: [found("regression"), found("regression")] }).findings;
  assert.equal(other.id, `${one.id}-2`);
});

test("only the verdict, and what handles a thrown error, name an exit code", () => {
  const source = path.join(packageRoot, "src");
  const naming = listFiles(source).filter((file) =>
    /\bexitCodes\b/.test(readFileSync(path.join(source, file), "utf8")),
  );
  assert.deepEqual(naming, [
    "commands/main.ts",
    "commands/shared/report-error.ts",
    "commands/shared/session.ts",
    "model/verdict.ts",
  ]);
});
