// Each witness as a file that `check`, `bisect` and `repro export` take.
import semver from "semver";
import type { Report } from "../json-report/format.ts";
import type { SurfaceReport, Witness } from "../json-report/surface.ts";
import type { FileTree } from "../support/files.ts";
import { linesOf, shellCommand } from "../support/text.ts";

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

export function witnessFiles({ command, comparison, releases = [] }: Report, folder: string): FileTree {
  const files: FileTree = {};
  for (const surface of [...(comparison?.candidate?.surfaces ?? []), ...releases]) {
    for (const { name, witness } of surface.changes) {
      if (!witness) continue;
      // The report may be anyone's, and names a file to write.
      const [stem, ending] = [
        witness.file.replace(/\.c?ts$/, "").replace(/\W+/g, "-"),
        witness.file.endsWith(".cts") ? "cts" : "ts",
      ];
      const isTaken = (file: string): boolean =>
        Object.keys(files).some((each) => each.toLowerCase() === file.toLowerCase());
      let file = `${stem}.${ending}`;
      for (let number = 2; isTaken(file); number++) file = `${stem}-${number}.${ending}`;
      const heading = [
        `${name}. This compiles with ${surface.specs.base}, and not with ${surface.specs.head}.`,
        ...commandsFor(surface, witness, `${folder}/${file}`).map((args) => `  ${shellCommand([...command, ...args])}`),
      ];
      files[file] = `${heading
        .flatMap(linesOf)
        .map((line) => `// ${line}\n`)
        .join("")}${witness.code}`;
    }
  }
  return files;
}
