import path from "node:path";
import { packageRoot } from "../../../bin/lib/package-root.js";
import { type Fixture, sharedFolder } from "../../suite/fixtures.ts";
import { type FileTree, formatJson, listFiles, readTree } from "../../support/files.ts";

export function templateFiles(): FileTree {
  const folder = path.join(packageRoot, "templates", "repro");
  return readTree(folder, listFiles(folder));
}

/** A fixture of the suite as a repro folder: its project at the top, and its tests one level down. */
export function filesFromFixture({ name, files, projectDir, packages, pins, generate, variables }: Fixture): FileTree {
  const prefix = projectDir === "." ? "" : `${projectDir}/`;
  const moved = Object.entries(files).map(([file, text]) => {
    const testFolder = ["type-tests", "runtime-tests"].find((folder) => file.startsWith(`${folder}/`));
    if (!testFolder) return [file.slice(prefix.length), text];
    return [
      file.replace(`/${name}/`, "/"),
      text.replaceAll(`../../${prefix}`, "../").replaceAll(`"../${sharedFolder}/`, `"./${sharedFolder}/`),
    ];
  });
  return { ...Object.fromEntries(moved), "fixture.json": formatJson({ packages, pins, generate, variables }) };
}
