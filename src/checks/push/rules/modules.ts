// The names, number and size of modules.
import { deflateRawSync } from "node:zlib";
import type { Bundle } from "../push.ts";
import { type Component, quoted, type Rule } from "./rule.ts";

const moduleOf = ({ path }: Bundle): string => path.replace(/\.js$/, "");
const ownModules = ({ bundles }: Component): Bundle[] => bundles.filter(({ path }) => !path.startsWith("_deps/"));
const fitsAsPart = (part: string): boolean =>
  /^[\w.]{1,64}$/.test(part) && /[A-Za-z0-9]/.test(part.replace(/\.js$/, ""));

const nodeVersions = ["20", "22", "24"];
const [maxOwnModules, maxModules, maxZippedBytes, maxBytes] = [4096, 8192, 90e6, 230e6];

export const moduleRules: Rule[] = [
  {
    name: "module-path",
    source: "convex/sync_types/src/path.rs",
    fix: "Rename it with letters, digits and _ only, in at most 64 characters with the .js.",
    check: (component) =>
      ownModules(component).flatMap((bundle) => {
        const part = bundle.path.split("/").find((each) => !fitsAsPart(each));
        return part ? { module: moduleOf(bundle), problem: `${quoted(part)} cannot be part of a module's path.` } : [];
      }),
  },
  {
    name: "module-in-system-folder",
    source: "model/src/modules/mod.rs",
    fix: "Move it to another folder.",
    check: (component) =>
      ownModules(component)
        .filter(({ path }) => path.startsWith("_system/"))
        .map((bundle) => ({ module: moduleOf(bundle), problem: "The folder _system is Convex's own." })),
  },
  {
    name: "node-version",
    source: "model/src/source_packages/types.rs",
    fix: `Set node.nodeVersion to one of ${nodeVersions.map(quoted).join(", ")}.`,
    check: ({ path }, { node: { version, place } }) =>
      path === "" && version && !nodeVersions.includes(version)
        ? [{ module: "", place, problem: `A deployment does not run Node ${quoted(version)}.` }]
        : [],
  },
  {
    name: "module-count",
    source: "application/src/lib.rs",
    fix: "Join modules, or move helpers out of the functions folder.",
    check(component) {
      const [own, all] = [ownModules(component).length, component.bundles.length];
      const problem = `There are ${own} modules, and ${all} with shared chunks. The limits are ${maxOwnModules} and ${maxModules}.`;
      return own > maxOwnModules || all > maxModules ? [{ module: "", problem }] : [];
    },
  },
  {
    name: "code-size",
    source: "model/src/source_packages/types.rs",
    fix: "Import less, or list large packages under node.externalPackages in convex.json.",
    check({ bundles }) {
      const texts = bundles.flatMap(({ source, sourceMap = "" }) => [source, sourceMap]);
      const sum = (sizeOf: (text: string) => number): number => texts.reduce((total, text) => total + sizeOf(text), 0);
      const bytes = sum((text) => Buffer.byteLength(text));
      const isOver =
        bytes >= maxBytes || (bytes >= maxZippedBytes && sum((text) => deflateRawSync(text).length) >= maxZippedBytes);
      const problem = `The bundles take ${Math.round(bytes / 1e6)} MB. The limits are 230 MB, and 90 MB zipped.`;
      return isOver ? [{ module: "", problem }] : [];
    },
  },
];
