export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? "" : "s"}`;
}

export function truncated(text: string, maxLength: number): string {
  return text.length > maxLength ? `${text.slice(0, maxLength)}...` : text;
}

export function indent(text: string, prefix = "  "): string {
  return text.replace(/^(?=.)/gm, prefix);
}

/** Whether the whole text fits the pattern, in which `*` stands for any text. */
export function matchesWildcard(pattern: string, text: string): boolean {
  if (!pattern.includes("*")) return text === pattern;
  const [first = "", ...rest] = pattern.split("*");
  const last = rest.pop() ?? "";
  if (!text.startsWith(first)) return false;
  let position = first.length;
  for (const part of rest) {
    const found = text.indexOf(part, position);
    if (found < 0) return false;
    position = found + part.length;
  }
  return text.length - last.length >= position && text.endsWith(last);
}

export function escapeRegExp(text: string): string {
  return text.replace(/[.*+?^${}()|[\]\\]/g, "\\$&");
}

/** Splits where the compiler does, so that line numbers agree with its own. */
export function linesOf(text: string): string[] {
  return text.split(/\r\n|[\n\r\u2028\u2029]/);
}

export function lastLines(text: string, amount: number): string {
  return linesOf(text.trim()).slice(-amount).join("\n");
}

/** Keeps text from a test from driving the terminal, or from passing for a command in a GitHub Actions log. */
export function printable(text: string): string {
  return text
    .replace(/[^\P{Cc}\n\t]/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`)
    .replace(/(?<=^\s*)::|(?<=##)\[/gm, "\\$&");
}

/** A command line that a POSIX shell splits back into the same arguments. */
export function shellCommand(args: string[]): string {
  return args.map((arg) => (/^[\w@%+=:,./-]+$/.test(arg) ? arg : `'${arg.replaceAll("'", `'\\''`)}'`)).join(" ");
}

/** The first few of a list, and how many more there are. */
export function listed(items: string[], shown = 4): string {
  const hidden = items.length - shown;
  return hidden > 1 ? `${items.slice(0, shown).join(", ")} and ${hidden} more` : items.join(", ");
}
