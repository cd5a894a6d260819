/** Bad arguments or configuration. The message names the cause and the fix. */
export class UsageError extends Error {}

/** Something outside the tests failed, such as an install or a compiler. */
export class RunError extends Error {}

export function messageOf(error: unknown): string {
  const message = String((error as Error | undefined)?.message ?? error);
  return codeOf(error) === "ENOSPC"
    ? `the disk is full (${message}). Free some space, for example with \`convex-compat cache prune\`.`
    : message;
}

export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}
