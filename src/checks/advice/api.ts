// What differs between the declarations of two installs of a package. No witness is sought: the project is the test.
import ts from "typescript";
import type { Both } from "../declarations/both.ts";
import { listChanges } from "../declarations/changes.ts";
import { describeChange } from "../declarations/describe.ts";
import { pathsAround } from "../declarations/reach.ts";
import type { Surface } from "../declarations/read.ts";
import { mainReader } from "../declarations/readers.ts";
import { packageOf } from "../declarations/side.ts";
import { comparedIn, openView, plainOptions } from "../declarations/views.ts";

export interface ApiChange {
  path: string;
  summary: string;
  isHarmless: boolean;
  /** The head has an `any` here that the base lacks. */
  gainsAny: boolean;
}

export interface Api {
  changes: ApiChange[];
  /** The paths that only the head marks `@deprecated`. */
  deprecated: string[];
}

/** The paragraph after the tag, which by custom names the replacement. Undefined if there is no tag. */
export function deprecationOf(node: ts.Node): string | undefined {
  const holder = ts.isVariableDeclaration(node) ? node.parent.parent : node;
  const comments = holder.getSourceFile().text.slice(holder.pos, holder.getStart());
  const text = /@deprecated\b(.*?)(?:\*\/|\n\s*\*\s*[@\r\n])/s.exec(comments)?.[1];
  return text
    ?.replace(/\s*\n\s*\*?\s*/g, " ")
    .replace(/\{@link ([^}]*)\}/g, "`$1`")
    .replace(/^[\s:-]+|\s+$/g, "");
}

function deprecatedIn({ program, name }: Surface): Set<string> {
  const paths = new Set<string>();
  function visit(node: ts.Node): void {
    if (Object(node).name && deprecationOf(node) !== undefined) paths.add(pathsAround(node).at(-1) ?? "");
    node.forEachChild(visit);
  }
  for (const file of program.getSourceFiles())
    if (file.text.includes("@deprecated") && packageOf(program, file)?.name === name) visit(file);
  return paths;
}

/** `dirs` each hold a node_modules with the package. */
export function compareApi(name: string, dirs: Both<string>): Api {
  const surfaces = openView(comparedIn(name, dirs), mainReader, plainOptions).read();
  const anysIn = (text: string | null): number => text?.match(/\bany\b/g)?.length ?? 0;
  const changes = listChanges(surfaces)
    .filter(({ isRewording }) => !isRewording)
    .map((change) => describeChange(change, surfaces))
    .map(({ path, summary, state, base, head }) => ({
      path,
      summary,
      isHarmless: state === "compatible",
      gainsAny: base !== null && anysIn(head) > anysIn(base),
    }));
  return { changes, deprecated: [...deprecatedIn(surfaces.head).difference(deprecatedIn(surfaces.base))] };
}
