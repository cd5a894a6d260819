// `npm install --force` never ends if a peer of two packages is pinned to a release that does not exist.
import type { Pins } from "../../suite/plan/pins.ts";
import { noSuchRelease } from "../../suite/plan/resolver.ts";
import { createPackageSource } from "./registry.ts";

/** Asking the registry about every pin costs more than most installs, so only a slow one is doubted. */
const patienceMs = 15_000;

/** Runs `install`, whose signal aborts if it turns out to wait for such a release. */
export async function unlessReleaseIsAbsent(
  pins: Pins,
  offline: boolean,
  install: (signal: AbortSignal) => Promise<unknown>,
): Promise<void> {
  const controller = new AbortController();
  let hasEnded = false;

  async function investigate(): Promise<void> {
    // A stored answer may be older than the release.
    const registry = createPackageSource({ offline, fresh: true });
    for (const [name, { version, alias = name, source }] of Object.entries(pins)) {
      const known = hasEnded || source ? undefined : await registry.versions(alias).catch(() => undefined);
      if (known?.versions.length && !known.versions.includes(version))
        return controller.abort(noSuchRelease(alias, version));
    }
  }

  const timer = setTimeout(investigate, patienceMs);
  try {
    await install(controller.signal);
  } finally {
    hasEnded = true;
    clearTimeout(timer);
  }
}
