// An npm registry on loopback that serves the packages a test gives it.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import path from "node:path";
import { after } from "node:test";
import * as tar from "tar";
import type { FileTree } from "../../src/support/files.ts";
import { folderWith } from "./cli.ts";

export interface Manifest {
  name: string;
  version: string;
  [field: string]: unknown;
}

export function packageFolder(manifest: Manifest, files: FileTree = {}): string {
  return folderWith({ "package.json": JSON.stringify(manifest), ...files });
}

export function packFolder(folder: string): string {
  const file = path.join(folderWith(), "package.tgz");
  tar.create({ file, cwd: folder, prefix: "package", gzip: true, sync: true }, ["."]);
  return file;
}

export async function startRegistry() {
  const releases: { manifest: Manifest; bytes: Buffer }[] = [];
  const requests: string[] = [];
  /** Paths that answer with other bytes, or (for null) never. */
  const tampered = new Map<string, Buffer | null>();
  const tarballPath = ({ name, version }: Manifest) => `/${name}/-/${version}.tgz`;

  const server = createServer((request, response) => {
    const asked = decodeURIComponent(new URL(request.url ?? "", url).pathname);
    requests.push(asked);
    if (tampered.get(asked) === null) return;
    const bytes = tampered.get(asked) ?? releases.find(({ manifest }) => tarballPath(manifest) === asked)?.bytes;
    if (bytes) return response.setHeader("cache-control", "max-age=3600").end(bytes);
    const own = releases.filter(({ manifest }) => `/${manifest.name}` === asked);
    if (own.length === 0) return response.writeHead(404).end("{}");
    const versions = own.map(({ manifest, bytes }) => {
      const integrity = `sha512-${createHash("sha512").update(bytes).digest("base64")}`;
      return [manifest.version, { ...manifest, dist: { tarball: url + tarballPath(manifest), integrity } }];
    });
    const latest = own.findLast(({ manifest }) => !manifest.version.includes("-"))?.manifest.version;
    const time = Object.fromEntries(own.map(({ manifest }) => [manifest.version, manifest.published ?? "2020-01-01"]));
    response.setHeader("content-type", "application/json");
    response.end(
      JSON.stringify({ name: asked.slice(1), "dist-tags": { latest }, versions: Object.fromEntries(versions), time }),
    );
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const stop = () => server.close().closeAllConnections();
  // Under --test-name-pattern the hook may never run, and the server must not keep the process alive.
  server.unref();
  after(stop);

  return {
    url,
    requests,
    tampered,
    stop,
    publish(manifest: Manifest, files: FileTree = {}) {
      releases.push({ manifest, bytes: readFileSync(packFolder(packageFolder(manifest, files))) });
    },
    /** An environment with empty caches, in which npm knows this registry only. */
    env: () => ({
      CONVEX_COMPAT_CACHE: folderWith(),
      npm_config_cache: folderWith(),
      npm_config_registry: url,
      npm_config_prefer_offline: "false",
      npm_config_fetch_retries: "0",
    }),
  };
}
