// The documents of one table of a snapshot, in bounded memory.
import { crc32 } from "node:zlib";
import { RunError } from "../../../support/errors.ts";
import { type Fields, type IsId, isFields, type Value } from "../values/values.ts";
import { parseShape, readLegacy, readUniform } from "./formats.ts";
import { tableNumberOf } from "./ids.ts";
import type { Archive } from "./zip.ts";

/** A legacy table may have a hint for every row. Past this many bytes of them, it is read in several passes. */
const hintBytesAtOnce = 2 ** 24;

export const folderOfMount = (mount: string): string => (mount ? mount.replace(/([^/]+)\/?/g, "_components/$1/") : "");

/** An error of JSON.parse quotes its input, so none is passed on. */
function parsed<T>(entry: string, parse: () => T): T {
  try {
    return parse();
  } catch {
    throw new RunError(`${entry} in the snapshot has a line that \`convex export\` does not write.`);
  }
}

/** System tables are numbered below those of users, and a snapshot does not list them. */
const firstUserTable = 10_001;
const systemTables: Record<number, string> = { 539: "_scheduled_functions", 540: "_storage" };

export async function idsOf(archive: Archive, mount: string): Promise<IsId> {
  const entry = `${folderOfMount(mount)}_tables/documents.jsonl`;
  const names = new Map<number, string>();
  for await (const lines of archive.linesOf(entry))
    for (const line of lines) parsed(entry, () => names.set(Number(JSON.parse(line).id), JSON.parse(line).name));
  return (text, table) => {
    const number = tableNumberOf(text);
    if (number === undefined) return false;
    const name = names.get(number) ?? systemTables[number];
    return name ? name === table : number < firstUserTable && table.startsWith("_");
  };
}

/** `onShare` is told which further share of the work is done. */
export async function* rowsOf(
  archive: Archive,
  folder: string,
  onShare?: (share: number) => void,
): AsyncGenerator<Fields[]> {
  const [entry, sidecar] = [`${folder}/documents.jsonl`, `${folder}/generated_schema.jsonl`];
  const passes = Math.ceil((archive.sizeOf(sidecar) || 1) / hintBytesAtOnce);
  for (let pass = 0; pass < passes; pass++) {
    const isDue = (id: unknown): boolean => passes === 1 || crc32(String(id)) % passes === pass;
    const hints = new Map<unknown, unknown>();
    let format: string | undefined;
    for await (const lines of archive.linesOf(sidecar))
      for (const json of lines.map((line) => parsed(sidecar, () => JSON.parse(line)))) {
        if (format === undefined) format = String(json);
        else for (const [id, hint] of Object.entries(Object(json))) if (isDue(id)) hints.set(id, hint);
      }
    const shapes = parsed(sidecar, () => parseShape(format ?? "unknown"));
    function read(line: string): Value[] {
      if (format === "uniform") return [readUniform(line)];
      const json = JSON.parse(line);
      return isDue(json._id) ? [readLegacy(json, shapes, hints.get(json._id))] : [];
    }
    const size = (archive.sizeOf(entry) || 1) * passes;
    for await (const lines of archive.linesOf(entry, (amount) => onShare?.(amount / size)))
      yield parsed(entry, () => {
        const rows = lines.flatMap(read);
        if (!rows.every(isFields)) throw new TypeError("A row is no object.");
        return rows;
      });
  }
}
