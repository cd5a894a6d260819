// The compiler can spend minutes, and all its memory or its stack, on one question about a large recursive type.
import { createContext, Script } from "node:vm";
import { codeOf } from "../../../support/errors.ts";

const patienceMs = 15_000;
const [call, context] = [new Script("work()"), createContext()];

/** Only a script's timeout stops code that never yields. The checker is of no use afterwards. */
export const patiently = <T>(work: () => T): T =>
  call.runInContext(Object.assign(context, { work }), { timeout: patienceMs });

export const isTooLarge = (error: unknown): boolean =>
  codeOf(error) === "ERR_SCRIPT_EXECUTION_TIMEOUT" || (error instanceof RangeError && /call stack/.test(error.message));
