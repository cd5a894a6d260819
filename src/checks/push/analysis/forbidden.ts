import type { LoadRule } from "../push.ts";

/** Thrown where a deployment would throw. `near` has words that lead to the line. */
export class Forbidden extends Error {
  rule: LoadRule;
  near: string[];

  constructor(rule: LoadRule, message: string, near: string[] = []) {
    super(message);
    this.rule = rule;
    this.near = near;
  }
}

export function forbid(rule: LoadRule, message: string, near?: string[]): never {
  throw new Forbidden(rule, message, near);
}
