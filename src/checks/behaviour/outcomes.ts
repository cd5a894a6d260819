// Says in what two printed values differ. It reads both a program's outcomes and vitest's expected and actual values.

interface Printed {
  text: string;
  /** Up to its bracket, such as `Map {`. Undefined for a plain value. */
  opening?: string;
  items: { key?: string; value: Printed }[];
}

export interface Edit {
  /** `listed` is one more string in a list. */
  what: "added" | "listed" | "gone" | "changed";
  /** The nearest field. */
  key: string;
  base: string;
  head: string;
  /** It is in JSON, or in what a program records as `sent` or `sends`. */
  isSent?: boolean;
}

const tokens = /"(?:[^"\\]|\\.)*"|[()[\]{},:]|[^"()[\]{},:]+|"/gs;
const unquoted = (text: string): string => text.trim().replace(/^"|"$/g, "");

function parse(text: string): Printed {
  const rest = (text.match(tokens) ?? []).reverse();
  function value(): Printed {
    const own: Printed = { text: "", items: [] };
    while (rest.length > 0 && !/^[)\]},:]$/.test(rest.at(-1) ?? "")) {
      const token = rest.pop() ?? "";
      own.text += token.trim();
      if (!/^[([{]$/.test(token)) continue;
      own.opening = own.text;
      for (let key: string | undefined, end: string | undefined = ","; end === "," || end === ":"; ) {
        const item = value();
        end = rest.pop();
        own.text += item.text + (end ?? "");
        if (end !== ":" && item.text) own.items.push({ key, value: item });
        key = end === ":" ? unquoted(item.text) : undefined;
      }
    }
    return own;
  }
  const whole = value();
  return rest.length > 0 ? { text, items: [] } : whole;
}

/** Such as a validator's JSON. */
function innerOf({ text }: Printed): Printed | undefined {
  try {
    return /^"[[{]/.test(text) ? parse(JSON.parse(text)) : undefined;
  } catch {
    return undefined;
  }
}

function compare(base: Printed, head: Printed, key: string): Edit[] {
  if (base.text === head.text) return [];
  const [was, is] = [innerOf(base), innerOf(head)];
  const changed: Edit[] = [{ what: "changed", key, base: base.text, head: head.text }];
  let edits: Edit[] = [];
  if (was && is) edits = compare(was, is, key);
  else if (!base.opening || base.opening !== head.opening) return changed;
  else if (base.opening.endsWith("{") && [...base.items, ...head.items].every((item) => item.key !== undefined)) {
    const [before, after] = [base, head].map(({ items }) => new Map(items.map((item) => [item.key ?? "", item.value])));
    edits = [...new Set([...(before?.keys() ?? []), ...(after?.keys() ?? [])])].flatMap((name): Edit[] => {
      const [one, other] = [before?.get(name), after?.get(name)];
      return one && other
        ? compare(one, other, name)
        : [{ what: other ? "added" : "gone", key: name, base: one?.text ?? "", head: other?.text ?? "" }];
    });
  } else if (base.items.length === head.items.length) {
    edits = base.items.flatMap(({ value }, index) => compare(value, head.items[index]?.value as Printed, key));
  } else {
    const old = base.items.map(({ value }) => value.text);
    const { true: kept = [], false: extra = [] } = Object.groupBy(head.items, ({ value }) =>
      String(old.includes(value.text)),
    );
    const more = extra.flatMap(({ value: { text, items } }): Edit[] => {
      // A key, or an entry of a key and its value.
      const name = /^"([\w$]+)"$/.exec(items.length === 2 ? (items[0]?.value.text ?? "") : text)?.[1];
      return name ? [{ what: items.length === 2 ? "added" : "listed", key: name, base: "", head: text }] : [];
    });
    if (kept.map(({ value }) => value.text).join() === old.join() && more.length === extra.length) edits = more;
  }
  const isSent = was !== undefined || key === "sent" || base.items[0]?.value.text === '"sends"';
  return edits.length === 0 ? changed : isSent ? edits.map((edit) => ({ ...edit, isSent })) : edits;
}

export const editsOf = (base: string, head: string): Edit[] => compare(parse(base), parse(head), "");

/** The same for one change, whatever values show it. */
export function describeEdits(edits: Edit[]): string {
  const words = { added: "is added", listed: "is added", gone: "is missing", changed: "has another value" };
  return [...new Set(edits.map(({ what, key }) => `${key ? `\`${key}\`` : "the outcome"} ${words[what]}`))]
    .sort()
    .join("; ");
}

/**
 * Whether the head only has more members. `code` is what made the values: a name that it has itself is the user's
 * data, which is now leaking, and a longer list is one of members only if it asks for keys.
 */
export function onlyAdds(edits: Edit[], code: string, isNew: (name: string) => boolean): boolean {
  const own = new Set(code.match(/[\w$]+/g));
  const listsKeys = /keys|PropertyNames|entries|members/i.test(code);
  return (
    edits.length > 0 &&
    edits.every(
      ({ what, key }) => (what === "added" || (what === "listed" && listsKeys)) && !own.has(key) && isNew(key),
    )
  );
}
