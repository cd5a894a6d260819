// A report of two releases, with a known issue of each sort.
const issue = (id: string, more: object) => ({
  id,
  title: `The ${id} issue`,
  package: "convex",
  affects: id,
  workaround: `Avoid ${id}.`,
  ...more,
});

export const cell = (convex: string, flags: string, known: string[]) => ({
  id: `types a convex@${convex} ${flags}`,
  lane: "types",
  fixture: "a",
  packages: { convex },
  typescript: "5.9.3",
  flags,
  status: known.length > 0 ? "known" : "pass",
  rerun: [],
  tests: ["founding", "always", "limit"].map((id) => ({
    id,
    status: known.includes(id) ? "known" : "pass",
    knownIssue: known.includes(id) ? id : null,
    diagnostics: [],
  })),
});

export const releasesReport = {
  formatVersion: 1,
  command: ["convex-compat"],
  profile: "quick",
  warnings: [],
  cells: [
    cell("1.27.0", "default", ["always", "limit"]),
    cell("1.27.0", "exact", ["founding", "always", "limit"]),
    cell("1.51.0", "default", ["always"]),
    cell("1.51.0", "exact", ["always"]),
  ],
  knownIssues: [
    issue("founding", { range: "<1.27.1", flags: ["exact"] }),
    issue("always", { range: "*" }),
    issue("limit", { range: "<1.28.0", kind: "limit" }),
  ],
  otherKnownIssues: [issue("brief", { range: ">=1.29.0 <1.29.3" })],
  timing: { seconds: 1, storedCells: 0 },
};
