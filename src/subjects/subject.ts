// Turns a path into a suite of one fixture, so that the pipeline can run someone else's code.
import { existsSync, realpathSync } from "node:fs";
import { isCode } from "../config/fixtures.ts";
import type { Suite } from "../config/suite.ts";
import type { Selection } from "../plan/selection.ts";
import { projectAt } from "../projects/layout.ts";
import { forgetManifests } from "../projects/manifests.ts";
import { UsageError } from "../support/errors.ts";
import { isDirectory } from "../support/files.ts";
import { readLooseCode } from "./loose-code.ts";
import { projectFlags, projectProfile, readProject } from "./project.ts";

export interface Subject {
  /** The file or folder that the user named, or the project around it. */
  path: string;
  suite: Suite;
  /** The user's selection, in the terms of that suite. */
  selection: Selection;
  /** For a project: the selection of its current versions and options. */
  baseline?: Selection;
  warnings: string[];
}

export interface SubjectOptions {
  /** Lends its profiles, flag sets and lock. */
  suite: Suite;
  selection: Selection;
  /** Whether the user named the profile. */
  hasProfile: boolean;
  tsconfig?: string | undefined;
  /** Packages to install even if nothing imports them. */
  mentioned?: string[];
}

export function loadSubject(
  given: string,
  { suite, selection, hasProfile, tsconfig, mentioned = [] }: SubjectOptions,
): Subject {
  if (!existsSync(given)) throw new UsageError(`There is no file or folder at ${given}. Check the path.`);
  forgetManifests();
  const target = realpathSync(given);
  if (!isDirectory(target) && (!isCode(target) || /\.d\.[cm]?ts$/.test(target))) {
    throw new UsageError(`${given} is not a source file. Name a .ts file, a repro folder or a project's folder.`);
  }
  const project = projectAt(target);
  if (!project && tsconfig)
    throw new UsageError("--tsconfig is for a project with a package.json. Use --flags or --set.");
  const read = project ? readProject(project, suite, tsconfig) : readLooseCode(target, suite);

  // --with may name a package that nothing imports, such as a peer.
  const provided = [
    "convex",
    "typescript",
    ...Object.keys({ ...read.suite.matrix.support, ...read.suite.matrix.tools }),
  ];
  const lacking =
    selection.lanes.includes("agreement") && !read.suite.fixtures[0]?.packages["convex-test"] ? ["convex-test"] : [];
  const added = [...Object.keys(selection.overrides), ...mentioned, ...lacking].filter(
    (name) => !provided.includes(name),
  );
  for (const fixture of read.suite.fixtures) {
    for (const name of added) {
      fixture.packages[name] = "*";
      delete fixture.pins[name];
    }
  }
  if (!project) return { path: target, ...read, selection };

  const flags = selection.flags.map((name) => (name === "default" ? projectFlags : name));
  const own = { ...selection, flags, profile: hasProfile ? selection.profile : projectProfile };
  const { convex, companions = {} } = read.suite.matrix.axes;
  const newcomers = Object.entries(selection.overrides).filter(([name]) => added.includes(name) && !companions[name]);
  const overrides = {
    ...Object.fromEntries(newcomers.map(([name, specs]) => [name, specs.slice(0, 1)])),
    convex: convex.slice(0, 1),
  };
  const baseline = { ...own, profile: projectProfile, flags: [projectFlags], compilerOptions: {}, overrides };
  return { path: project, ...read, selection: own, baseline };
}
