import { convexTest } from "convex-test";
import schema from "../../fixtures/values/convex/schema.js";

const modules = import.meta.glob("../../fixtures/values/convex/**/*.*s");

export const start = () => convexTest(schema, modules);

export const bytes = (...values: number[]) => new Uint8Array(values).buffer;

/** Makes bytes comparable: the test's realm and the mock's have different ArrayBuffer classes. */
export function comparable(value: unknown): unknown {
  if (Object.prototype.toString.call(value) === "[object ArrayBuffer]")
    return `bytes ${new Uint8Array(value as ArrayBuffer)}`;
  if (Array.isArray(value)) return value.map(comparable);
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, comparable(inner)]));
}

/** "accepted", or the error's message, so that a failure says which it was without printing a huge value. */
export function outcomeOf(attempt: Promise<unknown>): Promise<string> {
  return attempt.then(
    () => "accepted",
    (error) => `rejected: ${String(error.message).slice(0, 200)}`,
  );
}
