// Turns a selection into the cells of a project. What it does not name stays as the project has it.
import path from "node:path";
import { declaredIn } from "../../engine/project/manifests.ts";
import { changesProject } from "../../engine/project/upgrade.ts";
import type { CompilerOptions } from "../../suite/conditions.ts";
import type { LaneName } from "../../suite/fields.ts";
import { axesOf } from "../../suite/matrix.ts";
import { isConvexRelated } from "../../suite/plan/cells.ts";
import { describePins, type Pin, type Pins, versionLabel } from "../../suite/plan/pins.ts";
import type { Resolver } from "../../suite/plan/resolver.ts";
import type { Selection } from "../../suite/plan/selection.ts";
import type { Suite } from "../../suite/suite.ts";
import { combinations, mapValues, unique, uniqueBy } from "../../support/collections.ts";
import { assertKnown } from "../../support/suggest.ts";
import type { ProjectCell, ProjectSetting } from "./setting.ts";
import { hasTests } from "./test.ts";
import { compilerOf } from "./tsconfigs.ts";

/** The flag set of the project's own options, and the profile of its own versions. */
export const projectFlags = "project";
export const projectProfile = "project";

/** The name becomes part of a cell's id and of a command. */
export function fixtureName(name: string): string {
  return name.replace(/[^\w.-]+/g, "-").replace(/^[-.]+/, "") || "repro";
}

/** Each flag set as a change to the project's options: only what it changes from `default`. */
function flagChanges({ default: base = {}, ...others }: Suite["flagSets"]): Record<string, CompilerOptions> {
  const changes = mapValues(others, (options) => {
    const names = Object.keys({ ...base, ...options }).filter(
      (name) => JSON.stringify(base[name]) !== JSON.stringify(options[name]),
    );
    return Object.fromEntries(names.map((name) => [name, options[name] ?? null]));
  });
  return { [projectFlags]: {}, ...changes };
}

export function ownCompilerVersion({ project, fallbackCompiler }: ProjectSetting): string {
  return (compilerOf(project, project.main, true) ?? fallbackCompiler).version;
}

export async function planProject(
  setting: ProjectSetting,
  suite: Suite,
  selection: Selection,
  resolver: Resolver,
): Promise<ProjectCell[]> {
  const { project, members } = setting;
  const fixture = fixtureName(
    project.members.find(({ dir }) => dir === project.dir)?.name ?? path.basename(project.dir),
  );
  const flagSets = flagChanges(suite.flagSets);
  assertKnown("profile", [selection.profile], [projectProfile, ...Object.keys(suite.matrix.profiles)], "--profile");
  assertKnown("flag set", selection.flags, Object.keys(flagSets), "--flags");
  assertKnown("fixture", selection.fixtures, [fixture], "--fixture");

  const related = Object.keys(declaredIn(project.main.manifest)).filter(isConvexRelated);
  const own: Pins = {};
  for (const name of ["convex", ...related]) {
    const found = project.find(name, project.main.dir);
    if (found?.version && found.dir.includes("node_modules")) own[name] = { version: found.version };
  }
  own.convex ??= { version: project.find("convex", project.main.dir)?.version ?? "0.0.0" };
  const ownCompiler: Pin = { version: ownCompilerVersion(setting) };
  // Functions may have one compiler, and the rest or another member a second.
  const ownCompilers = members.flatMap((member) =>
    [true, false].map(
      (forFunctions) => (compilerOf(project, member, forFunctions) ?? setting.fallbackCompiler).version,
    ),
  );

  // A profile adds its versions to the project's own.
  const axes = selection.profile === projectProfile ? undefined : axesOf(suite.matrix, selection.profile);
  const wanted: Record<string, string[]> = { convex: [], typescript: [], ...selection.overrides };
  const choices: Record<string, (Pin | undefined)[]> = {};
  for (const [name, specs] of Object.entries(wanted)) {
    const listed = specs.length > 0 ? specs : (axes?.[name as "convex" | "typescript"] ?? []);
    const pins = await Promise.all(listed.map((spec) => resolver.requested(name, spec)));
    const isChange = (pin: Pin): boolean =>
      name === "typescript"
        ? ownCompilers.some((version) => version !== versionLabel(pin))
        : changesProject(project, name, pin);
    const changes = [...(specs.length > 0 ? [] : [undefined]), ...pins.map((pin) => (isChange(pin) ? pin : undefined))];
    choices[name] = uniqueBy(changes, (pin) => (pin ? versionLabel(pin) : ""));
  }
  const named = selection.flags.length > 0 ? selection.flags : [projectFlags, ...(axes?.flags ?? [])];
  const flagNames = unique(
    named.flatMap((name) => (name === "*" ? Object.keys(flagSets) : name === "default" ? projectFlags : name)),
  );
  const available: LaneName[] = hasTests(project, members) ? ["types", "runtime"] : ["types"];
  const lanes = available.filter((lane) => selection.lanes.length === 0 || selection.lanes.includes(lane));

  function makeCell(
    lane: LaneName,
    chosen: Record<string, Pin | undefined>,
    compiler: Pin | undefined,
    flags: string | null,
  ): ProjectCell {
    const upgrades = Object.fromEntries(Object.entries(chosen).filter(([, pin]) => pin)) as Pins;
    const unchanged = Object.keys(chosen).flatMap((name) => {
      const version = project.find(name, project.main.dir)?.version;
      return version ? [[name, { version }]] : [];
    });
    const set = { ...own, ...Object.fromEntries(unchanged), ...upgrades };
    const tool: Pins = lane === "types" ? { typescript: compiler ?? ownCompiler } : {};
    const all: Pins = { ...set, ...tool };
    const problem = Object.values(all).find((pin) => pin.problem)?.problem;
    // An upgrade of other members to the main one's version must not pass for the project as it is.
    const isAlignment =
      (compiler && versionLabel(compiler) === ownCompiler.version) ||
      Object.entries(upgrades).some(
        ([name, pin]) => versionLabel(pin) === project.find(name, project.main.dir)?.version,
      );
    return {
      id: [lane, fixture, describePins(all), ...(flags ? [flags] : []), ...(isAlignment ? ["everywhere"] : [])].join(
        " ",
      ),
      lane,
      fixture,
      flags,
      typescript: tool.typescript?.version ?? null,
      packages: mapValues(all, (pin) => pin.version),
      compilerOptions: flags === null ? undefined : { ...flagSets[flags], ...selection.compilerOptions },
      axes: all,
      set,
      tool,
      upgrades,
      compiler,
      ...(problem && { problem }),
    };
  }

  const { typescript: compilers = [], ...packages } = choices;
  return lanes.flatMap((lane) =>
    combinations(packages).flatMap((chosen) =>
      lane === "types"
        ? compilers.flatMap((compiler) => flagNames.map((flags) => makeCell(lane, chosen, compiler, flags)))
        : makeCell(lane, chosen, undefined, null),
    ),
  );
}
