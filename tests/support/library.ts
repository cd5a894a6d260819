// A tiny package and a fixture that tests it, for checks that need a candidate but not convex's size.
import { typeFixture } from "./cli.ts";
import { packageFolder } from "./registry.ts";

export const usesLibrary = typeFixture(
  "a",
  'import type { Answer } from "library";\ntest("t", () => expectExact<Answer>().toBe<42>());',
  { packages: { library: "*" } },
);

export function library(answer: number, manifest = {}): string {
  return packageFolder(
    { name: "library", version: "1.0.0", ...manifest },
    { "index.d.ts": `export type Answer = ${answer};` },
  );
}
