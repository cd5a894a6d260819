// Which files a copy of a project has: all but secrets, version control, and tools' output that nothing names.
import {
  existsSync,
  lstatSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  type Stats,
  statSync,
} from "node:fs";
import path from "node:path";
import { cacheRoot } from "../../../bin/lib/cache-root.js";
import { isCode } from "../../suite/fixtures.ts";
import { unique } from "../../support/collections.ts";
import { UsageError } from "../../support/errors.ts";
import { displayPath, isDirectory, toPosix } from "../../support/files.ts";
import { hashBytes } from "../../support/hash.ts";
import { fileStamp, noteInput } from "../../support/inputs.ts";
import { ancestorsOf, isInside } from "../../support/paths.ts";
import type { Layout } from "./layout.ts";
import { declaredIn } from "./manifests.ts";

/** Paths are absolute. Folders come before what they hold. */
export interface Listing {
  folders: string[];
  files: string[];
  links: string[];
}

/** The settings of package managers, which may hold tokens. Only an install sees them. */
export const managerSettings = [".npmrc", ".yarnrc", ".yarnrc.yml", "bunfig.toml"];

const secrets =
  /^(\.env(?!.*\.(example|sample|template|d\.ts)$)(\..*|rc)?|\.dev\.vars.*|\.netrc|id_(rsa|ed25519)|.*\.(p8|p12|pfx|jks|keystore))$/;
const neverRead = /^(\.(git|hg|jj|pnp\..*)|.*\.tsbuildinfo)$/;
const toolCaches = /^\.(cache|vite|vite-temp|vitest|tmp)$/;
const isReadByTools = (file: string): boolean => /\.([cm]?[jt]sx?|json|vue|svelte|astro)$/.test(file);

export function isLeftOut(folder: string, name: string): boolean {
  const isSecret = secrets.test(name) && !isCode(name);
  return isSecret || neverRead.test(name) || managerSettings.includes(name) || path.join(folder, name) === cacheRoot();
}

/** How the project's code would name a folder that a tool fills. Wildcards pass over these, so only that brings one in. */
function outputNameOf(folder: string, name: string): string | undefined {
  const next = /[\\/](\.next([\\/]dev)?)$/.exec(folder)?.[1];
  if (next) return name === "types" || name === "dev" ? undefined : `${toPosix(next)}/${name}`;
  return /^\.(convex|turbo|vercel|cache|gradle|venv|pnpm-store)$/.test(name) ? name : undefined;
}

/** CocoaPods installs a gigabyte of native code, of which a compiler can read only a few files. */
function isNativePod(folder: string, name: string): boolean {
  const pods = /^.*?[\\/]Pods(?=[\\/]|$)/.exec(folder)?.[0];
  return (
    pods !== undefined &&
    !isReadByTools(name) &&
    existsSync(path.join(pods, "Manifest.lock")) &&
    !isDirectory(path.join(folder, name))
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

/** Changes whenever a file does, without reading it. An edit can keep a size and a modification time, but no ctime. */
export function stampOf({ files, links }: Listing, base = "", stamp = fileStamp): string {
  const stamps = files.map((file) => `${file.slice(base.length)} ${stamp(file)}`);
  return hashBytes([...stamps, ...links.map((link) => `${link.slice(base.length)} ${readlinkSync(link)}`)].join("\n"));
}

export interface Sources extends Listing {
  /** The folder that encloses them all. */
  base: string;
  /** The node_modules folders among and above them, and those that links lead to. */
  moduleFolders: string[];
  /** What those hold. */
  modules: Listing;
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
  // Imports find the packages of a project that encloses this one.
  const enclosing = ancestorsOf(root)
    .slice(1)
    .filter((folder) => ["package.json", "node_modules"].every((name) => existsSync(path.join(folder, name))));
  const parts = new Set([
    root,
    ...localDependencies(layout),
    ...enclosing.flatMap((folder) => ["package.json", "node_modules"].map((name) => path.join(folder, name))),
  ]);
  const outputs = new Map<string, string>();
  const skips = (folder: string, name: string): boolean => {
    const output = outputNameOf(folder, name);
    if (output) outputs.set(path.join(folder, name), output);
    if (name === "node_modules") parts.add(path.join(folder, name));
    return name === "node_modules" || output !== undefined || isLeftOut(folder, name) || isNativePod(folder, name);
  };

  const hashes = new Map<string, string>();
  const [own, installed]: [Listing[], Listing[]] = [[], []];
  const listed = new Set<string>();
  for (const part of parts) {
    if (listed.has(part)) continue;
    const isModules = path.basename(part) === "node_modules";
    const listing = isModules ? listModules([part]) : list([part], skips);
    if (!isModules) noteInput("project", part, () => stampOf(list([part], skips)));
    (isModules ? installed : own).push(listing);
    for (const each of [listing.folders, listing.files].flat()) listed.add(each);
    for (const link of listing.links) {
      if (!isModules) hashes.set(link, readlinkSync(link));
      // What a link leads to is copied too, since a tool might write through it. A package in a store needs its siblings.
      const target = existsSync(link) ? realpathSync(link) : root;
      if (!isInside(target, root) && !isLeftOut(path.dirname(target), path.basename(target)))
        parts.add(/^.*[\\/]node_modules(?=[\\/])/.exec(target)?.[0] ?? target);
    }
    for (const file of isModules ? [] : listing.files) {
      const isLarge = lstatSync(file).size > 2 ** 21;
      const content = isLarge ? Buffer.from(stampOf({ folders: [], files: [file], links: [] })) : readFileSync(file);
      hashes.set(file, hashBytes(content));
      if (!/(\.[cm]?[jt]sx?|[jt]sconfig[^/\\]*\.json|convex\.json)$/.test(file)) continue;
      for (const neighbour of neighboursNamedIn(file, content.toString(), root)) parts.add(neighbour);
      for (const [output, name] of outputs)
        if (["/", '"', "'", "`"].some((before) => content.includes(before + name))) parts.add(output);
    }
  }
  const merged = (listings: Listing[]): Listing => {
    const [folders = [], files = [], links = []] = (["folders", "files", "links"] as const).map((kind) =>
      unique(listings.flatMap((each) => each[kind])),
    );
    return { folders, files, links };
  };
  const base = ancestorsOf(root).find((folder) => [...parts].every((part) => isInside(folder, part))) ?? root;
  return {
    ...merged(own),
    base,
    modules: merged(installed),
    moduleFolders: [...parts].filter((part) => path.basename(part) === "node_modules"),
    digest: hashBytes([...hashes].map(([file, hash]) => `${path.relative(base, file)} ${hash}`).join("\n")),
  };
}
