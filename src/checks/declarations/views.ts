// Both sides of a package as one kind of user sees them: one who imports or requires it, under one flag set.
import path from "node:path";
import { packageAt } from "../../engine/installs/installed-packages.ts";
import type { CompilerOptions } from "../../suite/conditions.ts";
import { unique } from "../../support/collections.ts";
import type { FileTree } from "../../support/files.ts";
import { hashData } from "../../support/hash.ts";
import type { Both } from "./changes.ts";
import { type Opened, openPackage, packagesIn, readSurface, type Surface } from "./read.ts";
import { openSide } from "./side.ts";

export interface Compared {
  name: string;
  /** The folders of the two installs. */
  dirs: Both<string>;
  /** Compiled beside the entry points, by name. */
  samples: FileTree;
}

/** A package may have other declarations for `require` than for `import`. */
export type Loader = "import" | "require";

export interface View {
  /** Equal for two views of the same declarations. */
  digest(): string;
  read(): Both<Surface>;
}

/** What a flag set needs in order to read `exports` in this way. */
export function changesFor(loader: Loader, { moduleResolution }: CompilerOptions): CompilerOptions {
  if (loader === "require") return { module: "NodeNext", moduleResolution: "NodeNext" };
  const readsExports = /^(bundler|node16|nodenext)$/i.test(String(moduleResolution));
  return readsExports ? {} : { module: "ESNext", moduleResolution: "Bundler" };
}

export function openView({ name, dirs, samples }: Compared, loader: Loader, options: CompilerOptions): View {
  const open = (dir: string): Opened =>
    openPackage(
      openSide(dir, { ...options, ...changesFor(loader, options) }, loader === "import" ? ".mts" : ".cts"),
      name,
      samples,
    );
  const opened = { base: open(dirs.base), head: open(dirs.head) };
  const textsOf = (side: Opened): string[] =>
    [...packagesIn(side)].flatMap(([label, files]) =>
      label.startsWith(`${name}@`) ? files.map(({ text }) => text) : [],
    );
  const rangesIn = (dir: string): string => hashData([packageAt(path.join(dir, "node_modules", name))?.dependencies]);

  function read(): Both<Surface> {
    const [before, after] = [new Set(packagesIn(opened.base).keys()), packagesIn(opened.head)];
    // Under the same ranges, a dependency differs only because one side was installed later.
    const shared = rangesIn(dirs.base) === rangesIn(dirs.head) ? before.union(after) : before.intersection(after);
    const [base, head] = [readSurface(opened.base, shared), readSurface(opened.head, shared)];
    // What cannot be imported on one side is an error, and no removal. A package need not be one to require.
    const readable = (own: Surface, { typed, unresolved }: Surface): Surface => ({
      ...own,
      exports: own.exports.filter(
        ({ specifier }) => loader === "require" || (typed.length > 0 && !unresolved.includes(specifier)),
      ),
    });
    return { base: readable(base, head), head: readable(head, base) };
  }

  return { read, digest: () => hashData([opened.base, opened.head].map((side) => unique(textsOf(side)).sort())) };
}
