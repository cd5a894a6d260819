// Which files a copy of a project has: all but secrets, version control and the caches of build tools.
import { existsSync, lstatSync, readdirSync, readFileSync, readlinkSync, type Stats, statSync } from "node:fs";
import path from "node:path";
import { cacheRoot } from "../../bin/lib/cache-root.js";
import { UsageError } from "../support/errors.ts";
import { displayPath } from "../support/files.ts";
import { hashBytes } from "../support/hash.ts";
import { noteInput } from "../support/inputs.ts";
import { ancestorsOf, isInside } from "../support/paths.ts";
import type { Layout } from "./layout.ts";
import { declaredIn } from "./manifests.ts";

/** Paths are absolute. Folders come before what they hold. */
export interface Listing {
  folders: string[];
  files: string[];
  links: string[];
}

/** The settings of package managers, which may hold tokens. An install sees them through a link. */
export const managerSettings = [".npmrc", ".yarnrc", ".yarnrc.yml", "bunfig.toml"];

const secrets =
  /^(\.env(?!.*\.(example|sample|template|d\.ts)$)(\..*|rc)?|\.dev\.vars.*|\.netrc|id_(rsa|ed25519)|.*\.(p8|p12|pfx|jks|keystore))$/;
const leftOut = /^(\.(git|hg|jj|convex|turbo|vercel|cache|gradle|venv|pnpm-store|pnp\..*)|Pods|.*\.tsbuildinfo)$/;
const toolCaches = /^\.(cache|vite|vite-temp|vitest|tmp)$/;

function isLeftOut(folder: string, name: string): boolean {
  // tsconfigs include the types that Next.js generates, and nothing else of its output.
  if (/[\\/]\.next([\\/]dev)?$/.test(folder)) return name !== "types" && name !== "dev";
  return (
    secrets.test(name) ||
    leftOut.test(name) ||
    managerSettings.includes(name) ||
    path.join(folder, name) === cacheRoot()
  );
}

function list(starts: string[], skips: (folder: string, name: string) => boolean): Listing {
  const listing: Listing = { folders: [], files: [], links: [] };
  const visit = (file: string, kind: Pick<Stats, "isFile" | "isDirectory" | "isSymbolicLink">): void => {
    if (kind.isSymbolicLink()) listing.links.push(file);
    if (kind.isFile()) listing.files.push(file);
    if (!kind.isDirectory()) return;
    listing.folders.push(file);
    for (const entry of readdirSync(file, { withFileTypes: true })) {
      if (!skips(file, entry.name)) visit(file + path.sep + entry.name, entry);
    }
  };
  // A node_modules that is a link is copied as the folder that it leads to, so that no upgrade writes through it.
  for (const start of starts.filter(existsSync)) visit(start, statSync(start));
  return listing;
}

/** The contents of some node_modules folders. */
export function listModules(folders: string[]): Listing {
  return list(folders, (folder, name) => toolCaches.test(name) && path.basename(folder) === "node_modules");
}

export function targetOf(link: string): string {
  return path.resolve(path.dirname(link), readlinkSync(link));
}

/** Changes whenever a file does, without reading it. */
export function stampOf({ files, links }: Listing, base = ""): string {
  const stamps = files.map((file) => {
    const { size, mtimeMs } = lstatSync(file);
    return `${file.slice(base.length)} ${size} ${mtimeMs}`;
  });
  return hashBytes([...stamps, ...links.map((link) => `${link.slice(base.length)} ${readlinkSync(link)}`)].join("\n"));
}

export interface Sources extends Listing {
  /** The folder that encloses them all. */
  base: string;
  /** The node_modules folders among and above them. */
  moduleFolders: string[];
  /** Covers every file's path and content. */
  digest: string;
}

/** Folders that the manifests name as dependencies. One that is missing has most likely not been built. */
function localDependencies({ members }: Layout): string[] {
  return members.flatMap(({ dir, manifest }) =>
    Object.entries(declaredIn(manifest)).flatMap(([name, spec]) => {
      const target = /^(?:file|link|portal):(.*)$/.exec(spec)?.[1];
      if (target === undefined) return [];
      if (existsSync(path.resolve(dir, target))) return path.resolve(dir, target);
      const where = displayPath(path.join(dir, "package.json"));
      throw new UsageError(`${where}: the dependency ${name} is "${spec}", which does not exist. Build ${name} first.`);
    }),
  );
}

/** What a file's relative paths lead to outside the root: whole neighbours, such as a shared folder or a base tsconfig. */
function neighboursNamedIn(file: string, text: string, root: string): string[] {
  return [...text.matchAll(/["'`]((?:\.\/)?\.\.\/[^"'`*\n]*)/g)].flatMap(([, relative = ""]) => {
    const target = path.resolve(path.dirname(file), relative);
    const neighbour = ancestorsOf(target).findLast((each) => !isInside(each, root));
    if (isInside(root, target) || !neighbour || path.basename(neighbour).startsWith(".")) return [];
    const stem = neighbour.replace(/\.[cm]?jsx?$/, "");
    const spellings = [
      neighbour,
      ...["ts", "tsx", "mts", "cts", "d.ts", "js", "jsx", "json"].map((ending) => `${stem}.${ending}`),
    ];
    // A path that merely climbs too far must not bring in a whole unrelated folder.
    return existsSync(path.dirname(target)) ? spellings.filter(existsSync) : [];
  });
}

export function listSources(layout: Layout): Sources {
  const { root } = layout;
  const moduleFolders = new Set<string>();
  const skips = (folder: string, name: string): boolean => {
    if (name === "node_modules") moduleFolders.add(path.join(folder, name));
    return name === "node_modules" || isLeftOut(folder, name);
  };
  // Imports find the packages of a project that encloses this one.
  const enclosing = ancestorsOf(root)
    .slice(1)
    .filter((folder) => ["package.json", "node_modules"].every((name) => existsSync(path.join(folder, name))));
  for (const folder of enclosing) moduleFolders.add(path.join(folder, "node_modules"));

  const parts = new Set([
    root,
    ...localDependencies(layout),
    ...enclosing.map((folder) => path.join(folder, "package.json")),
  ]);
  const hashes = new Map<string, string>();
  const listings: Listing[] = [];
  for (const part of parts) {
    if (hashes.has(part) || listings.some(({ folders }) => folders.includes(part))) continue;
    noteInput("project", part, () => stampOf(list([part], skips)));
    const listing = list([part], skips);
    listings.push(listing);
    for (const link of listing.links) {
      hashes.set(link, readlinkSync(link));
      if (existsSync(link) && !isInside(targetOf(link), root)) parts.add(targetOf(link));
    }
    for (const file of listing.files) {
      const isLarge = lstatSync(file).size > 2 ** 21;
      const content = isLarge ? Buffer.from(stampOf({ folders: [], files: [file], links: [] })) : readFileSync(file);
      hashes.set(file, hashBytes(content));
      if (!/(\.[cm]?[jt]sx?|[jt]sconfig[^/\\]*\.json|convex\.json)$/.test(file)) continue;
      for (const neighbour of neighboursNamedIn(file, content.toString(), root)) parts.add(neighbour);
    }
  }
  const merged = (kind: keyof Listing): string[] => [...new Set(listings.flatMap((each) => each[kind]))];
  const base = ancestorsOf(root).find((folder) => [...parts].every((part) => isInside(folder, part))) ?? root;
  return {
    base,
    folders: merged("folders"),
    files: merged("files"),
    links: merged("links"),
    moduleFolders: [...moduleFolders],
    digest: hashBytes([...hashes].map(([file, hash]) => `${path.relative(base, file)} ${hash}`).join("\n")),
  };
}
