// Edits of convex's declarations that only one compiler or one flag set notices. Random ones seldom are such.

export interface NarrowEdit {
  title: string;
  /** From the package's folder. */
  file: string;
  from: string | RegExp;
  to: string;
}

const esm = (module: string): string => `dist/esm-types/${module}.d.ts`;
const adding = (title: string, module: string, line: string): NarrowEdit => ({
  title,
  file: esm(module),
  from: /^export /m,
  to: `${line}\nexport `,
});

export const narrowEdits: NarrowEdit[] = [
  {
    title: "exact: an optional field may hold undefined",
    file: esm("values/validator"),
    from: "]?: Exclude<Infer<Fields[Property]>, undefined>;",
    to: "]?: Infer<Fields[Property]>;",
  },
  {
    title: "TypeScript 5.0: NoInfer in the result of useQuery",
    file: esm("react/client"),
    from: "OptionalRestArgsOrSkip<Query>): FunctionReturnType<Query>",
    to: "OptionalRestArgsOrSkip<Query>): NoInfer<FunctionReturnType<Query>>",
  },
  adding("lib-check on TypeScript 5.0: a generic Uint8Array", "nextjs/index", "type Bytes = Uint8Array<ArrayBuffer>;"),
  adding("lib-check: a name that nothing declares", "browser/http_client", "type Unused = Undeclared;"),
  {
    title: "nodenext: an import without its ending",
    file: esm("nextjs/index"),
    from: '"../react/index.js"',
    to: '"../react/index"',
  },
  {
    title: "commonjs: a field is lost in that build alone",
    file: "dist/cjs-types/react/ConvexAuthState.d.ts",
    from: /isAuthenticated: boolean;/g,
    to: "",
  },
  {
    title: "declaration: a type that users infer is no longer exported",
    file: esm("server/index"),
    from: "export type { BetterOmit, Expand }",
    to: "export type { BetterOmit }",
  },
];
