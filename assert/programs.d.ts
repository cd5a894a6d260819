import type { Arbitrary } from "fast-check";

/** Generated JavaScript, as text. */
export type Code = Arbitrary<string>;

/** Programs of one kind, for one package. A file of behaviour-tests/ has a list of these as its default export. */
export interface ProgramGroup {
  name: string;
  package: string;
  /** By the name that programs use. A relative one is a file of behaviour-tests/support/. */
  modules: Record<string, string>;
  /** The files that its programs run in other processes, below node_modules. `*` stands for any text. */
  spawns?: string[];
  /** Statements that every program starts with, each on one line. Only those that a program uses are shown. */
  setup?: string[];
  /** A first step, for the others to work on. */
  opening?: Code;
  /** A last step, which brings out what the others left behind unseen. */
  closing?: Code;
  /** Each kind of step, by its label. A difference is named by that. */
  steps: Record<string, string | Code>;
  /** How many steps a program may have. With one, steps are independent. */
  length: number;
  /** How many programs, for each of `--runs`. */
  weight: number;
}

/** A template whose holes are generated. */
export function code(strings: TemplateStringsArray, ...holes: Code[]): Code;
export function pick(...choices: (string | Code)[]): Code;
export function several(item: Code, maxLength?: number, separator?: string, minLength?: number): Code;
/** An object literal with distinct keys. */
export function fields(key: Code, value: Code, maxLength?: number): Code;
/** An object with any of these properties. */
export function options(...properties: (string | Code)[]): Code;
/** A call with these arguments, or with one of them undefined. */
export function lacking(callee: string, ...given: string[]): Code;
/** One observation. */
export function see(label: string, expression: string | Code): Code;
