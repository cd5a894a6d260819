// The kinds of consumer that a package's manifest tells apart.
import { uniqueBy } from "../../support/collections.ts";
import type { InstalledPackage } from "./installed-packages.ts";

export interface Consumer {
  way: "import" | "require";
  /** Node, or else a bundler. */
  isNode: boolean;
  /** Those that it sets beyond its own, such as `react-native`. */
  conditions: string[];
}

export const plainConsumers: Consumer[] = [
  { way: "import", isNode: false, conditions: [] },
  { way: "import", isNode: true, conditions: [] },
  { way: "require", isNode: true, conditions: [] },
];

const isBuiltIn = (key: string): boolean =>
  /^(\.|#|\d+$|types@)|^(types|default|import|require|node|node-addons|module|module-sync)$/.test(key);

/** Such a condition leads the authors' own tools to the source, or to what is not public. */
const isForAuthors = (key: string): boolean => /\b(source|internal)\b/.test(key);

/** Tools set these unasked. Nobody sets another before the package names it. */
const isCommon = (key: string): boolean =>
  /^(browser|bun|convex|deno|development|edge-light|electron|production|react-native|react-server|worker|workerd)$/.test(
    key,
  );

const routesIn = (value: unknown): string[][] =>
  value && typeof value === "object"
    ? Object.entries(value).flatMap(([key, inner]) => routesIn(inner).map((route) => [key, ...route]))
    : [[]];

/** One for each set of conditions under which either side has a target of its own. The base comes first. */
export function conditionalConsumers(sides: InstalledPackage[]): Consumer[] {
  const known = new Set(routesIn([sides[0]?.exports, sides[0]?.imports]).flat());
  const isSet = (key: string): boolean => !isForAuthors(key) && (known.has(key) || isCommon(key));
  const consumers = sides
    .flatMap(({ exports, imports, browser }) => [...routesIn([exports, imports]), browser ? ["browser"] : []])
    .map(
      (route): Consumer => ({
        way: route.includes("require") ? "require" : "import",
        isNode: route.includes("node"),
        conditions: route.filter((key) => !isBuiltIn(key)).sort(),
      }),
    )
    .filter(({ conditions }) => conditions.length > 0 && conditions.every(isSet));
  return uniqueBy(consumers, (each) => JSON.stringify(each));
}

/** The ranges of TypeScript that a manifest gives declarations of their own. */
export const compilerRangesIn = ({ exports, typesVersions }: InstalledPackage): string[] => [
  ...Object.keys(typesVersions ?? {}),
  ...routesIn(exports).flatMap((route) => route.flatMap((key) => /^types@(.*)/.exec(key)?.[1] ?? [])),
];
