import { readFileSync } from "node:fs";
import path from "node:path";
import { packageRoot } from "../../bin/lib/dependencies.js";
import { listFiles } from "../support/files.ts";
import { hashBytes, hashData } from "../support/hash.ts";

let digest: string | undefined;

/** Covers the code that makes stored data, so that another version of the harness never reuses it. */
export function harnessDigest(): string {
  if (digest) return digest;
  const code = ["config", "workspace", "codegen", "lanes", "support"].map((name) =>
    path.join(import.meta.dirname, "..", name),
  );
  const files = [...code, path.join(packageRoot, "assert")].flatMap((folder) =>
    listFiles(folder).map((file) => path.join(folder, file)),
  );
  digest = hashData([...files, path.join(packageRoot, "package.json")].map((file) => hashBytes(readFileSync(file))));
  return digest;
}
