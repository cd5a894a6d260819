// Edits of convex's declarations that only one compiler or one flag set notices. Random ones seldom are such.

export interface Edit {
  title: string;
  /** From the package's folder. */
  file: string;
  apply(text: string): string;
}

const replacing = (title: string, module: string, from: string | RegExp, to: string): Edit => ({
  title,
  file: `dist/${module}.d.ts`,
  apply: (text) => text.replace(from, to),
});
const adding = (title: string, module: string, line: string): Edit =>
  replacing(title, module, /^export /m, `${line}\n$&`);

export const narrowEdits: Edit[] = [
  replacing(
    "exact: an optional field may hold undefined",
    "esm-types/values/validator",
    "]?: Exclude<Infer<Fields[Property]>, undefined>;",
    "]?: Infer<Fields[Property]>;",
  ),
  replacing(
    "TypeScript 5.0: NoInfer",
    "esm-types/react/ConvexAuthState",
    /isLoading: boolean/g,
    "isLoading: NoInfer<boolean>",
  ),
  adding(
    "lib-check on TypeScript 5.0: a generic Uint8Array",
    "esm-types/nextjs/index",
    "type Bytes = Uint8Array<ArrayBuffer>;",
  ),
  adding("lib-check: a name that nothing declares", "esm-types/browser/http_client", "type Unused = Undeclared;"),
  replacing(
    "nodenext: an import without its ending",
    "esm-types/nextjs/index",
    '"../react/index.js"',
    '"../react/index"',
  ),
  replacing(
    "commonjs: a field is lost in that build alone",
    "cjs-types/react/ConvexAuthState",
    /isAuthenticated: boolean;/g,
    "",
  ),
];
