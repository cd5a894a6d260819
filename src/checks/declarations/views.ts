// Both sides of a package as one reader sees them, under one flag set.
import path from "node:path";
import { offeredBy } from "../../engine/installs/entry-points.ts";
import { type InstalledPackage, packageAt } from "../../engine/installs/installed-packages.ts";
import type { CompilerOptions } from "../../suite/conditions.ts";
import { unique, uniqueBy } from "../../support/collections.ts";
import type { FileTree } from "../../support/files.ts";
import { hashBytes, hashData } from "../../support/hash.ts";
import { type Both, onBothSides } from "./both.ts";
import {
  danglingImportsOf,
  type Opened,
  openPackage,
  ownFilesOf,
  packagesIn,
  readSurface,
  type Surface,
} from "./read.ts";
import { manifestFor, optionsOf, type Reader } from "./readers.ts";
import { type Entry, openSide, type Side, shownPath } from "./side.ts";

export interface Compared {
  name: string;
  /** The folders of the two installs. */
  dirs: Both<string>;
  manifests: InstalledPackage[];
  /** What either side offers as code. */
  specifiers: string[];
  /** Compiled beside the entry points, by name. */
  samples: FileTree;
  /** What a side names, and nobody can resolve. That is an error, and no removal. */
  broken?: string[];
}

/** For reading without judging. Without `jsx`, the compiler leaves out a .tsx file that a declaration imports. */
export const plainOptions: CompilerOptions = { strict: true, target: "ESNext", types: [], jsx: "preserve" };

/** A bare star also matches a package's declarations, maps and documents. */
export const isCode = (specifier: string, name: string): boolean =>
  specifier === name || !/\.(d\.[cm]?ts|map|json|md|css|txt)$|\/(LICEN[SC]E|README)$/.test(specifier);

export function comparedIn(name: string, dirs: Both<string>, samples: FileTree = {}): Compared {
  const manifests = Object.values(dirs).flatMap((dir) => packageAt(path.join(dir, "node_modules", name)) ?? []);
  const offered = manifests.flatMap(offeredBy).sort((a, b) => Number(b.isNamed) - Number(a.isNamed));
  const specifiers = unique(offered.map(({ specifier }) => specifier)).filter((each) => isCode(each, name));
  return { name, dirs, manifests, specifiers, samples };
}

export function openSides({ name, dirs }: Compared, reader: Reader, options: CompilerOptions): Both<Side> {
  const { way, compiler } = reader;
  const edit = (file: string, text: string): string =>
    compiler && file.endsWith(`/node_modules/${name}/package.json`) ? manifestFor(compiler, text) : text;
  return onBothSides(dirs, (dir) => openSide(dir, options, way === "import" ? ".mts" : ".cts", edit));
}

export interface View {
  /** A view that has no fact beyond those of earlier views has no other changes. */
  facts(): string[];
  /** The package's own, on either side. */
  files(): string[];
  read(): Both<Surface>;
}

export function openView(compared: Compared, reader: Reader, options: CompilerOptions): View {
  const { name, dirs, samples, broken = [] } = compared;
  const sides = openSides(compared, reader, { ...options, ...optionsOf(reader, options) });
  const entriesOf = (specifier: string): Entry[] => [sides.base.entry(specifier), sides.head.entry(specifier)];
  // What only one side has, another reader reports as a whole.
  const wanted = compared.specifiers.filter(
    (each) => reader.label === "" || entriesOf(each).every(({ state }) => state === "typed"),
  );
  const named = new Set(compared.manifests.flatMap(({ exports }) => Object.keys(Object(exports))));
  // A pattern may offer a file that is offered already.
  const specifiers = uniqueBy(wanted, (each) =>
    named.has(`.${each.slice(name.length)}`) ? each : `${entriesOf(each).map(({ file }) => file)}`,
  );
  const opened = onBothSides(sides, (side) => openPackage(side, name, specifiers, samples));

  function factsOf(side: Opened): string[] {
    const textAt = (specifier: string): string =>
      side.program.getSourceFile(side.side.entry(specifier).file ?? "")?.text ?? "";
    return [
      ...ownFilesOf(side).map(({ text }) => hashBytes(text)),
      ...specifiers.map((each) => `${each} ${hashBytes(textAt(each))}`),
      ...danglingImportsOf(side).map(({ text }) => text),
    ];
  }
  const rangesIn = (dir: string): string => hashData([packageAt(path.join(dir, "node_modules", name))?.dependencies]);

  function read(): Both<Surface> {
    const [before, after] = [new Set(packagesIn(opened.base).keys()), packagesIn(opened.head)];
    // Under the same ranges, a dependency differs only because one side was installed later.
    const shared = rangesIn(dirs.base) === rangesIn(dirs.head) ? before.union(after) : before.intersection(after);
    return onBothSides(opened, (side) => {
      const surface = readSurface(side, shared);
      return { ...surface, exports: surface.exports.filter(({ specifier }) => !broken.includes(specifier)) };
    });
  }

  const facts = (): string[] =>
    Object.entries(opened).flatMap(([side, own]) => factsOf(own).map((fact) => `${side} ${fact}`));
  return { read, facts, files: () => Object.values(opened).flatMap(ownFilesOf).map(shownPath) };
}
