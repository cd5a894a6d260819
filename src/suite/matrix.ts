import { z } from "zod";
import { condition, fileHeader, laneNames, packageName, selector } from "./fields.ts";

const selectors = z.array(selector).min(1, "list at least one version.");

const axes = z.strictObject({
  convex: selectors.describe("Versions, ranges or tags of convex."),
  typescript: selectors.describe("Versions, ranges or tags of the compiler."),
  flags: z.array(z.string()).min(1, "list at least one flag set.").describe('Names in tsconfigs/, or "*" for all.'),
  lanes: z.array(z.enum(laneNames)).min(1).optional().describe("The lanes to run. By default, all."),
  companions: z
    .record(packageName, selectors)
    .optional()
    .describe('Versions by package. "auto", the default, is the newest release whose peer range admits that convex.'),
});

export const matrixSchema = z.strictObject({
  ...fileHeader,
  axes,
  profiles: z
    .record(z.string(), axes.partial())
    .default({ quick: {} })
    .describe('Named selections. Each replaces the axes that it names. "quick" is the default.'),
  exclude: z
    .array(z.strictObject({ when: condition, reason: z.string().min(1) }))
    .default([])
    .describe("Cells to report as skipped."),
  support: z.record(packageName, selector).default({}).describe("Packages installed in every package set."),
  tools: z
    .strictObject({
      "@edge-runtime/vm": selector.default("latest"),
      "@arethetypeswrong/core": selector.default("latest"),
      esbuild: selector.default("latest"),
      publint: selector.default("latest"),
      tsd: selector.default("latest"),
      vitest: selector.default("latest"),
    })
    .prefault({})
    .describe("What the tsd, runtime and package lanes run."),
});

export type Matrix = z.infer<typeof matrixSchema>;
export type Axes = Required<z.infer<typeof axes>>;

export function axesOf(matrix: Matrix, profile: string): Axes {
  const own = matrix.profiles[profile];
  return {
    lanes: [...laneNames],
    ...matrix.axes,
    ...own,
    companions: { ...matrix.axes.companions, ...own?.companions },
  };
}
