// Draws pairs of small packages, and holds what `--lane api` says of each against stock tsc and Node.
import { parseArgs } from "node:util";
import { groupsOf } from "../src/support/collections.ts";
import { drawPairs } from "./pairs/draw.ts";
import { isMissed, type Judged, judgePairs } from "./pairs/judge.ts";

const { values, positionals: only } = parseArgs({
  options: { seed: { type: "string", default: "1" }, pairs: { type: "string", default: "1000" } },
  allowPositionals: true,
});
const pairs = drawPairs(Number(values.seed), Number(values.pairs)).filter(
  ({ name }) => only.length === 0 || only.includes(name),
);

const batchSize = 100;
const judged: Judged[] = [];
for (let start = 0; start < pairs.length; start += batchSize) {
  for (const each of await judgePairs(pairs.slice(start, start + batchSize))) {
    const { pair, said, broken, unconfirmed } = each;
    judged.push(each);
    if (broken && (isMissed(each) || said === "unproven"))
      console.log(`${said.toUpperCase()} ${pair.name} (${pair.edit}) breaks ${JSON.stringify(broken)}`);
    if (unconfirmed.length > 0) console.log(`FALSE ALARM ${pair.name} (${pair.edit}): ${unconfirmed.join(", ")}`);
    if (only.length > 0) console.log(pair.base, pair.head);
  }
}
for (const group of groupsOf(judged, ({ said, broken }) => `${Boolean(broken)} ${said}`).sort(
  (a, b) => b.length - a.length,
))
  console.log(
    `${group[0].broken ? "A consumer breaks" : "No drawn consumer breaks"}, ${group[0].said}: ${group.length}`,
  );
process.exitCode = judged.some((each) => isMissed(each) || each.unconfirmed.length > 0) ? 1 : 0;
