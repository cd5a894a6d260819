// Programs that build convex-helpers' streams out of each other, and read them with their keys.

import { code, options, pick, several } from "convex-compat/programs";
import { setup } from "./convex-helpers-database.js";
import { appModules } from "./convex-test.js";
import { flag } from "./samples.js";

const number = pick("0", "1", "2");
const bound = code`.${pick("eq", "gt", "gte", "lt", "lte")}("${pick("a", "b")}", ${number})`;
const range = pick(
  "",
  code`.eq("a", ${number})`,
  code`.eq("a", ${number})${bound}`,
  code`.${pick("gt", "gte")}("a", 0).${pick("lt", "lte")}("a", 2)`,
);
const source = code`from(ctx, (q) => q${range})`;
const inner = pick(
  'from(ctx, (q) => q.eq("a", row.b))',
  'from(ctx, (q) => q.eq("a", row.b).gt("b", row.a))',
  'from(ctx, (q) => q.eq("a", row.b + 2))',
);
const key = code`[${several(number, 2)}]`;
const bounds = (end) =>
  code`{ lowerBound: ${end}, lowerBoundInclusive: ${flag}, upperBound: ${end}, upperBoundInclusive: ${flag} }`;
const over = (stream) =>
  pick(
    stream,
    code`${stream}.filterWith(async ({ a, b }) => ${pick("a !== 1", "b === 2", "a === 2")})`,
    code`${stream}.distinct([${pick('"a"', '"a"', '"a", "b"')}])`,
    code`${stream}.narrow(${bounds(key)})`,
    code`${stream}.flatMap(async (row) => ${inner}, ["a", "b"])`,
    code`streams.mergedStream([${stream}, ${stream}], [${pick('"a", "b"', '"a", "b"', '"b"')}])`,
  );
const stream = over(over(source));
const limits = options(
  code`maximumRowsRead: ${pick("1", "2", "3")}`,
  code`maximumBytesRead: ${pick("1", "200", "400")}`,
);
const inside = (body) => code`inside(async (ctx) => { order = "${pick("asc", "desc")}"; ${pick(body)} })`;
/** A key of the stream itself, whole or cut short. */
const ownKey = code`(keys.at(${pick("0", "1", "2", "-2", "-1")}) ?? []).slice(0, ${pick("0", "2", "4", "5", "9", "9")})`;

const streamsGroup = {
  name: "streams",
  package: "convex-helpers",
  modules: { ...appModules, streams: "convex-helpers/server/stream" },
  setup: [
    ...setup,
    'await t.run(async (ctx) => { for (const [a, b] of [[0, 0], [1, 1], [1, 2], [2, 0], [2, 2]]) keep(await ctx.db.insert("notes", { a, b })); });',
    "let order;",
    'const from = (ctx, range) => streams.stream(ctx.db, schema).query("notes").withIndex("by_a_b", range).order(order);',
    "const read = async (iterable) => { const [it, seen] = [iterable[Symbol.asyncIterator](), []]; do seen.push(await it.next()); while (!seen.at(-1).done && seen.length < 40); return seen; };",
    "const keyed = async (it, ...tracks) => (await read(it.iterWithKeys(...tracks))).map(({ done, value }) => [done, value && [value[0]?._id, value[1].map((part) => (part > 1e9 ? 'time' : part)), value[2]]]);",
  ],
  length: 3,
  weight: 3,
  steps: {
    "its keys": inside(
      code`const it = ${stream}; return [await keyed(it${pick("", ", true")}), it.getOrder(), it.getIndexFields(), it.getEqualityIndexFilter()];`,
    ),
    "its items": inside(code`return (await read(${stream})).map(({ done, value }) => [done, value?._id]);`),
    "a part between its own keys": inside(
      code`const it = ${stream}; const keys = (await read(it.iterWithKeys())).flatMap(({ value }) => (value ? [value[1]] : [])); return keyed(it${several(code`.narrow(${bounds(ownKey)})`, 2, "", 1)}, true);`,
    ),
    "every page": inside(
      code`const [it, pages] = [${stream}, []]; const ask = async (more) => { const { page, continueCursor, splitCursor, ...rest } = await it.paginate({ numItems: ${pick("1", "2", "3")}, ...more }); pages.push([page.map(({ _id }) => _id), rest, [continueCursor, splitCursor].map((text) => text && JSON.parse(text).map((part) => (part > 1e9 ? "time" : part)))]); return continueCursor; }; let cursor = null; for (let turn = 0; turn < 4; turn++) cursor = await ask({ cursor, ...${limits} }); await ask({ cursor, numItems: 0 }); await ask({ cursor: null, endCursor: ${pick("cursor", '"[]"')}, ...${limits} }); return pages;`,
    ),
    "a range": inside(code`return from(ctx, (q) => q${several(bound, 4, "", 2)}).reflect().bounds;`),
    streamIndexRange: inside(
      code`return keyed(streams.streamIndexRange(ctx.db, schema, "notes", "by_a_b", ${bounds(key)}, order));`,
    ),
    "another index": inside(
      code`const [by, ofIndex] = ["${pick("_id", "_creationTime")}", () => streams.stream(ctx.db, schema).query("notes").withIndex(by === "_id" ? "by_id" : "by_creation_time")]; return keyed(${pick("ofIndex()", 'streams.stream(ctx.db, schema).query("notes")', "streams.mergedStream([ofIndex(), ofIndex()], [by])", "from(ctx).flatMap(async () => ofIndex(), [by])")}${pick("", ", true")});`,
    ),
    "a stream of one or none": inside(
      code`const it = new streams.${pick(code`SingletonStream({ _id: 1 }, ${pick("order", "undefined")}, ["a"], [1], [1]${pick("", ", 7")})`, code`EmptyStream(order, ["a"]${pick("", ", [1]")})`)}${pick("", code`.narrow(${bounds(code`[${several(number, 1)}]`)})`)}; return [await keyed(it), it.getOrder(), it.getIndexFields(), it.getEqualityIndexFilter()];`,
    ),
  },
};

export default [streamsGroup];
