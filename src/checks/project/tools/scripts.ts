// Reads the commands in a member's scripts. The scripts themselves are never run.
import { parse } from "shell-quote";
import type { Member } from "../../../engine/project/layout.ts";
import { matchesWildcard } from "../../../support/text.ts";

/** The words of each command. */
function commandsIn(script: string): string[][] {
  const commands: string[][] = [[]];
  // It refuses `${` without a name, and so would a shell.
  for (const part of parse(String(script).replaceAll("${", "$"), () => "")) {
    if (typeof part === "string" || "pattern" in part)
      commands.at(-1)?.push(typeof part === "string" ? part : part.pattern);
    else commands.push([]);
  }
  return commands;
}

export const scriptCommands = ({ manifest }: Member): string[][] =>
  Object.values(manifest.scripts ?? {}).flatMap(commandsIn);

const startsScripts = /^(npm|pnpm|yarn|bun|run-[sp]|npm-run-all|concurrently)$/;

/** The commands that `npm test` runs, through any other scripts. */
export function testScript({ manifest: { scripts = {} } }: Member): string[][] {
  const names = new Set(["test"]);
  const found: string[][] = [];
  for (const name of names) {
    for (const words of commandsIn(scripts[name] ?? "")) {
      found.push(words);
      const start = words.findIndex((word) => startsScripts.test(word));
      for (const word of start < 0 ? [] : words.slice(start + 1)) {
        const pattern = word.replace(/^npm:/, "");
        for (const each of Object.keys(scripts)) if (matchesWildcard(pattern, each)) names.add(each);
      }
    }
  }
  return found;
}

/** How the project runs its tests with a runner: as `npm test` does, or else as its first script for tests that need no browser or server. */
export function commandsFor(member: Member, startsRunner: (words: string[]) => boolean): string[][] {
  const own = testScript(member).filter(startsRunner);
  const others = Object.entries(member.manifest.scripts ?? {}).flatMap(([name, script]) =>
    /e2e|integration|live|smoke|browser/i.test(name) ? [] : commandsIn(script).filter(startsRunner),
  );
  return own.length > 0 ? own : others.slice(0, 1);
}

/** The options of a command that match, each with its value. */
export function optionsIn(words: string[], withValue: RegExp, alone?: RegExp): string[] {
  return words.flatMap((word, index) => {
    if (withValue.test(word)) return [word, words[index + 1] ?? ""];
    return withValue.test(word.replace(/=.*/, "")) || alone?.test(word) ? word : [];
  });
}

const takesNoValue =
  /^[^-]|=|^--(test|run|ci|watch|coverage|verbose|silent|runInBand|passWithNoTests|experimental-.*)$/;

/** The files and filters that follow the word at `start`. What follows an unknown option is taken for its value. */
export const filtersIn = (words: string[], start: number): string[] =>
  words.filter((word, index) => index > start && !word.startsWith("-") && takesNoValue.test(words[index - 1] ?? ""));

/** What a command sets before it starts its program. */
export function variablesIn(words: string[]): Record<string, string> {
  const end = words.findIndex((word) => !/^\w+=|^(cross-)?env$/.test(word));
  return Object.fromEntries(
    words.slice(0, Math.max(0, end)).flatMap((word) => (word.includes("=") ? [word.split(/=(.*)/s)] : [])),
  );
}
