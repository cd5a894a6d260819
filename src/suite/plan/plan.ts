import type { Suite } from "../suite.ts";
import { type Cell, planCells } from "./cells.ts";
import { createResolver, type PackageSource } from "./resolver.ts";
import { type Selection, scopeOf } from "./selection.ts";
import { resolveVersions } from "./versions.ts";

export interface Plan {
  cells: Cell[];
  warnings: string[];
}

export async function makePlan(suite: Suite, selection: Selection, source: PackageSource): Promise<Plan> {
  const scope = scopeOf(suite, selection);
  const resolver = createResolver(suite.lock, source);
  const versions = await resolveVersions(suite, scope, selection, resolver);
  // An automatic companion for a convex named on the command line is never in the lock.
  const unlocked = Object.keys(resolver.unlocked).filter(
    (key) => !((selection.overrides.convex || selection.otherConvex) && / with |^convex@</.test(key)),
  );
  const lockWarning = `The lock lacks ${unlocked.sort().join(", ")}. Run \`convex-compat update\` to pin them.`;
  return {
    cells: planCells(suite, scope, selection, versions),
    warnings: [...versions.warnings, ...(unlocked.length > 0 && suite.lockFile !== null ? [lockWarning] : [])],
  };
}
