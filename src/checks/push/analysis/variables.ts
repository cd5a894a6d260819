// A deployment has environment variables, and we have none. They stay unset, as on a new deployment, until a module
// does not load without one. It then gets a placeholder.
import { unique } from "../../../support/collections.ts";
import { messageOf } from "../../../support/errors.ts";

export const placeholderUrl = "https://placeholder.invalid";

export const isPlaceholder = (value: unknown): boolean => String(value).includes(placeholderUrl);

/** Every deployment has these. */
export const builtIn: Record<string, string> = {
  CONVEX_CLOUD_URL: "https://placeholder-animal-1.convex.cloud",
  CONVEX_SITE_URL: "https://placeholder-animal-1.convex.site",
};

/** What a variable might hold, the likeliest first. */
function placeholdersFor(name: string): string[] {
  const key = "0123456789abcdef".repeat(4);
  const likeliest = [
    /UR[LI]|ENDPOINT|ORIGIN|DOMAIN|ISSUER|DSN/.test(name) && placeholderUrl,
    /MAIL|FROM/.test(name) && !/KEY|SECRET|TOKEN/.test(name) && "nobody@placeholder.invalid",
    /PORT|COUNT|LIMIT|SIZE|MAX|MIN|_MS$|SECONDS/.test(name) && "1",
    // Stripe's and Twilio's clients check the prefix.
    /STRIPE/.test(name) && `sk_test_${key}`,
    /_SID$/.test(name) && `AC${key.slice(32)}`,
  ];
  return unique([...likeliest.filter((each) => each !== false), key, placeholderUrl, "{}", "[]", "1", "true"]);
}

const maxAttempts = 150;

export interface Variables {
  /** Stands for `process.env`. */
  env: Record<string, string | undefined>;
  /** The variables that hold a placeholder. */
  invented(): string[];
  /** Those that the last attempt read, and that the user did not give. */
  ungiven(): string[];
  /**
   * Calls `load` until it succeeds, with `isRetry` set once the variables have changed. A failure says which variables
   * it may be due to.
   */
  attempt<T>(load: (isRetry: boolean) => Promise<T>): Promise<{ value: T } | { error: unknown; suspects: string[] }>;
}

export function createVariables(given: Record<string, string>): Variables {
  const values: Record<string, string> = { ...builtIn, ...given };
  const invented = new Set<string>();
  let reads: string[] = [];
  const env = new Proxy(values, {
    get(target, name) {
      // Node reads its own settings from here too.
      const isNodes = /[ (]node:/.test(new Error().stack?.split("\n")[2] ?? "");
      if (typeof name === "string" && !(name in Object.prototype) && !isNodes) reads.push(name);
      return Reflect.get(target, name);
    },
  });
  const isOurs = (name: string): boolean => invented.has(name) || !Object.hasOwn(values, name);
  const namedIn = (error: unknown): string[] =>
    (messageOf(error).match(/\b[A-Z][A-Z0-9]*(_[A-Z0-9]+)+\b/g) ?? []).filter((name) => !name.startsWith("ERR_"));

  function set(name: string, value: string | undefined): void {
    if (value === undefined) delete values[name];
    else values[name] = value;
    invented[value === undefined ? "delete" : "add"](name);
  }

  async function attempt<T>(load: (isRetry: boolean) => Promise<T>): ReturnType<typeof search<T>> {
    let attempts = 0;
    return search<T>(async () => {
      reads = [];
      try {
        return { value: await load(attempts++ > 0) };
      } catch (error) {
        const suspects = attempts > maxAttempts ? [] : unique([...namedIn(error), ...reads.toReversed()]);
        // A module that gets further fails elsewhere, or reads more on its way.
        const progress = `${(error as Error | undefined)?.stack?.split("\n    at ", 2) ?? error} ${unique(reads)}`;
        return { error, suspects: suspects.filter(isOurs), progress };
      }
    });
  }

  type Outcome<T> = { value: T } | { error: unknown; suspects: string[]; progress: string };

  async function search<T>(
    run: () => Promise<Outcome<T>>,
  ): Promise<{ value: T } | { error: unknown; suspects: string[] }> {
    let outcome = await run();
    const seen = new Set<string>();
    const influential = new Set<string>();
    while ("error" in outcome) {
      const { error, suspects, progress } = outcome;
      seen.add(progress);
      const unset = suspects.filter((name) => !invented.has(name));
      // Each suspect's likeliest value, then all of those at once, then the unlikely values.
      const likeliest = (name: string): [string, string] => [name, placeholdersFor(name)[0] ?? ""];
      const changes = [
        ...unset.map((name) => [likeliest(name)]),
        ...(unset.length > 1 ? [unset.map(likeliest)] : []),
        ...suspects.slice(0, 4).flatMap((name) =>
          placeholdersFor(name)
            .slice(1)
            .map((value) => [[name, value] as const]),
        ),
      ];
      let next: Outcome<T> | undefined;
      for (const change of changes) {
        const before = change.map(([name]) => [name, values[name]] as const);
        for (const [name, value] of change) set(name, value);
        const tried = await run();
        if ("value" in tried || !seen.has(tried.progress)) {
          for (const [name] of change) influential.add(name);
          next = tried;
          break;
        }
        for (const [name, value] of before) set(name, value);
      }
      if (!next) {
        const named = suspects.filter((name) => messageOf(error).includes(name));
        return { error, suspects: unique([...named, ...suspects.filter((name) => influential.has(name))]) };
      }
      outcome = next;
    }
    return outcome;
  }

  return { env, invented: () => [...invented].sort(), ungiven: () => unique(reads.filter(isOurs)), attempt };
}
