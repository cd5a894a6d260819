// `review` on an app, against two `generate` runs and the app's own tsc, and `--data` on a large snapshot.
import { appendFileSync, statSync } from "node:fs";
import path from "node:path";
import { makeScratch } from "../../src/engine/cache.ts";
import { writeTree } from "../../src/support/files.ts";
import { idIn, writeZip } from "../../tests/support/snapshots.ts";
import { checkoutOf } from "./checkout.ts";
import { launcher, runHarness, runNode } from "./harness.ts";
import { measure, printRow, ratio } from "./measure.ts";
import { frontEnd, installedApp } from "./project.ts";

const review = ["review", "--against=HEAD", "--no-cache"];

export async function appReview(): Promise<void> {
  for (const [what, dependencies] of Object.entries({ small: {}, large: frontEnd })) {
    const folder = await checkoutOf(await installedApp(dependencies));
    writeTree(folder, { "src/page.ts": "" });
    const untouched = await measure(() => runHarness(review, folder));
    appendFileSync(path.join(folder, "convex/schema.ts"), "\nexport const edited = 1;\n");
    await runHarness(review, folder);
    const ours = await measure(() => runHarness(review, folder));
    const theirs = await measure(async () => {
      for (const args of [
        [launcher, "generate"],
        [launcher, "generate"],
        ["node_modules/typescript/bin/tsc", "-p", "convex"],
      ])
        await runNode(args, folder);
    });
    printRow(`Two \`generate\` runs and the app's \`tsc\`, ${what} install`, theirs);
    printRow("`review` of a change to its schema", ours, `${ratio(ours.seconds, theirs.seconds)} the time`);
    printRow("`review` of a change elsewhere", untouched, `${ratio(untouched.seconds, theirs.seconds)} the time`);
  }
}

const schemaWith = (title: string): string => `import { defineSchema, defineTable } from "convex/server";
import { v } from "convex/values";
export default defineSchema({ notes: defineTable({ title: ${title}, body: v.string(), views: v.int64() }) });`;

export async function snapshot(): Promise<void> {
  const folder = makeScratch();
  writeTree(folder, {
    "package.json": '{ "dependencies": { "convex": "1.50.0" } }',
    "convex/schema.ts": schemaWith("v.optional(v.string())"),
  });
  await checkoutOf(folder);
  writeTree(folder, { "convex/schema.ts": schemaWith("v.string()") });
  await runHarness(["review", "--against=HEAD"], folder);
  for (const megabytes of [100, 1000]) {
    function* rows(): Generator<string> {
      const row = (serial: number): string =>
        `{"_creationTime":1.5,"_id":"${idIn(10001, serial)}","body":"${"text ".repeat(180)}",${serial % 100 ? '"title":"a",' : ""}"views":${serial}}`;
      for (let batch = 0; batch < megabytes * 10; batch++)
        yield Array.from({ length: 100 }, (_, index) => row(batch * 100 + index)).join("\n");
    }
    const data = await writeZip(path.join(makeScratch(), "snapshot.zip"), {
      ...{ "_tables/documents.jsonl": ['{"name":"notes","id":10001}'], "notes/documents.jsonl": rows() },
      "notes/generated_schema.jsonl": ['"uniform"'],
    });
    const counted = await measure(() => runHarness(["review", "--against=HEAD", `--data=${data}`], folder));
    const { refused, read } = counted.value.review?.apps[0]?.changes[0]?.rows ?? {};
    printRow(
      `\`--data\` on ${megabytes} MB of rows`,
      counted,
      `${refused} of ${read} refused; ${Math.round(statSync(data).size / 1e6)} MB zipped`,
    );
  }
}
