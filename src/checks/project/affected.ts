// The members of a workspace that an upgrade can reach.
import { readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import path from "node:path";
import type { Project } from "../../engine/project/installed.ts";
import { declares, type Member } from "../../engine/project/layout.ts";
import { ownerOf } from "./tsconfigs.ts";

const specifiers = /\b(?:from|import|require)\s*\(?\s*["'`]([^"'`\n]+)["'`]/g;

/**
 * For a root, all whose code leads to convex or to one of the `upgraded` packages, whatever their manifests declare.
 * For a member, those of them that share its installed convex, that it depends on, or that depend on any of these.
 */
export function membersToCheck(project: Project, upgraded: string[]): Member[] {
  const { dir, root, members, main, sources } = project;
  if (members.length === 1) return members;
  const packages = ["convex", ...upgraded];
  const code = Map.groupBy(
    sources.files.filter((file) => /\.([cm]?[jt]sx?|vue|svelte|astro)$/.test(file)),
    (file) => ownerOf(project, file),
  );

  /** Each import as a member or as a package's name. */
  function importsOf(member: Member): Set<Member | string> {
    const found = (code.get(member) ?? []).flatMap((file) =>
      [...readFileSync(file, "utf8").matchAll(specifiers)].flatMap(([, text = ""]) => {
        if (text.startsWith(".")) return ownerOf(project, path.resolve(file, "..", text, "index")) ?? [];
        const name = /^(@[^/]*\/)?[^/]*/.exec(text)?.[0] ?? text;
        return isBuiltin(text) ? [] : [members.find((each) => each.name === name) ?? name];
      }),
    );
    return new Set(found);
  }
  const imports = new Map(members.map((member) => [member, importsOf(member)]));
  /** A name that is not installed may be an alias for anything. */
  function leadsToUpgrade(name: string, from: Member): boolean {
    const found = project.find(name, from.dir);
    return (
      !found || packages.some((each) => each === name || each in { ...found.dependencies, ...found.peerDependencies })
    );
  }
  const isUser = (member: Member): boolean =>
    member === main ||
    member.functionsDir !== undefined ||
    packages.some((name) => name === "typescript" || declares(member, name)) ||
    [...(imports.get(member) ?? [])].some((each) => typeof each === "string" && leadsToUpgrade(each, member));
  const convexOf = (member: Member): string | undefined => project.find("convex", member.dir)?.dir;
  const uses = (user: Member, used: Member): boolean =>
    declares(user, used.name) || imports.get(user)?.has(used) === true;
  const affected = new Set(
    members.filter(
      (member) => isUser(member) && (dir === root || convexOf(member) === convexOf(main) || uses(main, member)),
    ),
  );
  for (const used of affected) for (const member of members) if (uses(member, used)) affected.add(member);
  return members.filter((member) => affected.has(member));
}
