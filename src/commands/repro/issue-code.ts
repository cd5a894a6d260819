// The code that an issue shows: only what leads to the failure, and nothing that imports convex-compat.
import path from "node:path";
import { fileOfModule } from "../../checks/app/places.ts";
import { mapValues } from "../../support/collections.ts";
import type { FileTree } from "../../support/files.ts";
import { escapeRegExp } from "../../support/text.ts";

/** The failing files, what they import, and what they reach through `_generated`. All of them if none fails itself. */
export function filesThatMatter(code: FileTree, failing: string[], functions: string | undefined): FileTree {
  const texts = new Map(Object.entries(code));
  const modules = [...texts.keys()].filter((file) => functions && file.startsWith(`${functions}/`));
  const kept = new Set(failing.filter((file) => texts.has(file)));
  if (kept.size === 0) return code;
  for (const file of kept) {
    const text = code[file] ?? "";
    for (const [, specifier = ""] of text.matchAll(/["'](\.\.?\/[^"'*]*)["']/g)) {
      const imported = fileOfModule(
        texts,
        specifier.includes("_generated/") ? `${functions}/schema` : path.posix.join(file, "..", specifier),
      );
      if (imported) kept.add(imported);
    }
    for (const module of modules) {
      const name = module.slice(`${functions}/`.length).replace(/\.\w+$/, "");
      const isNamed = new RegExp(
        `\\b(api|internal)\\.${escapeRegExp(name.replaceAll("/", "."))}\\b|["']${escapeRegExp(name)}:`,
      ).test(text);
      // `api` as a whole, or an alias, may lead to any module.
      if (isNamed || /typeof (api|internal)\b(?!\.)|from ["'][@~#]\//.test(text)) kept.add(module);
    }
  }
  return Object.fromEntries([...texts].filter(([file]) => kept.has(file) || file.endsWith(".d.ts")));
}

const standIns: Record<string, string> = {
  test: "declare function test(name: string, ...body: unknown[]): void;",
  describe: "declare function describe(name: string, ...body: unknown[]): void;",
  fileNeeds: "declare function fileNeeds(needs: unknown): void;",
  expectExact: [
    "type Identical<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? unknown : never;",
    "declare function expectExact<A>(actual?: A): { toBe<B>(this: Identical<A, B>): void };",
  ].join("\n"),
};

/** The stand-ins go last, so that every line keeps its number. */
export function withoutOurImports(code: FileTree): FileTree {
  return mapValues(code, (text) => {
    const [whole, list = ""] = /import \{([^}]*)\} from ["']convex-compat\/assert["'];?/.exec(text) ?? [];
    if (!whole) return text;
    const names = list.split(",").map((name) => name.trim());
    const stock = names.includes("expectTypeOf") ? 'import { expectTypeOf } from "expect-type";' : "export {};";
    const declared = names.flatMap((name) => (Object.hasOwn(standIns, name) ? standIns[name] : []));
    return `${[text.replace(whole, stock + whole.replace(/[^\n]/g, "")).trimEnd(), declared.join("\n")].filter(Boolean).join("\n\n")}\n`;
  });
}
