// The packages that a project is made of.

import { existsSync } from "node:fs";
import path from "node:path";
import { globSync } from "tinyglobby";
import { parse as parseYaml } from "yaml";
import { z } from "zod";
import { readJson } from "../../suite/read-json.ts";
import { messageOf, UsageError } from "../../support/errors.ts";
import { displayPath, isDirectory, readText } from "../../support/files.ts";
import { ancestorsOf, isInside } from "../../support/paths.ts";
import { declaredIn, type Manifest, manifestIn } from "./manifests.ts";
import { managerOf } from "./package-managers.ts";

export interface Member {
  dir: string;
  name: string;
  manifest: Manifest;
  /** Undefined if it has no Convex functions. */
  functionsDir: string | undefined;
  /** The functions folder that a library's convex.json names, and that is not there. */
  absentExample?: string;
  /** Its convex.json asks for the preview of the native compiler. */
  wantsTsgo: boolean;
}

export interface Layout {
  /** The folder that the user named. */
  dir: string;
  /** The root of its workspace, or else the same folder. */
  root: string;
  /** The root among them. */
  members: Member[];
  /** The member whose versions stand for the project's. */
  main: Member;
}

const convexJsonSchema = z.looseObject({ functions: z.string().optional(), typescriptCompiler: z.string().optional() });

function readMember(dir: string): Member {
  const file = path.join(dir, "convex.json");
  const { functions, typescriptCompiler } = existsSync(file)
    ? readJson(file, convexJsonSchema, true).value
    : convexJsonSchema.parse({});
  const functionsDir = path.resolve(dir, functions ?? "convex");
  const manifest = manifestIn(dir) ?? {};
  const isAbsent = functions !== undefined && !isDirectory(functionsDir);
  // A library's functions are only its example.
  if (isAbsent && !manifest.peerDependencies?.convex)
    throw new UsageError(`${displayPath(file)}: there is no functions folder at ${displayPath(functionsDir)}.`);
  // A workspace may have a member named convex.
  const hasFunctions = isDirectory(functionsDir) && (functions !== undefined || !manifestIn(functionsDir)?.name);
  return {
    dir,
    name: manifest.name ?? path.basename(dir),
    manifest,
    functionsDir: hasFunctions ? functionsDir : undefined,
    ...(isAbsent && { absentExample: functions }),
    wantsTsgo: typescriptCompiler === "tsgo",
  };
}

function declaredWorkspaces(folder: string): unknown {
  const file = path.join(folder, "pnpm-workspace.yaml");
  try {
    return existsSync(file) ? parseYaml(readText(file, { isLenient: true })) : manifestIn(folder)?.workspaces;
  } catch (error) {
    if (error instanceof UsageError) throw error;
    throw new UsageError(`${displayPath(file)} is not valid YAML: ${messageOf(error)}`);
  }
}

function workspaceFolders(folder: string): string[] {
  const declared = declaredWorkspaces(folder);
  const patterns: string[] = (Array.isArray(declared) ? declared : Object(declared).packages) ?? [];
  const manifests = patterns.map((pattern) => `${pattern.replace(/\/$/, "")}/package.json`);
  const found = manifests.length > 0 ? globSync(manifests, { cwd: folder, ignore: ["**/node_modules/**"] }) : [];
  return found.map((file) => path.resolve(folder, file, "..")).sort();
}

export function declares({ manifest }: Member, name: string): boolean {
  return Object.hasOwn(declaredIn(manifest), name);
}

const workspaceRootOf = (dir: string): string | undefined =>
  ancestorsOf(dir).find((folder) => folder !== dir && workspaceFolders(folder).includes(dir));

/** The layout around a package that is to be built. One that no workspace lists may get its tools from a folder above. */
export function readWorkspace(dir: string, repository: string): Layout {
  const above = ancestorsOf(dir).filter((folder) => isInside(repository, folder) && manifestIn(folder));
  const hasOwnTools = (folder: string): boolean => Object.keys(manifestIn(folder)?.devDependencies ?? {}).length > 0;
  const root = workspaceRootOf(dir) ?? above.find((folder) => managerOf(folder).lockfile || hasOwnTools(folder)) ?? dir;
  const members = [...new Set([root, ...workspaceFolders(root), dir])].map(readMember);
  return { dir, root, members, main: members.find((member) => member.dir === dir) as Member };
}

export function readLayout(dir: string): Layout {
  const root = workspaceRootOf(dir) ?? dir;
  const members = [...new Set([root, ...workspaceFolders(root)])].map(readMember);
  const own = members.filter((member) => dir === root || member.dir === dir);
  const inheritsConvex = members.some((member) => member.dir === root && declares(member, "convex"));
  const users = own.filter((member) => inheritsConvex || declares(member, "convex"));
  const main = users.find((member) => member.functionsDir) ?? users[0];
  if (main) return { dir, root, members, main };
  const others = members.filter((member) => declares(member, "convex")).map((member) => displayPath(member.dir));
  const advice =
    others.length > 0
      ? `Name the workspace's root, or ${others.join(" or ")}.`
      : "Name the folder of the package that does.";
  throw new UsageError(`${displayPath(path.join(dir, "package.json"))} does not depend on convex. ${advice}`);
}

/** The project that a folder is, if any. A functions folder stands for its project. */
export function projectAt(folder: string): string | undefined {
  if (!isDirectory(folder)) return undefined;
  if (manifestIn(folder) || existsSync(path.join(folder, "pnpm-workspace.yaml"))) return folder;
  const parent = path.dirname(folder);
  return path.basename(folder) === "convex" && declaredIn(manifestIn(parent)).convex !== undefined ? parent : undefined;
}
