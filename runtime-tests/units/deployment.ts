// A deployment's end of the calls that a running function makes. It records them, and gives canned answers.
import { actionGeneric, makeFunctionReference, mutationGeneric, queryGeneric } from "convex/server";
import { expect } from "vitest";
import { hostWith } from "../_shared/wire.js";

export const one = { $integer: "AQAAAAAAAAA=" };
export const version = expect.stringMatching(/^\d+\.\d+\.\d+/);
export const target: any = makeFunctionReference("notes:add");

type Answers = Record<string, unknown>;
export type Call = [operation: string, args: any];

export function serveSyscalls(answers: Answers = {}): Call[] {
  const calls: Call[] = [];
  const answer = (operation: string, args: unknown) => {
    calls.push([operation, args]);
    const canned = answers[operation] ?? null;
    return typeof canned === "function" ? canned(args) : canned;
  };
  const syscall = (operation: string, json: string) => JSON.stringify(answer(operation, JSON.parse(json)));
  const asyncSyscall = async (operation: string, json: string) => syscall(operation, json);
  hostWith({ Convex: { syscall, asyncSyscall, jsSyscall: answer } });
  return calls;
}

export type Kind = "query" | "mutation" | "action";

/** Starts a registered function as a deployment does, and gives the JSON of its result. */
export async function invoke(kind: Kind, registered: any, args: object = {}) {
  const json = JSON.stringify([args]);
  if (kind === "action") return JSON.parse(await registered.invokeAction("request", json));
  return JSON.parse(await (kind === "query" ? registered.invokeQuery(json) : registered.invokeMutation(json)));
}

const builders: Record<Kind, any> = { query: queryGeneric, mutation: mutationGeneric, action: actionGeneric };

/** Runs `use` as the handler of a function. */
export async function inside(kind: Kind, use: (ctx: any) => unknown, answers: Answers = {}) {
  const calls = serveSyscalls(answers);
  let result: any;
  const handler = async (ctx: object) => {
    result = await use(ctx);
  };
  await invoke(kind, builders[kind](handler));
  return { result, calls };
}

/** The answers to a query that finds these documents. */
export function rows(...documents: object[]): Answers {
  return {
    "1.0/queryStream": { queryId: 7 },
    "1.0/queryStreamNext": () => ({ done: documents.length === 0, value: documents.shift() ?? null }),
  };
}
