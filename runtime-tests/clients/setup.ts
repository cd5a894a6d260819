import { ConvexClient } from "convex/browser";
import { serveSockets, settle, url } from "../_shared/wire.js";

export async function connect(options: object = {}) {
  const server = serveSockets();
  const client = new ConvexClient(url, { ...server.options, ...options });
  await settle();
  return { server, client };
}

/** Longer than any wait before a reconnection, and shorter than the silence that causes one. */
export const longestBackoff = 25_000;
