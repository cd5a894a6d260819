// Turns a line of an export into a document. The table's generated_schema.jsonl says which of two formats it has.
import { mapValues } from "../../../support/collections.ts";
import { isRecord } from "../../../support/hash.ts";
import { untagged, type Value } from "../values/values.ts";

/** Only a line with a whole number or a tagged value needs the slower reading. */
const needsCare = /[:,[]\s*-?\d+\s*[,}\]]|"\$/;

/** `5` is an int64 and `5.0` a float64, which JSON.parse alone cannot tell apart. */
export function readUniform(line: string): Value {
  if (!needsCare.test(line)) return JSON.parse(line);
  return JSON.parse(line, (_key: string, value: unknown, context?: { source?: string }) => {
    if (isRecord(value)) return untagged(value);
    if (typeof value !== "number" || !/^(0|-?[1-9]\d*)$/.test(context?.source ?? "")) return value;
    const whole = BigInt(context?.source ?? 0);
    return BigInt.asIntN(64, whole) === whole ? whole : value;
  });
}

/** One member of the shape that a legacy export gives for its table. */
export interface Shape {
  /** Such as "int64" or "array". */
  word: string;
  /** Of an array or a record. */
  items?: Shape[];
  fields?: Map<string, Shape[]>;
}

export function parseShape(text: string): Shape[] {
  const tokens = (text.match(/"(?:[^"\\]|\\.)*"|[\w-]+|\S/g) ?? []).reverse();
  const take = (wanted: string): boolean => tokens.at(-1) === wanted && tokens.pop() !== undefined;
  function expect(wanted: string): void {
    if (!take(wanted)) throw new SyntaxError(`Expected ${wanted}.`);
  }
  function member(): Shape {
    if (take("{")) {
      const fields = new Map<string, Shape[]>();
      while (!take("}")) {
        const name = tokens.pop()?.slice(1, -1) ?? "";
        take("?");
        expect(":");
        fields.set(name, union());
        take(",");
      }
      return { word: "object", fields };
    }
    const word = tokens.pop() ?? "";
    if (!take("<")) return { word: word.startsWith('"') ? "string" : word };
    let items = union();
    while (take(",")) items = union();
    expect(">");
    return word === "id" ? { word } : { word, items };
  }
  function union(): Shape[] {
    const members = [member()];
    while (take("|")) members.push(member());
    return members;
  }
  const shape = union();
  if (tokens.length > 0) throw new SyntaxError("Expected the end.");
  return shape;
}

/** By a shape's word, what text may stand for. */
const readings: Record<string, string[]> = {
  ...{ int64: ["int64"], bytes: ["bytes"], inf: ["float64inf"], "-inf": ["float64inf"] },
  ...{ NaN: ["float64inf", "NaN"], float64: ["float64inf", "NaN"], unknown: ["text", "int64"] },
  ...{ string: ["text"], id: ["text"], field_name: ["text"] },
};

/** The legacy format writes int64, bytes and special floats as text. A row's hint decides, and then a shape that leaves no doubt. */
export function readLegacy(json: unknown, shapes: Shape[], hint?: unknown): Value {
  const inside = (key?: string): Shape[] =>
    shapes.flatMap((shape) => {
      if (shape.word === "unknown") return shape;
      if (shape.word === (key === undefined ? "array" : "record")) return shape.items ?? [];
      return (key !== undefined && shape.fields?.get(key)) || [];
    });
  if (Array.isArray(json)) return json.map((item, index) => readLegacy(item, inside(), Object(hint)[index]));
  if (isRecord(json))
    return mapValues(json, (item, key) =>
      readLegacy(item, inside(key), Object.hasOwn(Object(hint), key) ? Object(hint)[key] : undefined),
    );
  if (typeof json !== "string") return json as Value;
  const possible = new Set(shapes.flatMap(({ word }) => readings[word] ?? []));
  const reading = hint !== undefined && hint !== "infer" ? hint : possible.size === 1 ? [...possible][0] : "text";
  if (reading === "text") return json;
  return reading === "int64" ? BigInt(json) : reading === "bytes" ? Buffer.from(json, "base64") : Number(json);
}
