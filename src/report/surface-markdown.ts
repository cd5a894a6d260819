import { codeBlock, folded, inline } from "./markdown-text.ts";
import { type Changelog, type Entry, unnameableTitle } from "./surface.ts";

const maxCodeLength = 4_000;
const code = (text: string): string => `<code>${inline(text)}</code>`;

/** Text between backticks is code. */
const prose = (text: string): string =>
  text
    .split("`")
    .map((part, index) => (index % 2 === 1 ? code(part) : inline(part)))
    .join("");

function entryBlock({ names, sentences, difference, witness }: Entry): string {
  const body = [
    difference && codeBlock(difference.slice(0, maxCodeLength), "diff"),
    ...(witness
      ? [`${inline(witness.heading)}:`, codeBlock(witness.code.slice(0, maxCodeLength), "ts"), codeBlock(witness.error)]
      : []),
  ];
  return folded(`${names.map(code).join(", ")}. ${prose(sentences.join(" "))}`, body.filter(Boolean).join("\n\n"));
}

/** Blocks that each stand alone, so that any can be left out for room. */
export function changelogBlocks({
  title,
  tally,
  breaking,
  unproven,
  compatible,
  unnameable,
  errors,
}: Changelog): string[] {
  const section = (heading: string, blocks: string[]): string[] =>
    blocks.length > 0 ? [`#### ${heading}`, ...blocks] : [];
  const list = (items: string[]): string[] => (items.length > 0 ? [items.map((item) => `- ${item}`).join("\n")] : []);
  return [
    `### ${inline(`${title}: ${tally}`)}`,
    ...section("Not checked", list(errors.map(inline))),
    ...section("Breaking", breaking.map(entryBlock)),
    ...section("Unproven", unproven.map(entryBlock)),
    ...section(
      "Compatible",
      list(compatible.map(({ reason, names }) => `${names.map(code).join(", ")}: ${prose(reason)}.`)),
    ),
    ...section(
      unnameableTitle,
      list(unnameable.map(({ type, paths }) => `${code(type)}, in ${paths.map(code).join(", ")}.`)),
    ),
  ];
}
