import type { AssertionSite } from "../../../suite/test-files/outline.ts";
import type { Program } from "../compiler.ts";
import { actualTypeOf } from "./explain.ts";
import { readShape } from "./read-shape.ts";
import { printShape } from "./shape.ts";

export interface BlindSpot {
  file: string;
  site: AssertionSite;
}

/** The expect-type equalities on types with optional properties, which may pass in spite of a difference. */
export async function findBlindSpots(
  program: Program,
  assertions: Record<string, AssertionSite[]>,
): Promise<BlindSpot[]> {
  const equalities = Object.entries(assertions).flatMap(([file, sites]) =>
    sites
      .filter(({ matcher }) => ["toEqualTypeOf", "toMatchObjectType"].includes(matcher))
      .map((site) => ({ file, site })),
  );
  const reader = equalities.length > 0 ? await program.types() : undefined;
  if (!reader) return [];
  return equalities.filter(({ file, site }) => {
    const actual = actualTypeOf(reader, file, site);
    return actual !== undefined && printShape(readShape(reader, actual)).includes("?: ");
  });
}
