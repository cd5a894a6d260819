import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import path from "node:path";
import { packageRoot } from "../../bin/lib/package-root.js";
import { escapeRegExp } from "../../src/support/text.ts";

/** A page's example of output is what a real run printed. In it, `...` stands for any text. */
export function assertDocumented(page: string, printed: string): void {
  const [, shown] = /```console\n\$ .*\n([\s\S]*?)\n```/.exec(readFileSync(path.join(packageRoot, page), "utf8"));
  assert.match(
    printed,
    new RegExp(
      shown
        .split(/\n?\.\.\.\n?/)
        .map(escapeRegExp)
        .join("[\\s\\S]*"),
    ),
  );
}
