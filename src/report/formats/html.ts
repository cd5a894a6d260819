import { createHash } from "node:crypto";
import path from "node:path";
import { packageRoot } from "../../../bin/lib/package-root.js";
import { readText } from "../../support/files.ts";
import type { Document } from "../document.ts";
import type { Explorer } from "../views/explorer.ts";

/** What the page's script reads. */
export type Page = Explorer &
  Pick<Document, "answer" | "tone" | "extent" | "notChecked" | "advice" | "warnings" | "body">;

/** The page's scripts are modules that share one scope once their imports are gone. */
const scripts = [
  "square.js",
  "dom.js",
  "state.js",
  "matrix.js",
  "releases.js",
  "parts.js",
  "applies.js",
  "versions.js",
  "search.js",
  "yours.js",
  "details.js",
  "main.js",
];

export function renderHtml({ answer, tone, extent, notChecked, advice, warnings, body, explorer }: Document): string {
  const asset = (name: string): string =>
    readText(path.join(packageRoot, "templates", "html", name)).replaceAll("\r\n", "\n");
  const script = scripts.map((name) => asset(name).replace(/^import [^;]*;\n|^export /gm, "")).join("\n");
  const style = asset("style.css");
  const allowed = (text: string): string => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
  const data = JSON.stringify({ ...explorer?.(), answer, tone, extent, notChecked, advice, warnings, body }).replaceAll(
    "<",
    "\\u003c",
  );
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src ${allowed(script)}; style-src ${allowed(style)}">
<title>Convex compatibility</title>
<style>${style}</style>
</head>
<body>
<noscript>${answer.replace(/[&<]/g, (character) => `&#${character.charCodeAt(0)};`)} The details need JavaScript.</noscript>
<script type="application/json" id="data">${data}</script>
<script type="module">${script}</script>
</body>
</html>
`;
}
