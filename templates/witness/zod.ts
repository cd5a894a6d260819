// Schemas of both major versions of Zod, which every release from 3.25 on has.
import { z as z3 } from "zod/v3";
import { z as z4 } from "zod/v4";

const shape3 = { text: z3.string(), count: z3.number().optional(), tags: z3.array(z3.enum(["a", "b"])).nullable() };
const object3 = z3.object(shape3);
const mixed3 = z3.union([z3.literal("a"), z3.record(z3.string(), z3.bigint()), z3.boolean().default(true)]);
const shape4 = { text: z4.string(), count: z4.number().optional(), tags: z4.array(z4.enum(["a", "b"])).nullable() };
const object4 = z4.object(shape4);
const mixed4 = z4.union([z4.literal("a"), z4.record(z4.string(), z4.bigint()), z4.boolean().default(true)]);

export type Samples = [typeof shape3, typeof object3, typeof mixed3, typeof shape4, typeof object4, typeof mixed4];
