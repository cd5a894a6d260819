// What the comparisons of an app see of its base and its head.
import path from "node:path";
import type { AppChange } from "../../model/records/app.ts";
import { messageOf, RunError } from "../../support/errors.ts";
import type { Pushed, Validator } from "../push/push.ts";

/** The TypeScript types of a function, in the terms of validators. */
export type Signature = Record<"args" | "returns", Validator>;

export interface Side {
  pushed: Pushed;
  /** The functions folder, from the repository's root. */
  folder: string;
  /** Source files, by their paths from the repository's root. */
  texts: Map<string, string>;
  /** By "module:export". */
  signatures: Record<string, Signature>;
}

/** The app itself, or a component. */
export interface Mount extends Omit<Side, "folder"> {
  /** The names that lead to it, joined by slashes. Empty for the app. */
  name: string;
  /** Its definition's path. */
  source: string;
  /** Undefined for a component that is a package. */
  folder: string | undefined;
  /** The functions folder of the app. */
  appFolder: string;
}

export function mountsOf(side: Side): Mount[] {
  function from(pushed: Pushed, name: string, source: string): Mount[] {
    const folder = source.includes("node_modules/") ? undefined : path.posix.join(side.folder, source);
    const signatures = name === "" ? side.signatures : {};
    return [
      { ...side, pushed, name, source, folder, appFolder: side.folder, signatures },
      ...(pushed.definition?.childComponents ?? []).flatMap((child) =>
        from(pushed.components[child.name] as Pushed, path.posix.join(name, child.name), child.path),
      ),
    ];
  }
  return from(side.pushed, "", "");
}

/** A deployment knows a component by where it is mounted, whatever its package. */
export function mountPairs(base: Side, head: Side): [Mount, Mount][] {
  const now = mountsOf(head);
  return mountsOf(base).flatMap((before) => {
    const after = now.find(({ name }) => name === before.name);
    return after ? [[before, after]] : [];
  });
}

export const nameIn = (mount: Mount, name: string): string => (mount.name ? `${mount.name}/${name}` : name);

/** A change before it has its name. Its files are named from the repository's root. */
export type Change = Omit<AppChange, "name">;

export interface Compared {
  changes: Change[];
  gaps: string[];
}

/** One thing that cannot be compared does not cost the others. */
export function eachOf<Item>(
  items: Item[],
  nameOf: (item: Item) => string,
  compare: (item: Item) => Change[],
): Compared {
  const gaps: string[] = [];
  const changes = items.flatMap((item) => {
    try {
      return compare(item);
    } catch (error) {
      if (!(error instanceof RunError)) throw error;
      gaps.push(`${nameOf(item)}: ${messageOf(error)}`);
      return [];
    }
  });
  return { changes, gaps };
}
