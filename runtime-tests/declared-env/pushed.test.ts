import { expect, test } from "vitest";
import pushed from "../../fixtures/declared-env/convex/_generated/pushed.json";

const variablesOf = ({ envVars }: { envVars: unknown[] }) =>
  (envVars as [string, { value: string; optional?: boolean }][]).map(([name, { value, optional = false }]) => [
    name,
    JSON.parse(value).type,
    optional,
  ]);

test("a declared variable is sent with its validator, and whether it is optional", () => {
  expect(variablesOf(pushed.definition)).toEqual([
    ["API_KEY", "string", false],
    ["MODE", "union", true],
  ]);
  expect(variablesOf(pushed.components.counter.definition)).toEqual([
    ["TOKEN", "string", false],
    ["REGION", "string", true],
  ]);
});

test("a component is given a value, or a variable of the app", () => {
  expect(pushed.definition.childComponents[0]?.env).toEqual([
    ["TOKEN", { type: "envVar", name: "API_KEY" }],
    ["REGION", { type: "value", value: "eu" }],
  ]);
});

test("a component's routes are mounted below its prefix", () => {
  expect(pushed.definition.httpMounts).toEqual({ "/counter/": "_reference/childComponent/counter" });
});
