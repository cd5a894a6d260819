import { flushCompileCache } from "node:module";
import { messageOf } from "../support/errors.ts";

export type WorkerReply = { response: unknown } | { error: string };

/** Makes this process a worker of the pool. */
export function serve<Request>(handle: (request: Request) => unknown): void {
  const reply = (message: WorkerReply): unknown => process.send?.(message);
  process.on("message", async (request: Request) => {
    try {
      const response = await handle(request);
      // A worker is killed, and so cannot leave this to its exit.
      flushCompileCache();
      reply({ response });
    } catch (error) {
      reply({ error: messageOf(error) });
    }
  });
}
