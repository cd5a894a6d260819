import { z } from "zod";

/** Of reports, and of every file that a suite stores. */
export const formatVersion = z.literal(1, "this release reads format 1. Upgrade convex-compat to read a later one.");
