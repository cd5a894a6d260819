// What consumers could load on the base, and cannot on the head.
import type { SurfaceChange } from "../../model/records/declarations.ts";
import type { LoadChange } from "../../model/records/loading.ts";
import { groupsOf, unique } from "../../support/collections.ts";
import { listed } from "../../support/text.ts";
import type { Both } from "../declarations/both.ts";
import type { DeclaredValues } from "../declarations/compare.ts";
import { mainFieldsFor, settingsFor } from "./bundler.ts";
import { interopNames, nodeOptionsFor } from "./node.ts";
import type { Outcome, Probe } from "./worker.ts";

type Load = Omit<Probe["loads"][number], "outcomes">;
type Tried = Load & Both<Outcome>;

export interface Declared {
  values: Both<DeclaredValues>;
  changes: SurfaceChange[];
}

const labelOf = ({ consumer: { way, conditions }, tool }: Load): string =>
  tool === "node" && conditions.length === 0
    ? `Node's \`${way}\``
    : `a bundler${conditions.length > 0 ? ` with ${conditions.map((each) => `\`${each}\``).join(" and ")}` : ""}`;

const whoIn = (loads: Load[]): string => listed(unique(loads.map(labelOf)));

function witnessOf({ consumer, tool }: Load, code: string, error?: string): NonNullable<LoadChange["witness"]> {
  const { platform, conditions, external } = settingsFor(consumer);
  const bundling = [
    ...["--bundle", "--format=esm", `--platform=${platform}`, `--conditions=${conditions}`],
    ...[`--main-fields=${mainFieldsFor(platform)}`, ...external.map((each) => `--external:${each}`)],
  ];
  const asset = /\.(?![cm]?[jt]sx?"|json")\w+(?=")/.exec(code)?.[0];
  const args =
    tool === "esbuild"
      ? [...bundling, ...(asset ? [`--loader:${asset}=empty`] : [])]
      : nodeOptionsFor(consumer).slice(consumer.way === "import" ? 1 : 0);
  return { code, way: consumer.way, tool, args, ...(error && { error }) };
}

function loadingOf(specifier: string, { consumer, tool, base }: Tried): string {
  const text = JSON.stringify(specifier);
  if (tool === "esbuild" || base.names) return consumer.way === "import" ? `import ${text};` : `require(${text});`;
  return consumer.way === "import"
    ? `import { accessSync } from "node:fs";\naccessSync(new URL(import.meta.resolve(${text})));`
    : `require.resolve(${text});`;
}

/** Code that fails if the name is missing, or with `isCalled` is no function. */
function useOf(specifier: string, name: string, { consumer }: Load, isCalled: boolean): string {
  const [text, isPlain] = [JSON.stringify(specifier), /^[\p{IDS}_$][\p{IDC}$]*$/u.test(name)];
  const check = (value: string): string =>
    `assert.${isCalled ? "equal" : "notEqual"}(typeof ${value}, "${isCalled ? "function" : "undefined"}");`;
  if (consumer.way === "require") {
    const member = name === "export=" ? "" : isPlain ? `.${name}` : `[${JSON.stringify(name)}]`;
    return `const assert = require("node:assert");\n${check(`require(${text})${member}`)}`;
  }
  const local = isPlain && name !== "default" ? name : "value";
  const clause = name === "default" ? local : `{ ${isPlain ? name : `${JSON.stringify(name)} as ${local}`} }`;
  const imported = `import ${clause} from ${text};`;
  return isCalled
    ? `import assert from "node:assert";\n${imported}\n${check(local)}`
    : `${imported}\nconsole.log(${local});`;
}

function changesOf(specifier: string, tried: Tried[], { values, changes }: Declared): LoadChange[] {
  const own = changes.filter(({ entryPoint, state }) => entryPoint === specifier && state === "breaking");
  const isKnown = (name: string): boolean =>
    own.some(({ path }) => path === name || [path, name].every((each) => /^(export=|default)$/.test(each)));
  const declaredOn = (side: keyof Both<Outcome>, { consumer }: Load): string[] | undefined =>
    (consumer.way === "require" ? values[side].require[specifier] : undefined) ?? values[side].import[specifier];
  const common = { entryPoint: specifier, effect: "breaks" as const };
  const found: LoadChange[] = [];

  const failing = tried.filter(({ base, head }) => !base.error && head.error);
  // Node only finds an asset, and a bundler loads it.
  const shown = failing.find(({ tool, base }) => base.names ?? tool === "esbuild") ?? failing[0];
  if (shown && !own.some(({ losesEntry, base }) => losesEntry && base !== null))
    found.push({
      ...common,
      name: `${specifier} no longer loads`,
      summary: `it fails under ${whoIn(failing)}`,
      witness: witnessOf(shown, loadingOf(specifier, shown), shown.head.error),
    });

  const losses = tried.flatMap((load) => {
    const { base, head, consumer } = load;
    const isPublic = (name: string): boolean =>
      name === "default"
        ? consumer.way === "import" || declaredOn("base", load)?.includes(name) === true
        : !interopNames.includes(name);
    const lost = head.names ? (base.names ?? []).filter((name) => !head.names?.includes(name)) : [];
    const uncallable = head.functions ? (base.functions ?? []).filter((name) => !head.functions?.includes(name)) : [];
    return unique([...lost, ...uncallable])
      .filter((name) => isPublic(name) && !isKnown(name))
      .map((name) => ({ name, load, isCalled: !lost.includes(name) }));
  });
  for (const group of groupsOf(losses, ({ name }) => name)) {
    const [{ name, load, isCalled }] = group;
    // The types let anyone import a CommonJS module by default.
    const isOrdinary = group.some(
      (each) => /^(export=|default)$/.test(name) || (declaredOn("base", each.load)?.includes(name) ?? true),
    );
    found.push({
      ...common,
      name: `${specifier} loses ${name} at run time`,
      effect: isOrdinary ? "breaks" : "breaks unusual code",
      summary: `it is ${isCalled ? "no function" : "missing"} under ${whoIn(group.map((each) => each.load))}${isOrdinary ? "" : ", and was never declared"}`,
      witness: witnessOf(load, useOf(specifier, name, load, isCalled)),
    });
  }

  // Node cannot list every name of a CommonJS module for `import`, so a name has to be missing for all.
  const listing = tried.filter(({ head }) => head.names);
  const [first] = listing;
  const unkept = (first ? (declaredOn("head", first) ?? []) : []).filter(
    (name) =>
      !interopNames.includes(name) &&
      name !== "export=" &&
      listing.every(
        (load) =>
          !load.head.names?.includes(name) &&
          !load.base.names?.includes(name) &&
          !declaredOn("base", load)?.includes(name),
      ),
  );
  const summary = "it is newly declared, and missing at run time";
  return [
    ...found,
    ...unkept.map(
      (name): LoadChange => ({ ...common, name: `${specifier} lacks ${name}`, effect: "breaks unusual code", summary }),
    ),
  ];
}

/** What the declarations already show as lost is not said again. */
export function compareLoads(
  { base, head }: Both<Probe>,
  declared: Declared,
): { changes: LoadChange[]; entryPoints: number } {
  const specifiers = Object.keys(base.loads[0]?.outcomes ?? {});
  const triedOn = (specifier: string): Tried[] =>
    base.loads.map(({ outcomes, ...load }, index) => ({
      ...load,
      base: outcomes[specifier] ?? {},
      head: head.loads[index]?.outcomes[specifier] ?? {},
    }));
  return {
    changes: specifiers.flatMap((each) => changesOf(each, triedOn(each), declared)),
    entryPoints: specifiers.filter((each) => triedOn(each).some(({ base, head }) => !base.error || !head.error)).length,
  };
}
