// Has the compiler judge code, on one side at a time: two copies of a package are not assignable to each other.
import type ts from "typescript";
import { remember } from "../../../support/collections.ts";
import type { FileTree } from "../../../support/files.ts";
import type { Surface } from "../read.ts";
import { diagnosticsIn, errorsIn } from "../side.ts";

export interface Judge {
  errors(code: string): string[];
  /** The offset of the first error. */
  place(code: string): number;
}

/** Compiles on demand. `edits` stand in for files of the package. */
export function judgeOn({ side }: Surface, codes: string[], edits?: FileTree): Judge {
  const fileOf = (code: string): string => side.fileOf(`witness-${codes.indexOf(code)}`);
  // In a program of its own, since what one file imports may add to the globals of all.
  const programs = new Map<string, ts.Program>();
  const effectsOf = (code: string): string => /^import "[^"]*";/.exec(code)?.[0] ?? "";
  const programOf = (code: string): ts.Program =>
    remember(programs, effectsOf(code), () => {
      const alike = codes.filter((each) => effectsOf(each) === effectsOf(code));
      return side.compile(Object.fromEntries(alike.map((each) => [fileOf(each), each])), edits);
    });
  const errors = new Map<string, string[]>();
  return {
    errors: (code) => remember(errors, code, () => errorsIn(side, programOf(code), fileOf(code))),
    place: (code) => diagnosticsIn(programOf(code), fileOf(code))[0]?.start ?? 0,
  };
}
