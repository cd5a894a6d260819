import assert from "node:assert/strict";
import { test } from "node:test";
import { shrinkByGuess } from "../../src/commands/repro/guess.ts";

const names = Array.from({ length: 40 }, (_, index) => `n${index}`);
const start = { files: { "a.ts": names.map((name) => `export const ${name} = 1;\n`).join("") }, options: {} };
const namesIn = ({ files }) => files["a.ts"].match(/\bn\d+/g) ?? [];
const having = (needed) => async (draft) => needed.every((name) => namesIn(draft).includes(name));

async function shrunk(guessed, real) {
  const [saved, asked] = [[], []];
  const { draft, finished } = await shrinkByGuess(start, having(guessed), {
    ...{ essential: ["a.ts"], width: 1, hasTime: () => true },
    stillFails: (each) => having(real)(asked[asked.push(each) - 1]),
    onSmaller: (each) => void saved.push(each),
  });
  assert.deepEqual([namesIn(draft), finished, saved.at(-1)], [real, true, draft]);
  for (const each of saved) assert.ok(await having(real)(each));
  return asked.length;
}

test("a good guess spares the real test most steps", async () => {
  const needed = ["n3", "n17", "n31"];
  assert.ok((await shrunk(needed, needed)) <= 4);
});

test("nothing is kept on a wrong guess, and the result is as small", () => shrunk(["n3"], ["n3", "n31"]));
