import { availableParallelism } from "node:os";
import { type Command, InvalidArgumentError, Option } from "commander";
import { levels } from "../../model/kinds.ts";
import { comparingLanes, type LaneName, laneNames } from "../../suite/fields.ts";
import { defaultGeneration, type Selection } from "../../suite/plan/selection.ts";
import type { Shard } from "../../suite/plan/shards.ts";
import { parseSpec } from "../../suite/plan/specs.ts";
import { optionsSetBy } from "../../suite/tsconfig.ts";
import { mapValues, unique } from "../../support/collections.ts";
import { UsageError } from "../../support/errors.ts";
import { portablePath } from "../../support/files.ts";
import { assertKnown } from "../../support/suggest.ts";

export interface SelectionOptions {
  profile: string;
  with?: string[];
  flags?: string[];
  lane?: string[];
  fixture?: string[];
  set?: string[];
  seed: number;
  runs: number;
  config?: string;
  offline?: boolean;
}

export interface ExecutionOptions {
  jobs: number;
  cache: boolean;
  offline?: boolean;
  /** False under --no-exec. */
  exec?: boolean;
  isolate?: boolean;
  watch?: boolean;
  verbose?: boolean;
  timeout: number;
  memory: number;
}

export interface ReportOptions {
  report?: string[];
  verbose?: boolean;
}

export function repeatable(flags: string, description: string): Option {
  return new Option(flags, `${description} (repeatable)`).argParser((value, previous: string[] = []) => [
    ...previous,
    value,
  ]);
}

export function wholeNumber(text: string): number {
  if (!/^[1-9]\d{0,5}$/.test(text)) throw new InvalidArgumentError("Use a whole number from 1 to 999999.");
  return Number(text);
}

export const configOption = (): Option => new Option("--config <file>", "the suite's matrix.json");

export function addSelectionOptions(command: Command, defaultProfile = "quick", moreLanes: string[] = []): Command {
  return command
    .optionsGroup("Selection:")
    .option("--profile <name>", "quick, pr, full, ecosystem, or one of the suite's own", defaultProfile)
    .addOption(repeatable("--with <spec>", "replace an axis: convex@1.27.0, convex@file:PATH, convex@URL"))
    .addOption(repeatable("--flags <name>", "a flag set in tsconfigs/"))
    .addOption(repeatable("--lane <name>", [...moreLanes, ...laneNames].join(", ")))
    .addOption(repeatable("--fixture <name>", "a fixture"))
    .addOption(repeatable("--set <option=value>", "one more compiler option"))
    .option("--seed <n>", "the seed of the agreement and behaviour lanes", wholeNumber, defaultGeneration.seed)
    .option("--runs <n>", "how long those lanes search", wholeNumber, defaultGeneration.runs)
    .addOption(configOption())
    .option("--offline", "use only what is in the caches")
    .optionsGroup("Options:");
}

export const defaultExecution: ExecutionOptions = {
  jobs: availableParallelism(),
  cache: true,
  timeout: 600,
  memory: 4096,
};

export const noCacheOption = (): Option => new Option("--no-cache", "ignore stored answers; installs are still reused");

export const failOnOption = (): Option =>
  new Option("--fail-on <level>", "exit 1 for a finding at this level or a graver one").choices(levels.slice(0, -1));

export const envOption = (): Option =>
  repeatable("--env <name=value>", "a variable that a project's module reads at import");

export function variablesOf(given: string[] = []): Record<string, string> {
  return Object.fromEntries(
    given.map((text) => {
      const [, name, value = ""] = /^(\w+)=(.*)$/s.exec(text) ?? [];
      if (!name) throw new UsageError("--env: write NAME=VALUE.");
      return [name, value];
    }),
  );
}

export function addExecutionOptions(command: Command): Command {
  return command
    .optionsGroup("Execution:")
    .option("--jobs <n>", "processes at a time", wholeNumber, defaultExecution.jobs)
    .addOption(noCacheOption())
    .option("--isolate", "give every cell a program of its own")
    .option(
      "--timeout <seconds>",
      "stop a compiler or a test run after this long",
      wholeNumber,
      defaultExecution.timeout,
    )
    .option("--memory <megabytes>", "the heap limit of each process", wholeNumber, defaultExecution.memory)
    .optionsGroup("Options:");
}

export const verboseOption = (): Option =>
  new Option("--verbose", "show every cell as it ends, and known issues, skips and costs in full");

export const watchOption = (): Option => new Option("--watch", "run again when a file or a file: candidate changes");

export function shardOption(): Option {
  return new Option("--shard <i/n>", "one of n parts, counted from 1").argParser((text): Shard => {
    const [index = 0, total = 0] = /^\d{1,4}\/\d{1,4}$/.test(text) ? text.split("/").map(Number) : [];
    if (index < 1 || index > total)
      throw new InvalidArgumentError("Write it like 1/4, with the first number from 1 to the second.");
    return { index, total };
  });
}

export function reportOption(formats: string[]): Option {
  return repeatable("--report <format[=file]>", formats.join(", "));
}

export function selectionOf(options: SelectionOptions, filters: string[] = []): Selection {
  const comparing = options.lane?.find((lane) => comparingLanes.includes(lane));
  if (comparing) throw new UsageError(`--lane ${comparing} compares two sides. Use it with \`diff\`.`);
  assertKnown("lane", options.lane ?? [], laneNames, "--lane");
  if (filters.some((filter) => filter.trim() === "")) throw new UsageError("A filter is empty. Remove it.");
  const specs = Object.groupBy((options.with ?? []).map(parseSpec), (spec) => spec.name);
  return {
    profile: options.profile,
    overrides: mapValues(specs, (some = []) => unique(some.map((spec) => spec.wanted))),
    flags: options.flags ?? [],
    lanes: (options.lane ?? []) as LaneName[],
    fixtures: options.fixture ?? [],
    filters,
    generation: { seed: options.seed, runs: options.runs },
    compilerOptions: optionsSetBy(options.set ?? []),
  };
}

/** The selection options that every cell's rerun command repeats. */
export function sharedArguments({ config, set = [], profile }: SelectionOptions): string[] {
  return [
    ...(config === undefined ? [] : ["--config", portablePath(config)]),
    // The profile's axes are all replaced, but a suite need not have the default one.
    ...(["quick", "pr", "full"].includes(profile) ? [] : ["--profile", profile]),
    ...set.flatMap((option) => ["--set", option]),
  ];
}
