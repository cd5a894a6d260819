// Finds what a project compiles, and with which compiler.
import { existsSync } from "node:fs";
import path from "node:path";
import type ts from "typescript";
import { binOf, type InstalledPackage } from "../../engine/installs/installed-packages.ts";
import type { Copy, Project } from "../../engine/project/installed.ts";
import type { Member } from "../../engine/project/layout.ts";
import { declaredIn, manifestIn } from "../../engine/project/manifests.ts";
import type { CompilerOptions } from "../../suite/conditions.ts";
import { unique } from "../../support/collections.ts";
import { isDirectory } from "../../support/files.ts";
import { ancestorsOf, isInside } from "../../support/paths.ts";
import { parser } from "../../support/typescript-parser.ts";
import { scriptCommands } from "./tools/scripts.ts";

/** The member whose tools see a file. A package of its own that the workspace does not list is nobody's. */
export function ownerOf(project: Project, file: string): Member | undefined {
  const isListed = (folder: string): boolean => project.members.some(({ dir }) => dir === folder);
  const home = ancestorsOf(path.dirname(file)).find(
    (folder) => isListed(folder) || Object.keys(declaredIn(manifestIn(folder))).length > 0,
  );
  const user = project.members.find(({ functionsDir }) => functionsDir && isInside(functionsDir, file));
  return user ?? project.members.find(({ dir }) => dir === home);
}

/** The files that its scripts give to a type checker. */
function namedInScripts(member: Member): string[] {
  return scriptCommands(member).flatMap((words) => {
    const start = words.findIndex((word) => /(^|\/)(tsc|tsgo|vue-tsc|svelte-check)$/.test(word));
    const given = start < 0 ? [] : words.slice(start + 1).map((word) => word.replace(/^--(project|tsconfig)=/, ""));
    // Whatever else a command names is no tsconfig, and has none in it.
    const named = given.filter((word) => !word.startsWith("-"));
    return named.map((word) => tsconfigAt(path.resolve(member.dir, word))).filter((file) => file.endsWith(".json"));
  });
}

function tsconfigAt(target: string): string {
  return isDirectory(target) ? path.join(target, "tsconfig.json") : target;
}

/** Paths are those of the project itself. */
export function entryTsconfigs(project: Project, members: Member[]): string[] {
  const isHidden = (file: string): boolean => /(^|[\\/])\.[^.]/.test(path.relative(project.root, file));
  const found = project.sources.files.filter((file) => path.basename(file) === "tsconfig.json" && !isHidden(file));
  const own = found.filter((file) => members.includes(ownerOf(project, file) as Member));
  return unique([...own, ...members.flatMap(namedInScripts).filter(existsSync)]);
}

export interface Compilation {
  /** In the copy. */
  file: string;
  options: CompilerOptions;
  references: string[];
  /** Another compilation reads its output. */
  isNeeded: boolean;
}

/**
 * Options have absolute paths. What is wrong with the file, the compiler will say when it runs.
 * Its files are listed only if `endings` is given: those of a framework's files, which count beside TypeScript's.
 */
export function parseTsconfig(file: string, endings?: string[]): ts.ParsedCommandLine {
  const { sys, readJsonConfigFile, parseJsonSourceFileConfigFileContent: parse, ScriptKind } = parser();
  const host = endings ? sys : { ...sys, readDirectory: () => [] };
  const extra = endings?.map((extension) => ({ extension, isMixedContent: true, scriptKind: ScriptKind.Deferred }));
  return parse(readJsonConfigFile(file, sys.readFile), host, path.dirname(file), undefined, file, [], extra);
}

/** The given tsconfigs and all that they refer to, each after its references, as `tsc -b` orders them. */
export function compilationsOf(entries: string[], isBase: (file: string) => boolean): Compilation[] {
  const ordered = new Map<string, Compilation | undefined>();
  function visit(file: string, isEntry: boolean): void {
    if (ordered.has(file)) return;
    const { options, projectReferences = [], raw } = parseTsconfig(file);
    const references = projectReferences.map((each) => tsconfigAt(path.resolve(each.path)));
    const listed: (unknown[] | undefined)[] = [raw?.files, raw?.include];
    if (isEntry && isBase(file) && references.length === 0 && !listed.some(Boolean)) return;
    ordered.set(file, undefined);
    for (const reference of references) visit(reference, false);
    const onlyRefers = references.length > 0 && listed.some(Boolean) && listed.every((each) => !each?.length);
    if (onlyRefers) return;
    for (const reference of references) Object.assign(ordered.get(reference) ?? {}, { isNeeded: true });
    ordered.delete(file);
    ordered.set(file, { file, references, isNeeded: false, options });
  }
  for (const entry of entries) visit(entry, true);
  return [...ordered.values()].filter((each) => each !== undefined);
}

/** For functions, the compiler that `convex dev` prefers. For the rest, the one that provides `tsc`. */
export function compilerOf(
  tree: Pick<Copy, "find">,
  member: Member,
  forFunctions: boolean,
): InstalledPackage | undefined {
  const find = (name: string): InstalledPackage | undefined => tree.find(name, member.dir);
  const [native, preview, plain] = ["@typescript/native", "@typescript/native-preview", "typescript"].map(find);
  if (forFunctions) return (member.wantsTsgo ? preview : undefined) ?? native ?? plain ?? preview;
  const usesTsgo = Object.values(member.manifest.scripts ?? {}).some((script) => /\btsgo\b/.test(script));
  return (
    (usesTsgo ? preview : undefined) ?? [plain, native].find((each) => each && binOf(each, "tsc")) ?? plain ?? preview
  );
}
