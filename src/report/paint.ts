import { styleText } from "node:util";
import { printable } from "../support/text.ts";

export type Style = Parameters<typeof styleText>[0];
export type Paint = (style: Style, text: string) => string;

/** Painting with `reset` only makes the text printable. */
export function painter(color: boolean): Paint {
  return (style, text) =>
    color && style !== "reset" ? styleText(style, printable(text), { validateStream: false }) : printable(text);
}
