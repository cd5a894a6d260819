// The situations that convex-backend's own tests push (at commit bea52bde), in our words, with the backend's verdict.
import assert from "node:assert/strict";
import { test } from "node:test";
import { assertExit, cli, folderWith } from "./support/cli.ts";
import { projectOf } from "./support/push-examples.ts";

const generate = (...parts) => cli(folderWith(projectOf(parts)), ["generate"]);

const floats = "v.array(v.float64())";
const having = (type: string, name = "at") => `v.object({ ${name}: ${type} })`;
const either = (...types: string[]) => `v.union(${types.join(", ")})`;
const maybe = (type: string) => `v.optional(${type})`;
const inside = (type: string) => [having(maybe(type), "in"), "in.at"];
/** A table's type, the path of its vector field if that is not `at`, and whether it is accepted. */
const vectorFields = [
  [[having(floats)], true],
  [[having(maybe(floats))], true],
  [[having("v.any()")], true],
  [[having("v.null()")], false],
  [[having("v.string()")], false],
  [inside(having(maybe(floats))), true],
  [inside(having(maybe(either(floats, "v.any()", "v.null()")))), true],
  [inside(having(maybe(either(floats, "v.int64()")))), true],
  [inside(either(having(maybe(floats)), having(maybe("v.string()"), "other"))), true],
  [inside(either(having(maybe(floats)), having(maybe("v.string()")))), true],
  [inside(either(having(maybe("v.int64()")), having(maybe("v.string()")))), false],
  [[either(having(maybe("v.null()")), having(maybe("v.string()"), "other"))], true],
  [[either(having(maybe(floats)), having(maybe("v.string()"), "other"))], true],
  [[either(having("v.string()"), having("v.float64()"))], false],
  ...[floats, "v.float64()", "v.null()"].map((other) => [[either(having(maybe(floats)), having(other))], true]),
  [[either(having(maybe("v.any()")), having(floats))], true],
];

test("which fields can hold a vector", async () => {
  const tables = vectorFields.map(
    ([[type, field = "at"]], index) =>
      `case${index}x: defineTable(${type}).vectorIndex("near", { vectorField: "${field}", dimensions: 2 }),`,
  );
  const { stdout, stderr } = await generate({ tables: tables.join("\n") });
  assert.deepEqual(
    vectorFields.map((_, index) => !(stdout + stderr).includes(`case${index}x`)),
    vectorFields.map(([, isAccepted]) => isAccepted),
  );
});

test("which domains an auth provider may have", async () => {
  const providers = (...domains: string[]) => ({
    providers: domains.map((domain) => `{ domain: "${domain}", applicationID: "a" },`).join("\n"),
  });
  assertExit(await generate(providers("shop.com", "localhost", "http://localhost:4000", "http://127.0.0.1:4000")), 0);
  const refused = ["file://shop.com", "oneword42", "two.notanendingatall"];
  const { stdout, stderr } = await generate(providers(...refused));
  assert.deepEqual(
    refused.filter((domain) => (stdout + stderr).includes(domain)),
    refused,
  );
});

const module = (name: string, code: string) => ({ files: { [name]: `${code}\nexport {};` } });
const refusals = {
  "an unfinished string": [module("a.ts", "const open = 'never closed"), /a\.ts/],
  "a package that is not there": [module("a.ts", 'export * from "absent";'), /absent/],
  "a module that is not there": [module("a.ts", 'export * from "./absent";'), /absent/],
  "an import by https": [module("a.ts", 'export * from "https://cdn.invalid/b";'), /cdn\.invalid/],
  "an import by convex: with a host": [module("a.ts", 'export * from "convex://cdn.invalid/b";'), /cdn\.invalid/],
  "a throw at import": [module("a.ts", 'throw new Error("not today");'), /throws-at-import/],
  "a write at import": [module("a.ts", 'Convex.syscall("insert", "{}");'), /system-call-at-import/],
  "an await at the top": [module("a.ts", "await Promise.resolve();"), /top-level-await/],
  "a router that is not the default export": [module("http.ts", "export const http = httpRouter();"), /default-export/],
  "an undefined router": [module("http.ts", "export default undefined;"), /default-export/],
  "an object for a router": [module("http.ts", "export default {};"), /default-export/],
  "a cron whose function is missing": [
    { crons: 'crons.hourly("a", { minuteUTC: 1 }, anyApi.absent.run);' },
    /cron-target/,
  ],
  "a field that starts with a digit": [{ tables: 'notes: defineTable({ "1st": v.string() }),' }, /field-name/],
  "an apostrophe in a module's name": [module("it's.ts", ""), /module-path/],
};

for (const [name, [project, cause]] of Object.entries(refusals)) {
  test(`${name} is refused`, async () => {
    const outcome = await generate(project);
    assertExit(outcome, 1);
    assert.match(outcome.stdout + outcome.stderr, cause);
  });
}
