// Each witness as a file that `check`, `bisect` and `repro export` take.
import semver from "semver";
import { programHelpers } from "../../checks/behaviour/groups.ts";
import type { BehaviourDifference } from "../../model/records/behaviour.ts";
import type { SurfaceReport, Witness } from "../../model/records/declarations.ts";
import type { Report } from "../../model/report.ts";
import type { FileTree } from "../../support/files.ts";
import { indent, linesOf, shellCommand } from "../../support/text.ts";

function commandsFor({ package: name, specs, companions }: SurfaceReport, witness: Witness, file: string): string[][] {
  const setting = [
    ...["--lane", "types", "--flags", witness.flags],
    ...witness.set.flatMap((each) => ["--set", each]),
    ...[`typescript@${witness.typescript}`, ...companions].flatMap((each) => ["--with", each]),
  ];
  const [good = "", bad = ""] = [specs.base, specs.head].map((spec) => spec.slice(name.length + 1));
  const arePublished = semver.valid(good) && semver.valid(bad);
  return [
    ["repro", "export", file, "--with", specs.head, ...setting],
    ...(arePublished ? [["bisect", file, "--package", name, "--good", good, "--bad", bad, ...setting]] : []),
  ];
}

/** A vitest file that expects what the base did. */
function testOf({ name, modules, program, step, base, loader }: BehaviourDifference): string {
  const imports = Object.entries(modules).map(([local, specifier]) =>
    loader === "require" && !specifier.startsWith(".")
      ? `const ${local} = createRequire(import.meta.url)(${JSON.stringify(specifier)});`
      : `import * as ${local} from ${JSON.stringify(specifier)};`,
  );
  return [
    ...(loader === "require" ? ['import { createRequire } from "node:module";'] : []),
    'import { expect, test } from "vitest";',
    'import { observe } from "./observe.js";',
    ...imports,
    `\ntest(${JSON.stringify(name)}, async () => {`,
    "  const steps = await observe(async ({ see, clock, opaque }) => {",
    indent(program, "    "),
    "  });",
    `  expect(steps[${step}].outcome).toBe(${JSON.stringify(base.outcome)});`,
    "});\n",
  ].join("\n");
}

export function witnessFiles(
  { command, comparison, releases = [] }: Report,
  folder: string,
  suiteRoot?: string,
): FileTree {
  const files: FileTree = {};
  /** The report may be anyone's, so nothing in it may choose a folder or leave its comment. */
  function add(
    title: string,
    ending: string,
    heading: string,
    commands: (file: string) => string[][],
    code: string,
  ): void {
    const stem = title.replace(/\W+/g, "-").replace(/^-|-$/g, "");
    const isTaken = (file: string): boolean =>
      Object.keys(files).some((each) => each.toLowerCase() === file.toLowerCase());
    let file = `${stem}.${ending}`;
    for (let number = 2; isTaken(file); number++) file = `${stem}-${number}.${ending}`;
    const lines = [heading, ...commands(`${folder}/${file}`).map((args) => `  ${shellCommand([...command, ...args])}`)];
    files[file] = `${lines
      .flatMap(linesOf)
      .map((line) => `// ${line}\n`)
      .join("")}${code}`;
  }
  for (const surface of [...(comparison?.candidate?.surfaces ?? []), ...releases]) {
    for (const { name, witness } of surface.changes) {
      if (!witness) continue;
      const heading = `${name}. This compiles with ${surface.specs.base}, and not with ${surface.specs.head}.`;
      add(
        witness.file.replace(/\.c?ts$/, ""),
        witness.file.endsWith(".cts") ? "cts" : "ts",
        heading,
        (file) => commandsFor(surface, witness, file),
        witness.code,
      );
    }
  }
  for (const { package: name, base, head, specs, differences } of comparison?.candidate?.behaviours ?? []) {
    for (const difference of differences.filter(({ kind }) => kind === "difference")) {
      const commands = (file: string): string[][] => [
        ["repro", "export", file, ...specs.flatMap((each) => ["--with", each])],
      ];
      add(
        difference.name.replace(/.*?: /, ""),
        "test.js",
        `This passes with ${name} ${base}, and not with ${head}.`,
        commands,
        testOf(difference),
      );
      Object.assign(files, programHelpers(suiteRoot));
    }
  }
  return files;
}
