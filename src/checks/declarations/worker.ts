import { serve } from "../../engine/worker.ts";
import { writeAtomically } from "../../support/files.ts";
import { compareSurfaces, type SurfaceAnswer, type SurfaceRequest } from "./compare.ts";
import { findReach, type ReachRequest } from "./reach.ts";
import { isTooLarge } from "./witness/patience.ts";

const millisecondsBetweenSaves = 1000;

/** What is found is kept in `progressFile`, since a large recursive type can cost the worker its memory or its time. */
function compare({ progressFile, ...request }: SurfaceRequest & { progressFile?: string }): SurfaceAnswer {
  let saved = -Infinity;
  try {
    return compareSurfaces(request, (answer) => {
      if (!progressFile || performance.now() - saved < millisecondsBetweenSaves) return;
      writeAtomically(progressFile, JSON.stringify(answer()));
      saved = performance.now();
    });
  } catch (error) {
    if (!isTooLarge(error)) throw error;
    throw new Error(
      `A type of ${request.name} nests deeper than the compiler's stack allows, which is some hundred levels.`,
    );
  }
}

serve((request: SurfaceRequest | ReachRequest) => ("tests" in request ? findReach(request) : compare(request)));
