// Packages that come from a tarball, a URL or a built folder. None of their scripts is run.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import packlist from "npm-packlist";
import semver from "semver";
import * as tar from "tar";
import { z } from "zod";
import type { Pin } from "../../suite/plan/pins.ts";
import type { PackageSource } from "../../suite/plan/resolver.ts";
import { candidatePath } from "../../suite/plan/specs.ts";
import { readJson } from "../../suite/read-json.ts";
import { remember } from "../../support/collections.ts";
import { messageOf, RunError, UsageError } from "../../support/errors.ts";
import { displayPath, isDirectory, listFiles, portablePath, writeAtomically } from "../../support/files.ts";
import { hashBytes, hashData } from "../../support/hash.ts";
import { fileStamp, noteInput, stateOf } from "../../support/inputs.ts";
import { cachePath, withScratch } from "../cache.ts";
import { runNpm } from "./npm.ts";

const storedByState = new Map<string, Pin>();
const manifestsByDigest = new Map<string, Manifest>();

/** A local candidate is packed again only if one of its files has been touched since this process last did so. */
export async function storeCandidate(name: string, spec: string, offline: boolean): Promise<Pin> {
  const local = candidatePath(spec);
  if (local === undefined) return packAndStore(name, spec, offline);
  const probe = (): string => {
    const files = isDirectory(local) ? listFiles(local).map((file) => path.join(local, file)) : [local];
    return hashData(files.map((file) => [file, fileStamp(file)]));
  };
  noteInput("candidate", local, probe);
  const key = `${name} ${spec} ${stateOf(probe)}`;
  const pin = storedByState.get(key) ?? (await packAndStore(name, spec, offline));
  storedByState.set(key, pin);
  return pin;
}

function packAndStore(name: string, spec: string, offline: boolean): Promise<Pin> {
  return withScratch(async (scratch) => {
    const shown = withoutCredentials(spec);
    const file = await obtainTarball(spec, scratch, offline);
    const bytes = readFileSync(file);
    const { manifest, digest } = inspectTarball(bytes, shown);
    if (manifest.name !== name) {
      throw new UsageError(`${shown} holds the package "${manifest.name}", not "${name}". Check the path.`);
    }
    const version = semver.valid(manifest.version);
    if (!version) throw new UsageError(`${shown} has no valid version in its package.json. Give it one.`);
    const tarball = cachePath("tarballs", `${digest}.tgz`);
    writeAtomically(tarball, bytes);
    manifestsByDigest.set(digest, manifest);
    return { version, source: { spec: shown, digest, tarball } };
  });
}

/** Reports get shared: a signed URL is a secret, and an absolute path means nothing elsewhere. */
function withoutCredentials(spec: string): string {
  const local = candidatePath(spec);
  if (local !== undefined) return /^(file:)?([/\\]|[A-Z]:)/.test(spec) ? `file:${portablePath(local)}` : spec;
  const { origin, pathname } = new URL(spec);
  return origin + pathname;
}

async function obtainTarball(spec: string, scratch: string, offline: boolean): Promise<string> {
  const local = candidatePath(spec);
  if (local === undefined) {
    writeFileSync(path.join(scratch, "package.json"), "{}");
    // npm's own cache could serve yesterday's content for the same URL.
    const freshness = offline ? [] : [`--cache=${path.join(scratch, "npm-cache")}`];
    const args = ["pack", `--pack-destination=${scratch}`, ...freshness, "--", spec];
    // npm 12 refuses an address unless told, and the user named this one.
    await runNpm(`download ${withoutCredentials(spec)}`, args, scratch, offline, {
      env: { npm_config_allow_remote: "all" },
    });
    return path.join(scratch, readdirSync(scratch).find((file) => file.endsWith(".tgz")) ?? "");
  }
  if (!existsSync(local)) throw new UsageError(`There is no file or folder at ${displayPath(local)}. Check the path.`);
  return isDirectory(local) ? packFolder(local, path.join(scratch, "package.tgz")) : local;
}

/** The files that `npm pack` would take. npm itself is avoided: before version 11 it runs `prepare` regardless. */
export async function publishedFiles(folder: string): Promise<string[]> {
  const { value: manifest } = readJson(path.join(folder, "package.json"), z.looseObject({}), true);
  return packlist({ path: folder, package: manifest, isProjectRoot: true, edgesOut: new Map() });
}

export async function packFolder(folder: string, file: string): Promise<string> {
  // tar reads a leading @ as "add the entries of this archive".
  const files = (await publishedFiles(folder)).map((entry) => (entry.startsWith("@") ? `./${entry}` : entry));
  tar.create({ file, cwd: folder, prefix: "package", portable: true, gzip: { level: 1 }, sync: true }, files);
  return file;
}

type Manifest = { name: string; version: string } & Awaited<ReturnType<PackageSource["manifest"]>>;

export function manifestOfCandidate({ digest, tarball, spec }: NonNullable<Pin["source"]>): Manifest {
  return remember(manifestsByDigest, digest, () => inspectTarball(readFileSync(tarball), spec).manifest);
}

/** The digest covers the files and not the archive, so packing the same content again gives the same identity. */
function inspectTarball(bytes: Buffer, shown: string): { manifest: Manifest; digest: string } {
  const hashes: Record<string, string> = {};
  let manifestText: string | undefined;
  let failure: unknown;
  let complete = false;
  const parser = new tar.Parser({
    strict: true,
    onReadEntry(entry) {
      const chunks: Buffer[] = [];
      const file = path.posix.normalize(entry.path).split("/").slice(1).join("/");
      entry.on("data", (chunk) => chunks.push(chunk));
      entry.on("end", () => {
        if (entry.type === "Directory") return;
        hashes[file] = hashBytes(Buffer.concat(chunks));
        if (file === "package.json") manifestText = new TextDecoder().decode(Buffer.concat(chunks));
      });
    },
  });
  parser.on("error", (error) => {
    failure ??= error;
  });
  parser.on("end", () => {
    complete = true;
  });
  parser.end(bytes);
  try {
    if (failure || !complete) throw failure ?? new Error("it ends early");
    if (manifestText === undefined) throw new Error("it has no package.json");
    return { manifest: JSON.parse(manifestText), digest: hashData(hashes) };
  } catch (error) {
    throw new RunError(
      `${shown} is corrupt or is not an npm tarball (${messageOf(error)}). Make it with \`npm pack\`.`,
    );
  }
}
