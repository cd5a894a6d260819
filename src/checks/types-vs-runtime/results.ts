// Turns mismatches into test results, each with the code that shows it under stock tools.
import type { Dialect } from "../../suite/dialects.ts";
import type { FileTree } from "../../support/files.ts";
import type { TestResult } from "../cells/lane.ts";
import { convexImports } from "./evidence.ts";
import { type Claim, claims, type Mismatch } from "./mismatches.ts";
import type { Rule } from "./rules.ts";
import { fill } from "./schemas.ts";

type Syntax = Pick<Dialect, "imports" | "validator" | "accepts">;

function reproOf(dialect: Syntax, code: string, { claim, sample, accepted, detail }: Mismatch): FileTree {
  const setup = `const schema = ${code};\nconst validator = ${fill(dialect.validator, { schema: "schema" })};`;
  const imports = [...convexImports, ...dialect.imports].join("\n");
  if (detail.expected !== undefined) {
    const types =
      'import type { GenericId as Id, Infer } from "convex/values";\nimport { expectExact } from "convex-compat/assert";';
    const assertion = `// The type of the values that the validator admits at run time.\nexpectExact<Infer<typeof validator>>().toBe<${detail.expected}>();`;
    return { "repro.ts": `${imports}\n${types}\n\n${setup}\n\n${assertion}\n` };
  }
  const tables = [...new Set([...(sample?.code.matchAll(/ids\[("[^"]*")\]/g) ?? [])].map(([, table]) => table))];
  const makeId = (table = ""): string =>
    table === '"_storage"' ? "ctx.storage.store(new Blob([]))" : `ctx.db.insert(${table}, {})`;
  const insert = 't.run((ctx) => ctx.db.insert("subject", value))';
  const checks: Partial<Record<Claim, string>> = {
    argument: `expect(await succeeds(t.query(anyApi.own.echo, { value }))).toBe(await succeeds(${insert}));`,
    "round trip": `const id = await ${insert};\nexpect(await t.run((ctx) => ctx.db.get(id))).toMatchObject(value);\nexpect(await t.query(anyApi.own.echo, { value })).toEqual({ value });`,
    library: `expect(await succeeds(${insert})).toBe(${fill(dialect.accepts ?? "", { schema: "schema", value: "value" })});`,
    compiler: `// The value ${accepted ? "does not have" : "has"} the validator's type.\nexpect(await succeeds(${insert})).toBe(${!accepted});`,
  };
  const body = sample
    ? [
        "const echo = queryGeneric({ args: { value: validator }, handler: (_ctx, args) => args });",
        'const modules = { "./_generated/api.js": async () => ({}), "./own.js": async () => ({ echo }) };',
        "const t = convexTest(defineSchema({ subject: defineTable(validator) }), modules);",
        ...(tables.length > 0
          ? [
              `const ids = await t.run(async (ctx) => ({ ${tables.map((table) => `${table}: await ${makeId(table)}`).join(", ")} }));`,
            ]
          : []),
        `const value = ${sample.code};`,
        "const succeeds = (call: Promise<unknown>) => call.then(() => true, () => false);",
        checks[claim],
      ]
    : ["expect(validator).toBeDefined();"];
  const runner =
    'import { anyApi, defineSchema, defineTable, queryGeneric } from "convex/server";\nimport { convexTest } from "convex-test";\nimport { expect, test } from "vitest";';
  const indented = [setup, ...body].join("\n").replace(/^/gm, "  ");
  return {
    "repro.test.ts": `${imports}\n${runner}\n\ntest(${JSON.stringify(claims[claim])}, async () => {\n${indented}\n});\n`,
  };
}

export interface Found {
  /** What the test's id calls the schema. */
  name: string;
  code: string;
  mismatch: Mismatch;
}

/** A failing entry for each mismatch, a passing test for each claim that has none, and a skip for each rule used. */
export function resultsOf(file: string, dialect: Syntax, found: Found[], rules: Rule[]): TestResult[] {
  const byClaim = Object.entries(claims).flatMap(([claim, sentence]): TestResult[] => {
    const own = found.filter(({ mismatch }) => mismatch.claim === claim).sort((a, b) => (a.name < b.name ? -1 : 1));
    if (claim === "library" && !dialect.accepts) return [];
    if (own.length === 0) return [{ id: `${file} > ${sentence}`, kind: "finding", status: "pass", diagnostics: [] }];
    return own.map(({ name, code, mismatch }) => ({
      id: `${file} > ${claim} > ${name}${mismatch.sample ? ` with ${mismatch.sample.code}` : ""}`,
      kind: "finding",
      status: "fail",
      diagnostics: [{ code: "disagreement", file, line: 1, column: 1, source: code, ...mismatch.detail }],
      repro: reproOf(dialect, code, mismatch),
    }));
  });
  const inherent = rules
    .toSorted((a, b) => (a.name < b.name ? -1 : 1))
    .map(
      ({ name, reason }): TestResult => ({
        id: `${file} > inherent > ${name}`,
        kind: "finding",
        status: "skip",
        reason: `inherent: ${reason}`,
        diagnostics: [],
      }),
    );
  return [...byClaim, ...inherent];
}
