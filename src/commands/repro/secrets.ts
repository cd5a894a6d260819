// A repro is meant for a public issue, so nothing that looks like a credential may enter it.
import path from "node:path";
import type { FileTree } from "../../support/files.ts";

const placeholder = "REDACTED";

const credentialPatterns = [
  /-----BEGIN [A-Z ]*PRIVATE KEY-----[\s\S]*?-----END [A-Z ]*PRIVATE KEY-----/g,
  // Convex deploy keys.
  /\b(prod|dev|preview|project):[\w:-]+\|[\w=+/-]{16,}/g,
  /\beyJ[\w-]{10,}\.eyJ[\w-]{10,}\.[\w-]{10,}/g,
  /\b([sr]k_(live|test)_|whsec_|sk-|gh[pousr]_|github_pat_|npm_|xox[abprs]-|AIza)[\w-]{16,}/g,
  /\bAKIA[0-9A-Z]{16}\b/g,
  // The password in a URL.
  /(?<=\w:\/\/[^\s/:@"'`]+:)[^\s/@"'`$]+(?=@)/g,
  // A long literal assigned to a telling name.
  /(?<=(secret|password|token|api_?key|private_?key|deploy_?key)["']?\s*[:=]\s*["'`])[\w+/=|:.-]{16,}(?=["'`])/gi,
];

export function withoutCredentials(text: string): string {
  return credentialPatterns.reduce((cleaned, pattern) => cleaned.replace(pattern, placeholder), text);
}

function isCredentialStore(file: string): boolean {
  return /secret|credential|service.?account|keyfile/i.test(path.posix.basename(file)) && file.endsWith(".json");
}

/** `changed` names the files that were left out or edited. */
export function redactFiles(files: FileTree): { files: FileTree; changed: string[] } {
  const kept: FileTree = {};
  for (const [file, text] of Object.entries(files)) {
    if (file.split("/").some((name) => name.startsWith(".env"))) continue;
    // Its keys stay, so that the types of the code that imports it stay too.
    kept[file] = isCredentialStore(file)
      ? text.replace(/"(?:[^"\\]|\\.)*"(\s*:)?/g, (token, colon) => (colon ? token : `"${placeholder}"`))
      : withoutCredentials(text);
  }
  return { files: kept, changed: Object.keys(files).filter((file) => kept[file] !== files[file]) };
}
