// Draws a small package, and the same with one edit to its declarations or to how it is published.
import fc from "fast-check";
import type { FileTree } from "../../src/support/files.ts";
import { anyType, type Declared, declarations, type Slots } from "./declarations.ts";

export const conditions = ["browser", "react-native", "convex"];

interface Shape {
  format: "esm" | "cjs" | "dual" | "dual with shared types";
  hasExports: boolean;
  /** `types` stands only in `typesVersions`, which needs a package without `exports`. */
  subpath: "none" | "named" | "pattern" | "pattern with ending" | "hidden" | "types";
  condition: string | undefined;
  folder: string;
  hasAsset: boolean;
  /** For CommonJS: `export =` of an object, or `export default` of it. */
  whole: "named" | "assigned" | "default";
  fault: "none" | "script" | "helper" | "value" | "declarations" | "dependency";
}

export interface Pair {
  name: string;
  /** What was edited, and in which copy of the code. */
  edit: string;
  base: FileTree;
  head: FileTree;
  /** As the base has them. */
  declared: Declared;
}

const choices: { [K in keyof Shape]: Shape[K][] } = {
  format: ["esm", "cjs", "dual", "dual with shared types"],
  hasExports: [true, true, true, false],
  subpath: ["none", "named", "pattern", "pattern with ending", "hidden", "types"],
  condition: [undefined, undefined, ...conditions],
  folder: ["dist", "lib"],
  hasAsset: [false, true],
  whole: ["named", "named", "named", "assigned", "default"],
  fault: ["none", "script", "helper", "value", "declarations", "dependency"],
};

/** Each copy of the code: the package's own, the one for `require`, a condition's and a subpath's. */
const copies = ["index", "required", "other", "parts/sub"];

function moduleFiles(
  stem: string,
  isEsm: boolean,
  endings: string[],
  own: Declared,
  shape: Shape,
  isFaulty: boolean,
): FileTree {
  const [script = "", types] = endings;
  const fault = isFaulty ? shape.fault : "none";
  const helper = `./${stem.replace(/.*\//, "")}-helper${script}`;
  const value = own.value && fault !== "value" ? `const it = ${own.value};` : undefined;
  const names = value ? "it, kept" : "kept";
  const whole = isEsm ? "named" : shape.whole;
  const exporting = {
    named: isEsm
      ? `export { ${names} };`
      : names
          .split(", ")
          .map((each) => `exports.${each} = ${each};`)
          .join("\n"),
    assigned: `module.exports = Object.assign(function () {}, { ${names} });`,
    default: `exports.__esModule = true;\nexports.default = function () {};\n${names
      .split(", ")
      .map((each) => `exports.${each} = ${each};`)
      .join("\n")}`,
  };
  const body = `${own.types}\nexport declare const kept: 1;\n`;
  const [globals = ""] = /^declare global.*\n/m.exec(body) ?? [];
  const declaring = {
    named: `${body}export {};\n`,
    assigned: `declare function main(): void;\ndeclare namespace main {\n${body.replace(globals, "").replaceAll("declare ", "")}}\n${globals}export = main;\n`,
    default: `${body}export default function main(): void;\n`,
  };
  const files = {
    [stem + script]: [
      isEsm ? `import "${helper}";` : `require("${helper}");`,
      "const kept = 1;",
      value,
      exporting[whole],
    ].join("\n"),
    [`${stem}-helper${script}`]:
      fault === "dependency" ? (isEsm ? 'import "only-for-development";' : 'require("only-for-development");') : "",
    ...(types && { [stem + types]: declaring[whole] }),
  };
  const lost = { script: stem + script, helper: `${stem}-helper${script}`, declarations: stem + types }[
    fault as string
  ];
  return Object.fromEntries(Object.entries(files).filter(([file]) => file !== lost));
}

function filesOf(name: string, shape: Shape, declaredIn: (copy: string) => Declared, faulty: string): FileTree {
  const { format, subpath, condition, folder, hasAsset } = shape;
  const [isEsm, isDual] = [format !== "cjs", format.startsWith("dual")];
  const hasExports = shape.hasExports || isDual;
  const target = (stem: string): object => ({ types: `./${folder}/${stem}.d.ts`, default: `./${folder}/${stem}.js` });
  const required = {
    types: `./${folder}/${format === "dual" ? "required.d.cts" : "index.d.ts"}`,
    default: `./${folder}/required.cjs`,
  };
  const subpaths = {
    named: { "./sub": target("parts/sub") },
    pattern: { "./*": target("parts/*") },
    "pattern with ending": { "./*.js": `./${folder}/parts/*.js` },
    hidden: { "./*": target("parts/*"), "./sub": null },
  }[subpath as string];
  const exports = {
    ".": {
      ...(condition && { [condition]: target("other") }),
      ...(isDual ? { import: target("index"), require: required } : target("index")),
    },
    ...subpaths,
    ...(hasAsset && { "./style.css": "./style.css" }),
  };
  const manifest = {
    ...{ name, version: "1.0.0", type: isEsm ? "module" : "commonjs" },
    ...(hasExports ? { exports } : { main: `${folder}/index.js`, types: `${folder}/index.d.ts` }),
    ...(!hasExports && subpath === "types" && { typesVersions: { "*": { sub: [`${folder}/parts/sub.d.ts`] } } }),
  };
  const has = { index: true, required: isDual, other: hasExports && condition, "parts/sub": subpath !== "none" };
  const modules = copies
    .filter((copy) => has[copy as keyof typeof has])
    .map((copy) => {
      const endings = copy === "required" ? [".cjs", ...(format === "dual" ? [".d.cts"] : [])] : [".js", ".d.ts"];
      return moduleFiles(
        `${folder}/${copy}`,
        isEsm && copy !== "required",
        endings,
        declaredIn(copy),
        shape,
        copy === faulty,
      );
    });
  return Object.assign({ "package.json": JSON.stringify(manifest) }, hasAsset && { "style.css": "a {}" }, ...modules);
}

const slots = fc.record({ a: anyType, b: anyType, x: fc.boolean(), y: fc.boolean() });
const shapes = fc.record(
  Object.fromEntries(Object.entries(choices).map(([key, all]) => [key, fc.constantFrom<unknown>(...all)])),
) as unknown as fc.Arbitrary<Shape>;

const drawn = fc.record({
  kind: fc.constantFrom(...Object.keys(declarations)),
  slots: fc.tuple(slots, slots),
  shapes: fc.tuple(shapes, shapes),
  field: fc.constantFrom(
    ...Object.keys(choices),
    "fault",
    "format",
    ...["a", "b", "x", "y"].flatMap((each) => [each, each, each]),
  ),
  copy: fc.constantFrom("all", "all", ...copies),
});

export function drawPairs(seed: number, amount: number): Pair[] {
  const pairs: Pair[] = [];
  for (const { kind, field, copy, ...both } of fc.sample(drawn, { seed, numRuns: 5 * amount, unbiased: true })) {
    const name = `lib${pairs.length}`;
    const before = { ...both.slots[0], ...both.shapes[0], fault: "none" as const };
    const other = { ...both.slots[1], ...both.shapes[1] }[field as keyof (Slots & Shape)];
    const after = { ...before, [field]: other };
    // Two copies of a global would clash in a consumer that imports both.
    const declare = (own: Slots, where: string): Declared =>
      (declarations[kind] as (typeof declarations)[string])(own, name + where.replace(/\W/, ""));
    const base = filesOf(name, before, (each) => declare(before, each), "");
    const head = filesOf(
      name,
      after,
      (each) => declare(copy === "all" || copy === each ? after : before, each),
      copy === "all" ? "index" : copy,
    );
    if (pairs.length < amount && JSON.stringify(base) !== JSON.stringify(head))
      pairs.push({
        name,
        edit: `${kind}, ${field}: ${Object(before)[field]} -> ${other} in ${copy}`,
        base,
        head,
        declared: declare(before, "index"),
      });
  }
  return pairs;
}
