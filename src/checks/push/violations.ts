// Applies the push rules, and finds the place in the user's files that each violation is about.
import { existsSync, readFileSync } from "node:fs";
import { SourceMap } from "node:module";
import path from "node:path";
import { mapValues, unique, uniqueBy } from "../../support/collections.ts";
import { relativePath } from "../../support/files.ts";
import { escapeRegExp, linesOf } from "../../support/text.ts";
import {
  type Analysis,
  type Bundle,
  type ComponentBundles,
  type LoadFailure,
  modulesOf,
  type PushRequest,
} from "./push.ts";
import { rules } from "./rules/all.ts";
import type { Component, Place, RuleMatch } from "./rules/rule.ts";

export interface Violation extends Place {
  rule: string;
  /** The module at fault, with its component's path before it. */
  module: string;
  problem: string;
  fix: string;
  /** The text of that line. */
  source: string;
  /** The module did not load, so nothing could be generated. */
  stopsCodegen: boolean;
  isWarning: boolean;
}

const extensions = ["ts", "tsx", "mts", "cts", "js", "jsx", "mjs", "cjs"];
const textOf = (file: string): string => (existsSync(file) && path.extname(file) ? readFileSync(file, "utf8") : "");

/** A map's sources lead from a folder that the bundler made up, so the first reading that exists is taken. */
function sourceFile(projectDir: string, bundle: Bundle, source: string): string | undefined {
  return [
    path.resolve(projectDir, "out", path.dirname(bundle.path), source),
    path.resolve(projectDir, source.replace(/^(\.\.\/)+/, "")),
  ].find(existsSync);
}

/** The innermost frame in the user's own code. */
function placeOfThrow({ frames }: LoadFailure, bundles: Bundle[], projectDir: string): Place | undefined {
  for (const { module, line, column } of frames) {
    const bundle = bundles.find((each) => each.path === module);
    const entry = bundle?.sourceMap && new SourceMap(JSON.parse(bundle.sourceMap)).findEntry(line - 1, column - 1);
    if (!entry || !("originalSource" in entry) || entry.originalSource.includes("node_modules/")) continue;
    const file = sourceFile(projectDir, bundle, entry.originalSource);
    if (file) return { file, line: entry.originalLine + 1, column: entry.originalColumn + 1 };
  }
  return undefined;
}

function placeOfWords(folder: string, { module, near = [] }: RuleMatch): Place {
  const file = extensions.map((extension) => path.join(folder, `${module}.${extension}`)).find(existsSync) ?? folder;
  // Imports and comments name things before they are defined.
  const text = textOf(file).replace(/^import\b[^;]*?["'];?$|\/\*[\s\S]*?\*\/|(?<!\S)\/\/.*/gm, (skipped) =>
    skipped.replace(/./g, " "),
  );
  let position = 0;
  for (const word of near) {
    const [rest, whole] = [text.slice(position), `(?<!\\w)${escapeRegExp(word)}(?!\\w)`];
    const found = [`${whole}["']?\\s*[:=]`, whole]
      .map((pattern) => rest.search(new RegExp(pattern)))
      .find((index) => index >= 0);
    position += found ?? 0;
  }
  const before = linesOf(text.slice(0, position));
  return { file, line: before.length, column: (before.at(-1)?.length ?? 0) + 1 };
}

function ownSources(bundles: Bundle[], projectDir: string): Map<string, string> {
  const files = bundles
    .filter(({ environment }) => environment === "isolate")
    .flatMap((bundle) =>
      (JSON.parse(bundle.sourceMap ?? "{}").sources ?? []).flatMap(
        (source: string) => sourceFile(projectDir, bundle, source) ?? [],
      ),
    );
  const isOwn = (file: string): boolean => !path.relative(projectDir, file).includes("node_modules");
  return new Map(
    unique(files)
      .filter(isOwn)
      .map((file) => [file, textOf(file)]),
  );
}

/** Their files are relative to `projectDir`. */
export function violationsIn(push: PushRequest, analysis: Analysis, projectDir: string): Violation[] {
  const folderOf = (definitionPath: string): string => path.resolve(projectDir, push.functions, definitionPath);
  const sent = new Map(
    [push.appDefinition, ...push.componentDefinitions].map((each) => [each.definitionPath ?? "", each]),
  );
  const components = mapValues(analysis.evaluated, (evaluated, owner): Component => {
    const own = sent.get(owner) as ComponentBundles;
    const bundles = modulesOf(own);
    const loaded = [...bundles, own.schema ?? [], own.definition ?? []].flat();
    let sources: Map<string, string> | undefined;
    return {
      ...evaluated,
      path: owner,
      bundles,
      auth: owner === "" ? analysis.auth : undefined,
      failures: analysis.failures
        .filter((failure) => failure.owner === owner)
        .map((failure) => ({ ...failure, place: placeOfThrow(failure, loaded, projectDir) })),
      sources: () => (sources ??= ownSources(bundles, projectDir)),
    };
  });
  const settings = path.join(projectDir, "convex.json");
  const line =
    1 +
    Math.max(
      0,
      linesOf(textOf(settings)).findIndex((text) => text.includes("nodeVersion")),
    );
  const node = { version: push.nodeVersion, place: { file: settings, line, column: 1 } };
  const whole = { components, isForOneComponent: push.forCodegen === true, node };
  const found = Object.values(components).flatMap((component) =>
    rules.flatMap(({ name, fix, isWarning = false, check }) =>
      check(component, whole).map((match): Violation => {
        const place = match.place ?? placeOfWords(folderOf(component.path), match);
        return {
          ...place,
          file: relativePath(projectDir, place.file),
          source: linesOf(textOf(place.file))[place.line - 1]?.trimEnd().slice(0, 300) ?? "",
          module: path.posix.join(component.path, match.module),
          ...{ rule: name, problem: match.problem, fix, isWarning },
          stopsCodegen: "frames" in match && !isWarning && match.module !== "auth.config",
        };
      }),
    ),
  );
  // A helper that throws does so in every module that imports it.
  const keyOf = ({ file, line, rule, problem, stopsCodegen }: Violation): string =>
    [file, line, rule, stopsCodegen || rule === "timer-at-import" ? problem.replace(/^.*?: /, "") : problem].join();
  return uniqueBy(found.reverse(), keyOf).sort(
    (a, b) => a.file.localeCompare(b.file, "en") || a.line - b.line || a.rule.localeCompare(b.rule),
  );
}
