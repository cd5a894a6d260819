// Reads one published package's own code beside an install of the package that it depends on.
import path from "node:path";
import * as tar from "tar";
import ts from "typescript";
import { serve } from "../../engine/worker.ts";
import { unique } from "../../support/collections.ts";
import { listFiles, relativePath, toPosix } from "../../support/files.ts";
import { programOf, usesIn } from "./uses.ts";

export interface UsesRequest {
  tarball: string;
  /** An empty folder from which the package can be imported. */
  folder: string;
  name: string;
  /** `errors` are its compiler's errors, each as "FILE:LINE CODE MESSAGE". */
  wants: "uses" | "errors";
}

serve(({ tarball, folder, name, wants }: UsesRequest): string[] => {
  tar.extract({
    file: tarball,
    cwd: folder,
    strip: 1,
    sync: true,
    filter: (file) => /\.([cm]?[jt]sx?|json)$/.test(file),
  });
  const code = listFiles(folder).filter((file) => /\.[cm]?[jt]sx?$/.test(file) && !/\.(test|spec)\./.test(file));
  const sources = code.filter((file) => /(?<!\.d)\.[cm]?tsx?$/.test(file));
  const own = (sources.length > 0 ? sources : code).map((file) => toPosix(path.join(folder, file)));
  const roots = own.filter((file) => new RegExp(`["']${name}["'/]|_generated/`).test(ts.sys.readFile(file) ?? ""));
  const program = programOf(roots);
  const files = roots.flatMap((file) => program.getSourceFile(file) ?? []);
  if (wants === "uses") return unique(files.flatMap((file) => usesIn(file, program.getTypeChecker(), name)));
  return files.flatMap((file) =>
    program.getSemanticDiagnostics(file).map(({ start = 0, code, messageText }) => {
      const place = `${relativePath(folder, file.fileName)}:${file.getLineAndCharacterOfPosition(start).line + 1}`;
      return `${place} TS${code} ${ts.flattenDiagnosticMessageText(messageText, "\n").replace(/import\("[^"]*"\)\./g, "")}`;
    }),
  );
});
