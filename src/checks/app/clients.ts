// Whether the clients that were built on the base still work: open tabs, installed apps and other servers.
import { escapeRegExp } from "../../support/text.ts";
import { type PushedFunction, splitName } from "../push/push.ts";
import { goneFunction, refusedArguments, validatorOf } from "./arguments.ts";
import { placeIn } from "./places.ts";
import { codeIn, mentions, placeOf, type Reference, referencesTo } from "./references.ts";
import { type Change, type Compared, eachOf, type Mount, mountsOf, type Side } from "./sides.ts";
import { type Misfit, misfitsOf } from "./values/misfits.ts";
import { anyItem, printPath } from "./values/print.ts";

export const withArticle = (kind: PushedFunction["kind"]): string => `${kind === "action" ? "an" : "a"} ${kind}`;

/** `spares` says why the repository's own clients would not notice. */
type Break = Omit<Change, "kind" | "subject"> & { spares?: string | false | undefined };

/** A hook's function that is only ever called as a statement, as in `await save(...)`. */
function dropsResult({ text, position }: Reference): boolean {
  const before = text.slice(Math.max(0, position - 200), position);
  const [, bound] = /(\w+)\s*=\s*use(?:Mutation|Action)\(\s*$/.exec(before) ?? [];
  if (!bound) return /(^|[;{}\n])\s*(await|void) [\w.]+\(\s*$/.test(before);
  const uses = text.match(new RegExp(`(?<![\\w$.])${escapeRegExp(bound)}\\s*\\(`, "g")) ?? [];
  const statements = text.match(new RegExp(`[;{})]\\s*(await |void )?${escapeRegExp(bound)}\\s*\\(`, "g")) ?? [];
  return uses.length > 0 && uses.length === statements.length && !/\.then\(\s*(async )?(\(\s*[^)\s]|\w)/.test(text);
}

function resultBreaks(base: Mount, head: Mount, name: string, callers: Reference[], clients: string[]): Break[] {
  const [promised, given] = [base, head].map(
    ({ pushed, signatures }) => validatorOf(pushed.functions[name]?.returns) ?? signatures[name]?.returns,
  );
  // A function that returned nothing promised nothing.
  if (!promised || !given || promised.type === "null") return [];
  function sparing({ path, type }: Misfit): string | false {
    const unread = path.find((step) => step !== anyItem && !clients.some((text) => mentions(text, step)));
    if (type === "variant") return "Only code that lists every case would notice.";
    if (type === "unknown") return "What it now returns is not known.";
    if (unread) return `No client in the repository reads \`${unread}\`.`;
    return callers.every(dropsResult) && "No client in the repository reads its result.";
  }
  const [module, exported] = splitName(name);
  return misfitsOf(promised, given).map((misfit) => ({
    summary: `${misfit.path.length > 0 ? `\`${printPath(["result", ...misfit.path])}\`` : "its result"} ${misfit.change}`,
    advice: "Return the old form for a release, or give the new one another name.",
    place: placeIn(head, module, [exported]),
    cause: misfit.path.length > 0 ? `result ${misfit.path.at(-1)} ${misfit.change}` : undefined,
    spares: sparing(misfit),
  }));
}

function breaksOf(base: Mount, head: Mount, name: string, callers: () => Reference[], clients: string[]): Break[] {
  const [old, now] = [base.pushed.functions[name] as PushedFunction, head.pushed.functions[name]];
  if (!now) return [goneFunction(base, head, name)];
  const [module, exported] = splitName(name);
  const whole = (summary: string, advice: string): Break[] => [
    { summary, advice, place: placeIn(head, module, [exported]) },
  ];
  if (now.visibility !== "public")
    return whole("it is now internal", "Keep a public function of that name for a release.");
  if (now.kind !== old.kind)
    return whole(
      `it is now ${withArticle(now.kind)}, and was ${withArticle(old.kind)}`,
      `Give the ${now.kind} another name, and keep the ${old.kind} for a release.`,
    );
  const refusals = refusedArguments(base, head, name).map(({ narrowing: { type, path, wasOptional }, ...refusal }) => {
    const isUnsent = type === "extra" && wasOptional && !clients.some((text) => mentions(text, path.at(-1) ?? ""));
    return { ...refusal, spares: isUnsent && "No client in the repository sends it." };
  });
  const isSame =
    JSON.stringify([old.returns, base.signatures[name]]) === JSON.stringify([now.returns, head.signatures[name]]);
  return [...refusals, ...(isSame ? [] : resultBreaks(base, head, name, callers(), clients))];
}

/** The functions folder deploys with the functions that it calls, so it is no client. */
export const clientCodeOf = ({ texts, folder }: Side): [string, string][] =>
  codeIn(texts).filter(([file]) => !file.startsWith(`${folder}/`));

export function compareClients(base: Side, head: Side): Compared {
  const [[before], [after]] = [mountsOf(base) as [Mount], mountsOf(head) as [Mount]];
  const files = clientCodeOf(base);
  const clients = files.map(([, text]) => text);
  const names = Object.keys(base.pushed.functions).filter(
    (name) => base.pushed.functions[name]?.visibility === "public",
  );
  return eachOf(
    names,
    (name) => `The function ${name}`,
    (name) => {
      let found: Reference[] | undefined;
      const callers = (): Reference[] => (found ??= referencesTo(name, files));
      return breaksOf(before, after, name, callers, clients).map(({ spares, ...change }): Change => {
        const reason = callers().length === 0 ? "No client in the repository calls it." : spares;
        return {
          ...change,
          kind: reason ? "client-may-break" : "client-break",
          subject: name,
          callers: callers().map(placeOf),
          advice: [reason, change.advice].filter(Boolean).join(" "),
        };
      });
    },
  );
}
