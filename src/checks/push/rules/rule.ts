// What a push rule is, and what it sees.
import type { Bundle, EvaluatedComponent, LoadFailure } from "../push.ts";

/** The commit of get-convex/convex-backend that the rules follow. */
export const backendCommit = "94a42c3";

/** The app or a component, with all that is known of it. */
export interface Component extends EvaluatedComponent {
  /** Its definition's path, which is "" for the app. */
  path: string;
  /** The modules of its functions, and the chunks that they share. */
  bundles: Bundle[];
  failures: LoadFailure[];
  /** The default export of auth.config, as JSON. Undefined where there is none, or it did not load. */
  auth: unknown;
  /** The user's own files that are bundled for the default runtime, by absolute path. */
  sources(): Map<string, string>;
}

export interface Push {
  components: Record<string, Component>;
  /** Only a component's code is being generated, so the app around it is made up. */
  isForOneComponent: boolean;
  /** What convex.json asks for, and where. */
  node: { version: string | null | undefined; place: Place };
}

export interface Place {
  file: string;
  line: number;
  column: number;
}

export interface RuleMatch {
  /** The module at fault, without its extension. */
  module: string;
  /** Words that lead to its line, each found after the one before. */
  near?: string[];
  /** Where the exact place is known. */
  place?: Place | undefined;
  problem: string;
}

export interface Rule {
  /** Stable: reports carry it. */
  name: string;
  /** The backend's file, below `crates/`. */
  source: string;
  fix: string;
  /** A deployment takes the push, and fails when the code is called. */
  isWarning?: true;
  check(component: Component, push: Push): RuleMatch[];
}

export const identifierForm = "letters, digits and _, at most 64, with no digit first and not only _";

export const isIdentifier = (name: string): boolean => /^(?!_+$)[A-Za-z_]\w{0,63}$/.test(name);

export const quoted = (text: unknown): string => JSON.stringify(text) ?? "undefined";

/** Each item that has the key of an earlier one, with the first of those. */
export function repeats<Item>(items: Item[], keyOf: (item: Item) => string): [again: Item, first: Item][] {
  return [...Map.groupBy(items, keyOf).values()].flatMap(([first, ...others]) =>
    others.map((again): [Item, Item] => [again, first as Item]),
  );
}
