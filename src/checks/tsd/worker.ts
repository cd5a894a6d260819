import { createRequire } from "node:module";
import path from "node:path";
import { escapePath } from "tinyglobby";
import { serve } from "../../engine/worker.ts";
import type { Diagnostic } from "../../model/report.ts";
import { relativePath } from "../../support/files.ts";

export interface TsdRequest {
  tsdDir: string;
  cwd: string;
  files: string[];
}

interface TsdDiagnostic {
  fileName: string;
  message: string;
  line?: number;
  column?: number;
}

type Tsd = (options: { cwd: string; testFiles: string[] }) => Promise<TsdDiagnostic[]>;

serve(async ({ tsdDir, cwd, files }: TsdRequest): Promise<Diagnostic[]> => {
  const tsd: Tsd = createRequire(path.join(tsdDir, "package.json"))("tsd").default;
  const patterns = files.map((file) => escapePath(relativePath(cwd, file)));
  return (await tsd({ cwd, testFiles: patterns })).map(({ fileName, message, line = 1, column = 0 }) => ({
    code: "tsd",
    file: path.resolve(cwd, fileName),
    line,
    column: column + 1,
    message,
  }));
});
