import { existsSync } from "node:fs";
import path from "node:path";
import { targetsOf } from "../../engine/installs/entry-points.ts";
import type { Copy, Project } from "../../engine/project/installed.ts";
import { declaredIn, type Manifest, manifestIn } from "../../engine/project/manifests.ts";
import { relativePath } from "../../support/files.ts";

/** The project's own packages whose entry points are missing. We never run a build, so the user has to. */
export function unbuiltPackages(project: Project, copy: Copy): { name: string; advice: string }[] {
  const local = project.members.flatMap(({ dir, manifest }) =>
    Object.entries(declaredIn(manifest)).flatMap(([name, spec]) => {
      const folder = path.resolve(dir, /^(?:file|link|portal):(.*)/.exec(spec)?.[1] ?? "");
      return folder === dir || folder.endsWith(".tgz")
        ? []
        : { name, dir: folder, manifest: manifestIn(folder) ?? ({} as Manifest) };
    }),
  );
  return [...project.members, ...local].flatMap(({ name, dir, manifest }) => {
    const entries = targetsOf([manifest.exports ?? [manifest.types, manifest.main]]);
    const missing = entries.find(
      (entry) => path.extname(entry) !== "" && !entry.includes("*") && !existsSync(path.join(copy.placeOf(dir), entry)),
    );
    if (!missing) return [];
    const file = relativePath(project.dir, path.join(dir, missing));
    return {
      name,
      advice: `The code that imports ${name}, since ${file} is missing. Build ${name} first, and run again.`,
    };
  });
}
