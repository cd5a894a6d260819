// A real run whose test names and messages hold text that means something to each report format.
import { cliWithReport, runtimeFixture, suiteWith, typeFixture } from "./cli.ts";

export const hostile =
  '<script>document.title="hacked"</script> | `a` ``` ]]> [x](y) <img src=x>\n::error::injected\n# h \u001b[31m';

export function hostileRun() {
  const name = JSON.stringify(hostile);
  const types = `test(${name}, () => expectExact<{ a: ${name} }>().toBe<{ a: 1 }>());
    test("known", () => expectExact<2>().toBe<3>());
    test("passes", () => expectExact<1>().toBe<1>());`;
  const issue = {
    title: hostile,
    package: "convex",
    link: "https://example.com/issue",
    workaround: "Count again.",
    failures: [{ tests: ["type-tests/a/main.test-d.ts > known"], errors: ["expected 3, got 2"] }],
  };
  const files = {
    ...typeFixture("a", types),
    ...runtimeFixture("b", `test(${name}, () => { throw new Error(${name}); });`),
    "known-issues/counting.json": JSON.stringify(issue),
  };
  return cliWithReport(suiteWith(files));
}
