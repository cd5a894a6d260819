// A draft of release notes, from the findings and the reasons of what was accepted.
import type { Finding } from "../../model/finding.ts";
import { kinds } from "../../model/kinds.ts";
import type { Candidate, Review } from "../../model/report.ts";
import { groupsOf, unique } from "../../support/collections.ts";
import { listed } from "../../support/text.ts";
import type { Changelog } from "../document.ts";

export function changelogOf(candidates: Candidate[], review: Review | undefined, findings: Finding[]): Changelog {
  const accepted = [...candidates, review].flatMap((each) => each?.accepted ?? []);
  const sectionOf = ({ kind, level }: Finding): string | undefined =>
    level === "error" && kind !== "over-budget"
      ? "Breaking"
      : level === "warning"
        ? "May break unusual code"
        : kinds[kind].changelog;
  const lines = groupsOf(
    findings.filter(sectionOf),
    (each) => `${sectionOf(each)} ${each.level === "note" ? each.summary : each.id}`,
  ).map((group) => ({
    section: sectionOf(group[0]),
    text: [
      listed(unique(group.map(({ subject }) => `\`${subject.name.replace(/^\S+ behaviour: /, "")}\``)), 8),
      group[0].summary,
    ]
      .filter(Boolean)
      .join(": "),
  }));
  const reasons = groupsOf(accepted, ({ reason }) => reason).map((group) => ({
    section: group.some(({ isBreaking = true }) => isBreaking) ? "Breaking" : "Changed",
    text: group[0].reason,
  }));
  const sections = ["Breaking", "May break unusual code", "Added", "Fixed", "Changed"].map((title) => ({
    title,
    lines: [...reasons, ...lines].filter(({ section }) => section === title).map(({ text }) => text),
  }));
  return {
    title:
      candidates.map(({ package: name, release }) => `${name} ${release?.version ?? "(unreleased)"}`).join(", ") ||
      "Unreleased",
    sections: sections.filter((each) => each.lines.length > 0),
  };
}

export function releaseLines({ package: name, release }: Candidate): string[] {
  if (!release || release.bump === "none") return [];
  const { bump, version, declared } = release;
  return [
    `This calls for a ${bump} release of ${name}${declared ? `. package.json has ${declared}, which is too low: use ${version}.` : "."}`,
  ];
}
