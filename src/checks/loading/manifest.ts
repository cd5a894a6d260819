// What a manifest newly asks of those who install the package, and what it no longer gives them.
import path from "node:path";
import semver from "semver";
import { offeredBy } from "../../engine/installs/entry-points.ts";
import { commandsOf, type InstalledPackage } from "../../engine/installs/installed-packages.ts";
import type { LoadChange } from "../../model/records/loading.ts";
import { hashData } from "../../support/hash.ts";
import { count, listed } from "../../support/text.ts";
import { type Both, onBothSides } from "../declarations/both.ts";

/** A release that the first range admits and the second does not. Ranges part where one of them starts or ends. */
export function versionLost(base: string, head: string): string | undefined {
  if (!semver.validRange(base) || !semver.validRange(head)) return undefined;
  const edges = [base, head]
    .flatMap((range) => new semver.Range(range).set.flat())
    .flatMap(({ semver: { version } }) => semver.coerce(version)?.version ?? []);
  return semver
    .sort(["0.0.0", ...edges, ...edges.flatMap((each) => semver.inc(each, "patch") ?? [])])
    .find((version) => semver.satisfies(version, base) && !semver.satisfies(version, head));
}

function rangeChanges({ base, head }: Both<InstalledPackage>): LoadChange[] {
  const isOptional = (side: InstalledPackage, peer: string): boolean =>
    side.peerDependenciesMeta?.[peer]?.optional === true;
  return (["engines", "peerDependencies"] as const).flatMap((field) =>
    Object.entries(Array.isArray(head[field]) ? {} : (head[field] ?? {})).flatMap(([key, range]): LoadChange[] => {
      const before = base[field]?.[key];
      const change = (effect: LoadChange["effect"], summary: string): LoadChange[] => [
        { name: `${head.name}: ${field}.${key}`, effect, summary, base: before ?? null, head: range },
      ];
      if (field === "peerDependencies" && before === undefined)
        return isOptional(head, key)
          ? change("none", `a new optional peer, at ${range}`)
          : change("narrows", `a new peer, at ${range}`);
      const lost = versionLost(before ?? "*", range);
      if (lost) return change("narrows", before ? `from ${before} to ${range}, which refuses ${lost}` : `now ${range}`);
      return isOptional(base, key) && !isOptional(head, key) ? change("narrows", "no longer optional") : [];
    }),
  );
}

/** A bundler names its chunks anew in each build. */
const isImportable = (file: string): boolean =>
  /\.([cm]?js|css)$/.test(file) &&
  !/\.(test|spec)\.|\/node_modules\/|[-.](?=[\w-]*[\dA-Z])[\w-]{8,}\.[cm]?js$/.test(file);

/** Without `exports`, users can import any file. `files` are each side's, below node_modules. */
function deepImportChanges({ base, head }: Both<InstalledPackage>, files: Both<string[]>): LoadChange[] {
  const kept = new Set(head.exports ? offeredBy(head).map(({ specifier }) => specifier) : files.head);
  const lost = base.exports ? [] : files.base.filter((file) => isImportable(file) && !kept.has(file));
  if (lost.length === 0) return [];
  const code = `require.resolve(${JSON.stringify(lost[0])});`;
  return [
    {
      name: `${head.name}: deep imports`,
      effect: "breaks unusual code",
      summary: `${count(lost.length, "file")} can no longer be imported by path: ${listed(lost, 3)}`,
      witness: { code, way: "require", tool: "node", args: [] },
    },
  ];
}

/** By command, from the package's folder. */
export const commandFilesOf = (manifest: InstalledPackage): Record<string, string> =>
  Object.fromEntries(
    commandsOf(manifest).map((each) => [
      each,
      path.posix.normalize(typeof manifest.bin === "string" ? manifest.bin : (manifest.bin?.[each] ?? "")),
    ]),
  );

function commandChanges(manifests: Both<InstalledPackage>, files: Both<string[]>): LoadChange[] {
  const { name } = manifests.head;
  const { base, head } = onBothSides(manifests, commandFilesOf);
  return Object.entries(base).flatMap(([command, file]): LoadChange[] => {
    if (!files.base.includes(`${name}/${file}`) || files.head.includes(`${name}/${head[command]}`)) return [];
    const summary = head[command] ? `${head[command]} is not published` : "it has left `bin`";
    return [{ name: `${name} loses the command ${command}`, effect: "breaks", summary }];
  });
}

export const manifestChanges = (manifests: Both<InstalledPackage>, files: Both<string[]>): LoadChange[] => [
  ...commandChanges(manifests, files),
  ...rangeChanges(manifests),
  ...deepImportChanges(manifests, files),
];

/** Those that differ, and whose effect nothing here tries. */
export function unreadFields(manifests: Both<InstalledPackage>): string[] {
  const differs = (field: string): boolean =>
    hashData([Object(manifests.base)[field]]) !== hashData([Object(manifests.head)[field]]);
  const { base, head } = onBothSides(manifests, commandFilesOf);
  const isRedirected = Object.entries(head).some(([command, file]) => (base[command] ?? file) !== file);
  return [...["sideEffects", "os", "cpu"].filter(differs), ...(isRedirected ? ["bin"] : [])];
}
