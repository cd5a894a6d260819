// What a manifest newly asks of those who install the package, and what it no longer gives them.
import semver from "semver";
import { offeredBy } from "../../engine/installs/entry-points.ts";
import { commandsOf, type InstalledPackage } from "../../engine/installs/installed-packages.ts";
import type { LoadChange } from "../../model/records/loading.ts";
import { count, listed } from "../../support/text.ts";
import type { Both } from "../declarations/both.ts";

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
  /\.[cm]?js$/.test(file) && !/\.(test|spec)\.|\/node_modules\/|[-.](?=[\w-]*[\dA-Z])[\w-]{8,}\.[cm]?js$/.test(file);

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

export function manifestChanges(manifests: Both<InstalledPackage>, files: Both<string[]>): LoadChange[] {
  const { base, head } = manifests;
  const commands = commandsOf(base).filter((each) => !commandsOf(head).includes(each));
  return [
    ...commands.map(
      (each): LoadChange => ({
        name: `${head.name} loses the command ${each}`,
        effect: "breaks",
        summary: "it has left `bin`",
      }),
    ),
    ...rangeChanges(manifests),
    ...deepImportChanges(manifests, files),
  ];
}
