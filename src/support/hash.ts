import { createHash } from "node:crypto";

export function hashBytes(content: string | Uint8Array): string {
  return createHash("sha256").update(content).digest("hex").slice(0, 24);
}

/** Hashes plain data. The order of object keys makes no difference. */
export function hashData(data: unknown): string {
  return hashBytes(JSON.stringify(data, (_key, value) => (isRecord(value) ? sortKeys(value) : value)));
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function sortKeys<T>(record: Record<string, T>): Record<string, T> {
  return Object.fromEntries(Object.entries(record).sort(([a], [b]) => (a < b ? -1 : 1)));
}
