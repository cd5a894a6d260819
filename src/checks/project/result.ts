// What an upgrade does beyond the project's own code: to its install, and to the documents of its components.
import { type Found, missed, type Result, resultOf } from "../../model/finding.ts";
import type { Report } from "../../model/report.ts";
import { findingOf } from "../app/result.ts";

export function upgradeResults({ comparison }: Report): Result[] {
  const { install, schemas = [] } = comparison?.project ?? {};
  const { conflict, error, refusals = [] } = install ?? {};
  const findings: Found[] = [
    ...(conflict
      ? [{ kind: "install-fails" as const, subject: { name: "The upgrade does not install" }, summary: conflict }]
      : []),
    ...refusals.map(
      ({ asker, peer, text }): Found => ({
        kind: "peer-refuses",
        subject: { name: asker },
        summary: text,
        cause: text,
        symptom: peer,
      }),
    ),
    ...schemas.map(findingOf),
  ];
  const gaps = error ? [missed("the install", `Whether the upgrade installs: ${error}`)] : [];
  return findings.length + gaps.length > 0 ? [resultOf("upgrade", { checked: { install: 1 }, findings, gaps })] : [];
}
