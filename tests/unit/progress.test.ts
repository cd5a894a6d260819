import assert from "node:assert/strict";
import { test } from "node:test";
import { createProgress } from "../../src/checks/cells/progress.ts";

test("a log gets a line after ever longer pauses, and is never silent for ten minutes", (context) => {
  let minute = 0;
  context.mock.method(performance, "now", () => minute * 60_000);
  const minutes = [];
  const progress = createProgress({ write: () => minutes.push(minute) }, { isBrief: true });
  for (; minute < 32; minute++) progress.finished({ id: "a", status: "pass" }, false);
  assert.deepEqual(minutes, [0, 1, 3, 7, 15, 23, 31]);
});

test("work without cells says how far it is, but only once it has taken long", async (context) => {
  context.mock.timers.enable({ apis: ["setInterval"] });
  const lines = [];
  const progress = createProgress({ write: (text) => lines.push(text) }, { isBrief: true });
  for (const seconds of [9, 10])
    await progress.during(
      () => `after ${seconds} s`,
      async () => context.mock.timers.tick(seconds * 1000),
    );
  assert.deepEqual(lines, ["after 10 s\n"]);
});
