import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { after, test } from "node:test";
import { compareApp } from "../../src/checks/app/compare.ts";
import { countRows } from "../../src/checks/app/snapshot/count.ts";
import { parseShape, readLegacy, readUniform } from "../../src/checks/app/snapshot/formats.ts";
import { tableNumberOf } from "../../src/checks/app/snapshot/ids.ts";
import { openSnapshot } from "../../src/checks/app/snapshot/zip.ts";
import { entriesOf, idIn, writeZip } from "../support/snapshots.ts";
import { mounting, sideWith, t } from "../support/validators.ts";

const { string, number, bigint, object, union } = t;
const folder = mkdtempSync(path.join(tmpdir(), "snapshots-"));
after(() => rmSync(folder, { recursive: true }));
let made = 0;
const zipOf = (entries) => writeZip(path.join(folder, `${made++}.zip`), entries);

async function counted(base, head, file) {
  const { changes, tables } = compareApp(sideWith(base), sideWith(head));
  const archive = await openSnapshot(await file);
  const { changes: updates, gaps } = await countRows(archive, tables, () => {}).finally(archive.close);
  const all = changes.map((each) => updates.get(each) ?? each);
  return { all, gaps, lines: all.map(({ kind, subject, rows }) => `${kind} ${subject} ${rows?.refused}`) };
}

const base = {
  tables: { notes: object({ "title?": string, rank: union(number, bigint), "owner?": string }), users: object() },
};
const head = { tables: { notes: object({ title: string, rank: number, "owner?": t.id("users") }), users: object() } };

test("an id gives its table's number, and other text gives none", () => {
  // The id of the backend's own test of its encoding.
  assert.equal(tableNumberOf("z43zp6c3e75gkmz1kfwj6mbbx5sw281h"), 1017);
  assert.equal(tableNumberOf(idIn(10002, 7)), 10002);
  for (const text of ["z43zp6c3e75gkmz1kfwj6mbbx5sw281j", "sssswsgggggggggsgcsssfafffsffks", "a"])
    assert.equal(tableNumberOf(text), undefined);
});

test("the uniform format tells 5 from 5.0", () => {
  const line =
    '{"a":5,"b":[5.0,-0.0,1e3,-7,9223372036854775808],"c":"x:5,","d":{"$float":"AAAAAAAA8H8="},"e":{"$bytes":"AQ=="}}';
  assert.deepEqual(readUniform(line), {
    a: 5n,
    b: [5, -0, 1000, -7n, 2 ** 63],
    c: "x:5,",
    d: Infinity,
    e: Buffer.from([1]),
  });
});

test("in the legacy format a hint decides, and then a shape that leaves no doubt", () => {
  const shape = parseShape(
    '{"a": int64, "b"?: array<int64 | string>, "c": record<field_name, bytes>, "d": normalfloat64 | inf, "e": "x|y" | id<10001>}',
  );
  assert.deepEqual(
    readLegacy({ a: "5", b: ["5", "5"], c: { k: "AQ==" }, d: "Infinity", e: "5" }, shape, { b: ["infer", "int64"] }),
    {
      ...{ a: 5n, b: ["5", 5n], c: { k: Buffer.from([1]) }, d: Infinity, e: "5" },
    },
  );
});

test("rows are counted for each narrowing, and none makes it a note", async () => {
  const notes = [
    '"title":"SECRET","rank":5',
    '"title":"SECRET","rank":5.0',
    `"title":"","rank":1.5,"owner":"${idIn(10001, 0)}"`,
    `"title":"","rank":1.5,"owner":"${idIn(10002, 0)}"`,
  ];
  const { all, lines, gaps } = await counted(base, head, zipOf(entriesOf({ notes, users: [] })));
  assert.deepEqual(lines.sort(), [
    "schema-changed notes.title 0",
    "schema-narrowed notes.owner 1",
    "schema-narrowed notes.rank 1",
  ]);
  assert.deepEqual(all.find(({ subject }) => subject === "notes.rank").rows, {
    refused: 1,
    read: 4,
    ids: [idIn(10001, 0)],
  });
  assert.deepEqual(gaps, []);
  assert.doesNotMatch(JSON.stringify(all), /SECRET/);
});

test("a legacy table of a component is counted too", async () => {
  const entries = {
    ...entriesOf({}),
    ...entriesOf({ notes: ['"title":"","rank":5', '"title":"","rank":"5"'], users: [] }, "_components/agent/"),
  };
  entries["_components/agent/notes/generated_schema.jsonl"] = ['"unknown"', `{"${idIn(10001, 1)}":{"rank":"int64"}}`];
  const { lines } = await counted(
    mounting({ agent: sideWith(base) }),
    mounting({ agent: sideWith(head) }),
    zipOf(entries),
  );
  assert.ok(lines.includes("schema-narrowed agent/notes.rank 1"), lines.join());
});

test("a new table is an error if the snapshot has documents that do not fit it", async () => {
  const { lines } = await counted(
    {},
    { tables: { logs: object({ a: string }) } },
    zipOf(entriesOf({ logs: ['"b":1'] })),
  );
  assert.deepEqual(lines, ["schema-narrowed logs 1"]);
});

test("a snapshot that is not this app's, or lacks a table, clears nothing", async () => {
  for (const [tables, message] of [
    [{ orders: [] }, /missing every table.*another app's/],
    [{ users: [] }, /missing 1 table: notes/],
    [{ notes: ['"title":"","rank":1.5,"price":"SECRET"'], users: [] }, /1 in 1 fit neither schema/],
    [{ notes: ['"title":SECRET'], users: [] }, /has a line that `convex export` does not write/],
  ]) {
    const { all, gaps } = await counted(base, head, zipOf(entriesOf(tables)));
    assert.match(gaps.join(), message);
    assert.doesNotMatch(gaps.join(), /SECRET/);
    assert.deepEqual(new Set(all.map(({ kind }) => kind)), new Set(["schema-narrowed"]));
  }
});

test("a zip that is cut, damaged or no export is refused", async () => {
  const file = await zipOf(entriesOf({ notes: ['"title":"","rank":1.5'], users: [] }));
  const bytes = readFileSync(file);
  // The checksum in the central directory stands 30 bytes before an entry's name.
  bytes[bytes.lastIndexOf("notes/documents.jsonl") - 30] ^= 1;
  writeFileSync(file, bytes);
  assert.match((await counted(base, head, file)).gaps.join(), /notes.documents\.jsonl in the snapshot is damaged/);
  writeFileSync(file, bytes.subarray(0, -120));
  await assert.rejects(openSnapshot(file), /truncated/);
  await assert.rejects(openSnapshot(await zipOf({ "a.txt": [""] })), /no snapshot of Convex/);
});
