import assert from "node:assert/strict";
import { test } from "node:test";
import { exampleOf } from "../../src/checks/cells/examples.ts";
import { shipped } from "../support/cli.ts";

const codeOf = (id) =>
  exampleOf(
    shipped.knownIssues.find((issue) => issue.id === id),
    shipped,
  )?.code ?? "";

test("an example is the failing test, however that gets its title", () => {
  assert.match(codeOf("nextjs-refuses-url"), /^test\.each\(.*"a fetched %s/s);
  assert.match(
    codeOf("convex-test-records-not-validated"),
    /^"a wrong value in a record": .*\n\/\/ \.\.\.\n(describe|test)/,
  );
});

test("what codegen refuses is shown by the fixture's module", () => {
  assert.match(codeOf("codegen-digit-module"), /^\/\/ .*2fa\.ts\n/);
});
