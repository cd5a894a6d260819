import { convexTest } from "convex-test";
import schema from "../../fixtures/functions/convex/schema.js";

export const modules = import.meta.glob("../../fixtures/functions/convex/**/*.*s");

export const start = () => convexTest(schema, modules);

/** Runs functions that a test defines, under the module name "own". */
export const startWith = (functions: object) =>
  convexTest(schema, { ...modules, "../../fixtures/functions/convex/own.ts": async () => functions });
