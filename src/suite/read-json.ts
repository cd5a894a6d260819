import {
  findNodeAtLocation,
  getNodeValue,
  type Node,
  type ParseError,
  parseTree,
  printParseErrorCode,
} from "jsonc-parser";
import type { z } from "zod";
import { UsageError } from "../support/errors.ts";
import { displayPath, readText } from "../support/files.ts";
import { suggest } from "../support/suggest.ts";
import { linesOf } from "../support/text.ts";

type JsonPath = PropertyKey[];

export interface JsonFile<T> {
  value: T;
  /** `file:line:column` of the value at a path, or of the nearest enclosing one. */
  locate(...path: JsonPath): string;
}

/**
 * Reads JSON with comments and trailing commas, and validates it. Every error has a location. A file that `isForeign`
 * is another tool's, and may have what those tools let pass: a repeated key, or bytes that are not UTF-8.
 */
export function readJson<T>(file: string, schema: z.ZodType<T>, isForeign = false): JsonFile<T> {
  const text = readText(file, { isLenient: isForeign });
  const at = (offset: number): string => {
    const lines = linesOf(text.slice(0, offset));
    return `${displayPath(file)}:${lines.length}:${(lines.at(-1) ?? "").length + 1}`;
  };
  const syntaxErrors: ParseError[] = [];
  const root = parseTree(text, syntaxErrors, { allowTrailingComma: true });
  const [syntaxError] = syntaxErrors;
  if (syntaxError || !root) {
    const problem = syntaxError ? printParseErrorCode(syntaxError.error) : "ValueExpected";
    const words = problem.replace(/(?<=.)[A-Z]/g, " $&").toLowerCase();
    throw new UsageError(`${at(syntaxError?.offset ?? 0)}: invalid JSON: ${words}.`);
  }
  const repeated = isForeign ? undefined : findRepeatedKey(root);
  if (repeated) throw new UsageError(`${at(repeated.offset)}: the key "${repeated.value}" appears twice. Keep one.`);

  const locate = (...path: JsonPath): string => {
    const node = findNodeAtLocation(root, path as string[]);
    if (!node) return locate(...path.slice(0, -1));
    return at(node.parent?.type === "property" ? node.parent.offset : node.offset);
  };
  const result = schema.safeParse(getNodeValue(root), { error: describeIssue });
  if (result.success) return { value: result.data, locate };
  const problems = result.error.issues.map((issue) => {
    const path = issue.code === "unrecognized_keys" ? [...issue.path, ...issue.keys.slice(0, 1)] : issue.path;
    return `${locate(...path)}: ${issue.path.length > 0 ? `${issue.path.join(".")}: ` : ""}${issue.message}`;
  });
  throw new UsageError(problems.join("\n"));
}

function describeIssue(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === "invalid_type" && issue.input === undefined) return "this key is required.";
  if (issue.code === "invalid_key") return issue.issues[0]?.message;
  if (issue.code !== "unrecognized_keys") return undefined;
  const known = Object.keys((issue.inst as z.ZodObject).shape);
  return issue.keys.map((key) => `unknown key "${key}". ${suggest(key, known)}`).join(" ");
}

/** The second of two equal keys would silently discard the first. */
function findRepeatedKey(node: Node): Node | undefined {
  const seen = new Set<string>();
  for (const child of node.children ?? []) {
    const key = node.type === "object" ? child.children?.[0] : undefined;
    if (key && seen.has(key.value)) return key;
    if (key) seen.add(key.value);
    const inner = findRepeatedKey(child);
    if (inner) return inner;
  }
  return undefined;
}
