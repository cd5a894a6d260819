import path from "node:path";
import { entryPointsOf } from "../../engine/installs/entry-points.ts";
import { commandsOf, findPackage, type InstalledPackage } from "../../engine/installs/installed-packages.ts";
import { serve } from "../../engine/worker.ts";
import { packageTestPrefix } from "../../suite/known-issues.ts";
import { unique } from "../../support/collections.ts";
import { RunError } from "../../support/errors.ts";
import { matchesWildcard } from "../../support/text.ts";
import type { TestResult } from "../cells/lane.ts";
import { interopNames, type Loaded, loadEntryPoints, startCommand, strictNode } from "../loading/node.ts";
import { bundleProblems, platforms } from "./bundle.ts";
import { declaredValues } from "./declared.ts";
import { manifestProblems, typeProblems } from "./linters.ts";

export interface PackageRequest {
  name: string;
  /** A folder of the stage, from which the package can be imported. */
  folder: string;
  toolDir: string;
  /** The entry points that are not meant to be bundled. */
  nodeOnly: string[];
  /** Leaves out what depends on the package alone, and not on the convex beside it. */
  onlyLoads: boolean;
}

const namesOf = (loaded: Loaded | undefined): string[] | undefined =>
  loaded && "names" in loaded ? loaded.names : undefined;
const lacking = (wanted: string[], present: string[], what: string): string[] =>
  wanted.filter((name) => !present.includes(name) && !interopNames.includes(name)).map((name) => `${name} ${what}`);

/** Zod keeps its own state on the global object, whoever imports it. */
const globalsChangedBy = (loads: (Loaded | undefined)[]): string[] =>
  unique(loads.flatMap((each) => (each && "globals" in each ? each.globals : [])))
    .filter((name) => !name.startsWith("__zod_"))
    .map((name) => `Loading it changes the global ${name}.`);

/** An entry point may be for a peer that few users have. */
function absentPeerIn(loaded: Loaded | undefined, { peerDependencies = {} }: InstalledPackage): string | undefined {
  const missing =
    loaded && "error" in loaded ? /Cannot find (?:package|module) '([^']+)'/.exec(loaded.error)?.[1] : undefined;
  return Object.keys(peerDependencies).find((peer) => peer === missing && peer !== "convex");
}

/** Stylesheets, and the frameworks whose own modules load only through their bundlers. */
function needsBundler(loaded: Loaded | undefined): boolean {
  const [subject = ""] = String(Object(loaded).error).split(" imported from ");
  return [
    /Unknown file extension "\.(css|svelte|vue)"/,
    /(package '|node_modules[/\\])(next|expo|expo-[\w-]+|react-native|convex-svelte|\$env|\$app)['/\\]/,
    /from a Client Component module/,
  ].some((pattern) => pattern.test(subject));
}

/** Some packages refuse to load where Convex's own global is missing. */
const lenientNode = ["--import", "data:text/javascript,globalThis.Convex={}"];

serve(async ({ name, folder, toolDir, nodeOnly, onlyLoads }: PackageRequest): Promise<TestResult[]> => {
  const installed = findPackage(name, folder, path.parse(folder).root);
  if (!installed) throw new RunError(`${name} is not installed. Add it to the fixture's packages.`);
  // A component's definition is for convex's bundler, and throws elsewhere if it has children.
  const entries = entryPointsOf(installed).filter(({ subpath }) => !onlyLoads || !subpath.includes("convex.config"));
  const all = entries.map(({ specifier }) => specifier);
  const requirable = entries.filter(({ offersRequire }) => offersRequire).map(({ specifier }) => specifier);
  const bundled = all.filter((specifier) => !nodeOnly.some((pattern) => matchesWildcard(pattern, specifier)));
  const external = Object.keys(installed.peerDependencies ?? {});

  const nodeOptions = onlyLoads ? lenientNode : strictNode;
  const loaded = {
    import: await loadEntryPoints(all, "import", folder, nodeOptions),
    require: await loadEntryPoints(requirable, "require", folder, nodeOptions),
  };
  const declared = onlyLoads
    ? undefined
    : { import: declaredValues(all, "import", folder), require: declaredValues(requirable, "require", folder) };
  const types = onlyLoads ? {} : await typeProblems(installed, entries, toolDir);
  const bundles = await Promise.all(
    Object.entries(onlyLoads ? {} : platforms).map(async ([platform, conditions]) => ({
      platform,
      problems: await bundleProblems(bundled, { toolDir, folder, conditions, external }),
    })),
  );

  const result = (subject: string, title: string, problems: string[]): TestResult => ({
    id: `${packageTestPrefix}${subject} > ${title}`,
    status: problems.length > 0 ? "fail" : "pass",
    diagnostics: problems.map((message) => ({
      code: "package",
      file: path.join(installed.dir, "package.json"),
      line: 1,
      column: 1,
      message,
    })),
  });

  const tests = entries.flatMap(({ specifier, subpath, offersRequire }) => {
    const ways = offersRequire ? (["import", "require"] as const) : (["import"] as const);
    const atRunTime = ways.map((way): TestResult => {
      const own = loaded[way][specifier];
      const [names, imported] = [namesOf(own), onlyLoads ? undefined : namesOf(loaded.import[specifier])];
      const problems = names
        ? [
            ...lacking(declared?.[way].get(specifier) ?? [], names, "is declared, and missing at run time."),
            ...lacking(imported ?? [], names, "can be imported, and not required."),
            ...lacking(names, imported ?? names, "can be required, and not imported."),
          ]
        : [Object(own).error];
      const peer = absentPeerIn(own, installed);
      const reason = peer ? `needs the peer ${peer}` : onlyLoads && needsBundler(own) && "needs a bundler";
      const test = result(specifier, `loads by ${way}, with all its values`, reason ? [] : problems);
      return reason ? { ...test, status: "skip", reason } : test;
    });
    if (onlyLoads) return atRunTime;
    return [
      ...atRunTime,
      ...bundles.flatMap(({ platform, problems }) =>
        problems[specifier] ? result(specifier, `bundles for ${platform}`, problems[specifier]) : [],
      ),
      result(specifier, "leaves the globals as they were", globalsChangedBy(ways.map((way) => loaded[way][specifier]))),
      result(specifier, "has types in each module mode", types[subpath] ?? []),
    ];
  });
  if (onlyLoads) return tests;
  tests.push(result(name, "passes publint", await manifestProblems(installed, toolDir)));
  for (const command of commandsOf(installed)) {
    const problem = await startCommand(installed, command, folder);
    const peer = absentPeerIn({ error: problem ?? "" }, installed);
    const test = result(name, `the command ${command} starts`, problem && !peer ? [problem] : []);
    tests.push(peer ? { ...test, status: "skip", reason: `needs the peer ${peer}` } : test);
  }
  return tests;
});
