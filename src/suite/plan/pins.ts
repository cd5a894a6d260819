import valid from "semver/functions/valid.js";
import { mapValues } from "../../support/collections.ts";
import { RunError } from "../../support/errors.ts";

/** One exact package. */
export interface Pin {
  version: string;
  /** The real name of a package that is installed under another. */
  alias?: string;
  /** Set for a file, folder or URL. A candidate often reuses a released version number, so its content names it. */
  source?: { spec: string; digest: string; tarball: string };
  /** Why no version could be found. `version` then holds the request. */
  problem?: string;
}

export type Pins = Record<string, Pin>;

export function versionLabel({ version, source }: { version: string; source?: { digest: string } }): string {
  return source ? `${version}+${source.digest.slice(0, 8)}` : version;
}

/** A manifest's own word for its version is trusted with no more than that, since a spec may name any address. */
export function fromRegistry({ version }: { version: string }): Pin {
  if (!valid(version)) throw new RunError(`${JSON.stringify(version)} is no version of a published package.`);
  return { version };
}

export function describePins(pins: Pins, separator = " "): string {
  return Object.entries(pins)
    .map(([name, pin]) => `${name}@${versionLabel(pin)}`)
    .join(separator);
}

/** What identifies an install: versions, and the content of candidates. */
export function identityOf(pins: Pins): Record<string, string> {
  return mapValues(pins, (pin) => (pin.source ? `content:${pin.source.digest}` : registrySpec(pin)));
}

/** What package.json would say for a package from the registry. */
export function registrySpec({ version, alias }: Pin): string {
  return alias ? `npm:${alias}@${version}` : version;
}
