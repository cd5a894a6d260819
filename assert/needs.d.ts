/** What a test needs in order to run: a semver range for a package (or `typescript`), or a compiler option's value. */
export interface Needs {
  [packageOrOption: string]: string | boolean;
}

/** Options for vitest's `test` or `describe` that skip it, with the reason, on other package versions. */
export declare function needs(packages: Record<string, string>): { meta: object };
