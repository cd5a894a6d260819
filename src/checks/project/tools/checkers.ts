// The programs that check the types of one tsconfig: tsc, or a framework's own in its place.
import path from "node:path";
import { parseListedFiles, parseTscOutput } from "../../../engine/compilers/tsc-output.ts";
import type { Member } from "../../../engine/project/layout.ts";
import type { Diagnostic } from "../../../model/report.ts";
import { isInside } from "../../../support/paths.ts";
import { linesOf } from "../../../support/text.ts";
import { parseTsconfig } from "../tsconfigs.ts";
import type { UpgradedCopy } from "../upgraded-copy.ts";
import { commandIn } from "./run-tool.ts";

export interface Checker {
  name: string;
  /** `output` are tsc's options for what it writes. */
  command(tsconfig: string, output: string[]): string[];
  /** Undefined if it did not get to its end. */
  read(stdout: string, cwd: string): { diagnostics: Diagnostic[]; files: string[] } | undefined;
  /** Like an error in the options, one of syntax keeps it from checking any types. */
  stopsAtSyntax: boolean;
}

export const isFrameworkFile = (file: string): boolean => /\.(vue|svelte|astro)$/.test(file);

export function tscChecker(name: string, start: string[]): Checker {
  return {
    name,
    command: (tsconfig, output) => [...start, "-p", tsconfig, "--pretty", "false", "--listFiles", ...output],
    read: (stdout, cwd) => ({ diagnostics: parseTscOutput(stdout, cwd), files: parseListedFiles(stdout) }),
    stopsAtSyntax: true,
  };
}

function svelteChecker(start: string[], files: string[]): Checker {
  return {
    name: "svelte-check",
    command: (tsconfig) => [...start, "--tsconfig", tsconfig, "--output", "machine-verbose", "--threshold", "error"],
    read(stdout, cwd) {
      const [, amount] = /^\d+ COMPLETED (\d+) FILES/m.exec(stdout) ?? [];
      if (!amount) return undefined;
      const found = (stdout.match(/(?<=^\d+ )\{.*/gm) ?? []).map((line) => JSON.parse(line));
      const diagnostics = found
        .filter(({ type }) => type === "ERROR")
        .map(({ filename, start, code = "svelte", message }) => ({
          code: typeof code === "number" ? `TS${code}` : code,
          file: path.resolve(cwd, filename),
          line: start.line + 1,
          column: start.character + 1,
          message,
        }));
      return { diagnostics, files: amount === "0" ? [] : files };
    },
    stopsAtSyntax: false,
  };
}

function astroChecker(start: string[], files: string[]): Checker {
  return {
    name: "astro check",
    command: (tsconfig) => [...start, "--tsconfig", tsconfig, "--minimumSeverity", "error"],
    read(stdout, cwd) {
      const diagnostics: Diagnostic[] = [];
      // An empty line parts a message from the source that it quotes.
      let open: Diagnostic | undefined;
      for (const text of linesOf(stdout)) {
        const [, file, line = 1, column = 1, source = "astro", number = "", message = ""] =
          /^(\S.*?):(\d+):(\d+) - error(?: (\w+)(?:\((\w+)\))?)?: (.*)$/.exec(text) ?? [];
        if (file) {
          const code = source.toUpperCase() + number;
          open = { code, file: path.resolve(cwd, file), line: +line, column: +column, message };
          diagnostics.push(open);
        } else if (open && text.startsWith(" ")) open.message += `\n${text}`;
        else open = undefined;
      }
      if (Number(/^- (\d+) errors?/m.exec(stdout)?.[1]) !== diagnostics.length) return undefined;
      return { diagnostics, files: /^Result \(0 files/m.test(stdout) ? [] : files };
    },
    stopsAtSyntax: false,
  };
}

/** Undefined where tsc serves, or the project has nothing better. */
export function frameworkChecker(target: UpgradedCopy, member: Member, tsconfig: string): Checker | undefined {
  if (member.functionsDir && isInside(target.copy.placeOf(member.functionsDir), tsconfig)) return undefined;
  const astro = commandIn(target, member, "@astrojs/check", "astro-check");
  const svelte = commandIn(target, member, "svelte-check");
  const listed = astro || svelte ? parseTsconfig(tsconfig, [astro ? ".astro" : ".svelte"]).fileNames : [];
  const files = listed.map((file) => path.resolve(file));
  if (astro && files.some(isFrameworkFile)) return astroChecker(astro, files);
  if (svelte && files.some(isFrameworkFile)) return svelteChecker(svelte, files);
  const vue = commandIn(target, member, "vue-tsc");
  const hasVue = target.project.sources.files.some((file) => file.endsWith(".vue") && isInside(member.dir, file));
  return vue && hasVue ? tscChecker("vue-tsc", vue) : undefined;
}
