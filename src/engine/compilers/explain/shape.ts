/** A fully resolved type as plain data. Fields and union members are sorted, so their order is no difference. */
export type Shape =
  | { kind: "leaf"; text: string }
  | { kind: "union"; members: Shape[] }
  | { kind: "array"; element: Shape; readonly: boolean }
  | { kind: "tuple"; elements: Field[]; readonly: boolean }
  | { kind: "object"; fields: Field[] }
  | { kind: "generic"; name: string; args: Shape[] };

export interface Field {
  /** As it would be written: `name`, `"two words"` or `[key: string]`. In a tuple, its position or `...`. */
  name: string;
  optional: boolean;
  readonly: boolean;
  type: Shape;
}

export function leaf(text: string): Shape {
  return { kind: "leaf", text };
}

export function membersOf(shape: Shape): Shape[] {
  return shape.kind === "union" ? shape.members : [shape];
}

export function unionOf(shapes: Shape[]): Shape {
  const byText = new Map(shapes.flatMap(membersOf).map((shape) => [printShape(shape), shape]));
  if (byText.has("true") && byText.has("false")) {
    byText.delete("true");
    byText.delete("false");
    byText.set("boolean", leaf("boolean"));
  }
  const rank = (text: string): number => ["null", "undefined"].indexOf(text);
  const members = [...byText].sort(([a], [b]) => rank(a) - rank(b) || (a < b ? -1 : 1)).map(([, shape]) => shape);
  return members.length > 1 ? { kind: "union", members } : (members[0] ?? leaf("never"));
}

export function printField(field: Field, print: (shape: Shape) => string = printShape): string {
  return `${field.readonly ? "readonly " : ""}${field.name}${field.optional ? "?" : ""}: ${print(field.type)}`;
}

function printWith(shape: Shape, print: (shape: Shape) => string, list: (items: string[]) => string): string {
  const grouped = (inner: Shape): string => {
    const text = print(inner);
    const bindsLoosely = inner.kind === "union" || /^(readonly |[(<])/.test(text);
    return bindsLoosely || (inner.kind === "leaf" && text.includes(" & ")) ? `(${text})` : text;
  };
  switch (shape.kind) {
    case "leaf":
      return shape.text;
    case "union":
      return shape.members.map(print).join(" | ");
    case "array":
      return `${shape.readonly ? "readonly " : ""}${grouped(shape.element)}[]`;
    case "tuple": {
      const element = ({ name, optional, type }: Field): string =>
        name === "..." ? `...${grouped(type)}[]` : optional ? `${grouped(type)}?` : print(type);
      return `${shape.readonly ? "readonly " : ""}[${shape.elements.map(element).join(", ")}]`;
    }
    case "generic":
      return `${shape.name}<${shape.args.map(print).join(", ")}>`;
    case "object":
      return shape.fields.length === 0 ? "{}" : list(shape.fields.map((field) => printField(field, print)));
  }
}

const printed = new WeakMap<Shape, string>();

/** On one line. Equal types print the same. */
export function printShape(shape: Shape): string {
  const text = printed.get(shape) ?? printWith(shape, printShape, (fields) => `{ ${fields.join("; ")} }`);
  printed.set(shape, text);
  return text;
}

const lineWidth = 90;

/** With a line for each field of an object that is too long for one. */
export function prettyShape(shape: Shape): string {
  if (printShape(shape).length <= lineWidth) return printShape(shape);
  return printWith(shape, prettyShape, (fields) => `{\n${fields.join(";\n").replace(/^/gm, "  ")};\n}`);
}
