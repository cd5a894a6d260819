// Writes exports as the backend's source describes them.
import { createWriteStream } from "node:fs";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import yazl from "yazl";

/** For a table whose number takes two bytes. */
export function idIn(table: number, serial: number): string {
  const bytes = Buffer.alloc(20);
  bytes.set([(table % 128) + 128, table >> 7]);
  bytes.writeUInt32BE(serial, 14);
  for (const byte of bytes.subarray(0, 18)) {
    const sum = bytes.readUInt8(18) + byte;
    bytes.set([sum, bytes.readUInt8(19) + sum], 18);
  }
  const digits = BigInt(`0x${bytes.toString("hex")}`)
    .toString(32)
    .padStart(32, "0");
  return digits.replace(/./g, (digit) => "0123456789abcdefghjkmnpqrstvwxyz".charAt(Number.parseInt(digit, 32)));
}

/** Each entry is streamed, and marked zip64 whatever its size. */
export async function writeZip(file: string, entries: Record<string, Iterable<string>>): Promise<string> {
  const zip = new yazl.ZipFile();
  for (const [name, lines] of Object.entries(entries))
    zip.addReadStream(
      Readable.from(lines).map((line) => Buffer.from(`${line}\n`)),
      name,
      { forceZip64Format: true },
    );
  zip.end({ forceZip64Format: true, comment: "" });
  await pipeline(zip.outputStream, createWriteStream(file));
  return file;
}

/** Each row is the text of its fields. Tables are numbered from 10001. */
export function entriesOf(tables: Record<string, string[]>, prefix = "") {
  const names = Object.keys(tables);
  return Object.fromEntries([
    [`${prefix}_tables/documents.jsonl`, names.map((name, index) => JSON.stringify({ name, id: 10001 + index }))],
    ...names.flatMap((name, index) => [
      [
        `${prefix}${name}/documents.jsonl`,
        (tables[name] ?? []).map(
          (row, serial) => `{"_creationTime":1.5,"_id":"${idIn(10001 + index, serial)}"${row && `,${row}`}}`,
        ),
      ],
      [`${prefix}${name}/generated_schema.jsonl`, ['"uniform"']],
    ]),
  ]);
}
