import { clientAreas } from "./programs/clients.ts";
import { convexAreas } from "./programs/convex.ts";
import { helperAreas } from "./programs/convex-helpers.ts";
import { testerArea } from "./programs/convex-test.ts";
import type { Area } from "./programs/source.ts";

export const areas: Area[] = [...convexAreas, ...clientAreas, testerArea, ...helperAreas];
