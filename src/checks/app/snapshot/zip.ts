// Reads the tables of a snapshot's zip, a line at a time. No message quotes what a line holds.
import { existsSync } from "node:fs";
import { promisify } from "node:util";
import { crc32 } from "node:zlib";
import yauzl from "yauzl";
import { RunError, UsageError } from "../../../support/errors.ts";
import { isDirectory } from "../../../support/files.ts";

export interface Archive {
  /** Unpacked, in bytes. Undefined if there is no such entry. */
  sizeOf(name: string): number | undefined;
  /** In batches. `onBytes` is told how much more was read. */
  linesOf(name: string, onBytes?: (amount: number) => void): AsyncGenerator<string[]>;
  close(): void;
}

/** A document holds at most 1 MiB, which JSON's escapes can multiply. */
const maxLineLength = 2 ** 25;
const again = "Make a new one with `npx convex export --path FILE.zip`.";

export async function openSnapshot(file: string): Promise<Archive> {
  if (!existsSync(file) || isDirectory(file)) throw new UsageError(`--data ${file}: there is no such file. ${again}`);
  const entries = new Map<string, yauzl.Entry>();
  const zip = await new Promise<yauzl.ZipFile>((resolve, reject) =>
    yauzl.open(file, { autoClose: false }, (error, opened) => {
      if (error) return reject(error);
      opened.on(
        "entry",
        (entry: yauzl.Entry) => entry.fileName.endsWith(".jsonl") && entries.set(entry.fileName, entry),
      );
      opened.on("error", reject).on("end", () => resolve(opened));
    }),
  ).catch(() => {
    throw new UsageError(`--data ${file}: it is truncated, or is no zip. ${again}`);
  });
  if (!entries.has("_tables/documents.jsonl")) {
    zip.close();
    throw new UsageError(`--data ${file}: it has no _tables/documents.jsonl, so it is no snapshot of Convex. ${again}`);
  }

  async function* linesOf(name: string, onBytes?: (amount: number) => void): AsyncGenerator<string[]> {
    const entry = entries.get(name);
    if (!entry) return;
    const decoder = new TextDecoder();
    let [rest, checksum] = ["", 0];
    try {
      for await (const chunk of await promisify<yauzl.Entry, NodeJS.ReadableStream>(zip.openReadStream.bind(zip))(
        entry,
      )) {
        checksum = crc32(chunk, checksum);
        onBytes?.(chunk.length);
        const [first, ...lines] = decoder.decode(chunk as Buffer, { stream: true }).split("\n");
        lines.unshift(rest + first);
        rest = lines.pop() ?? "";
        if (rest.length > maxLineLength) throw new Error("A line is too long.");
        yield lines.filter((line) => line.trim() !== "");
      }
      if (checksum !== entry.crc32) throw new Error("The checksum differs.");
    } catch {
      throw new RunError(`${name} in the snapshot is damaged. ${again}`);
    }
    if (rest.trim() !== "") yield [rest];
  }
  return { sizeOf: (name) => entries.get(name)?.uncompressedSize, linesOf, close: () => zip.close() };
}
