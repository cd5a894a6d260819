// Every kind of finding. Reports carry these names, so none is ever renamed.

/** From the gravest. */
export const levels = ["error", "warning", "unproven", "note"] as const;
export type Level = (typeof levels)[number];

export interface KindRow {
  /** Unless the check knows better. */
  level: Level;
  explanation: string;
  /** Stands before its name. */
  label: string;
  /** How the verdict counts it: `#` is the number, and `{one|many}` follows it. A noun for an error, else a clause. */
  tally?: string;
  /** With one, its findings are a line each. Without, they are shown in full, and a note only where a view sums it up. */
  heading?: string;
  /** Findings with the same `cause` are merged, across such kinds. */
  hasOneCause?: true;
  /** Its check lists the widest first, so many with one cause do not move that up. */
  isRanked?: true;
  /** A few lines show it, so they stand close together, and a warning is shown in full too. */
  isShort?: true;
  /** Its section in release notes, unless it is an error or a warning. */
  changelog?: "Added" | "Fixed" | "Changed";
}

const table = {
  "test-fails": {
    level: "error",
    label: "fail",
    tally: "# failing test{|s}",
    explanation: "A test fails, or a file does not compile, and no known issue says so.",
  },
  regression: {
    level: "error",
    label: "regression",
    tally: "# regression{|s}",
    explanation: "A test that works on the base fails, or no longer runs.",
    hasOneCause: true,
  },
  "exact-assertion": {
    level: "note",
    label: "added",
    heading: "Exact assertions that fail only because something was added",
    tally: "# exact assertion{|s} failed on an addition",
    explanation: "A test states all that a type or a value has, and it has more.",
    hasOneCause: true,
  },
  "already-fails": {
    level: "note",
    label: "fail",
    tally: "# old failure{|s}",
    explanation: "It fails on the base too. For `check` that is an error, unless --regressions-only is given.",
  },
  "stale-known-issue": {
    level: "error",
    label: "stale",
    tally: "# stale known issue{|s}",
    explanation: "A known issue predicts a failure that does not happen.",
  },
  "known-issue": { level: "note", label: "known", explanation: "Tests fail as a known issue predicts." },
  fixed: { level: "note", label: "fixed", explanation: "A test that fails on the base passes.", changelog: "Fixed" },
  "api-break": {
    level: "error",
    label: "breaking",
    tally: "# breaking change{|s}",
    explanation: "A declaration changed, and code that compiled no longer does.",
    isRanked: true,
    hasOneCause: true,
  },
  "api-unusual-break": {
    level: "warning",
    label: "breaks unusual code",
    tally: "# change{ breaks|s break} only unusual code",
    explanation: "Only a mock, a subclass, an explicit type argument or a list of every case stops compiling.",
    hasOneCause: true,
  },
  "api-unproven": {
    level: "unproven",
    label: "unproven",
    tally: "# change{ is|s are} unproven",
    explanation: "A declaration changed, and is shown neither to break code nor to be harmless.",
    changelog: "Changed",
    hasOneCause: true,
  },
  "api-added": {
    level: "note",
    label: "added",
    heading: "Added",
    explanation: "A new export, member, optional argument or overload, which breaks no code.",
    changelog: "Added",
  },
  "api-compatible": {
    level: "note",
    label: "compatible",
    heading: "Compatible",
    explanation: "A declaration changed in a way that breaks no code.",
    changelog: "Changed",
  },
  "api-unnameable": {
    level: "note",
    label: "not exported",
    heading: "Newly in a public signature, and not exported",
    explanation: "A public signature newly mentions a type that users cannot import.",
  },
  "export-changed": {
    level: "unproven",
    label: "export",
    heading: "Exports",
    tally: "# export{|s} changed",
    explanation: "An entry point lost a name, or gained one, which is a note.",
  },
  "load-break": {
    level: "error",
    label: "breaking",
    tally: "# break{|s} in loading",
    explanation: "An entry point, an export, an asset or a command that users could load is gone, or fails.",
    hasOneCause: true,
  },
  "load-unusual-break": {
    level: "warning",
    label: "breaks unusual code",
    tally: "# change{|s} to loading may break unusual code",
    explanation: "A deep import or an undeclared export is gone, or a new declaration has no value behind it.",
  },
  "install-narrowed": {
    level: "warning",
    label: "narrower",
    heading: "Fewer projects can install it",
    tally: "it asks more of # peer{ or engine|s or engines}",
    explanation: "`engines` is raised, or a peer is new or has a narrower range.",
  },
  "install-changed": {
    level: "note",
    label: "optional peer",
    heading: "Optional peers",
    explanation: "The package has a new optional peer.",
    changelog: "Changed",
  },
  "file-unread": {
    level: "unproven",
    label: "not read",
    heading: "Changed, and read by no check",
    tally: "no check read # changed file{|s}",
    explanation:
      "A file that users may load differs, such as a stylesheet, WebAssembly or TypeScript that is run as it is.",
  },
  "file-unreached": {
    level: "note",
    label: "not loaded",
    heading: "Changed, and behind no entry point",
    explanation: "Sources or declarations differ that no consumer is led to.",
  },
  "behaviour-differs": {
    level: "error",
    label: "differs",
    tally: "# difference{|s} in behaviour",
    explanation: "A program observes something else on the head than on the base.",
    hasOneCause: true,
  },
  "behaviour-untyped": {
    level: "warning",
    label: "differs outside its types",
    tally: "# difference{ shows|s show} only on input that the types refuse",
    explanation: "A program observes something else, but only on input that the package's own types refuse.",
    hasOneCause: true,
  },
  "behaviour-extended": {
    level: "note",
    label: "added",
    heading: "Gives more, or takes more",
    tally: "# addition{|s} changed what a program sees",
    explanation: "A result or a message has a new field, or input that the base refused is taken.",
    hasOneCause: true,
    changelog: "Added",
  },
  "never-executed": {
    level: "unproven",
    label: "not executed",
    heading: "Changed, and never executed",
    tally: "nothing ran # changed function{|s}",
    explanation: "Code changed, and no test or program ran it.",
  },
  "partly-executed": {
    level: "unproven",
    label: "partly executed",
    heading: "Changed lines and branches that did not run",
    tally: "# changed function{|s} ran only in part",
    explanation: "A changed function ran, and some of its changed lines or branches did not.",
  },
  "vendored-changed": {
    level: "unproven",
    label: "vendored",
    heading: "Bundled dependencies that changed, and did not run whole",
    tally: "# bundled dependenc{y|ies} changed",
    explanation: "A dependency's code is copied into the package, and differs.",
  },
  "own-test-fails": {
    level: "error",
    label: "own test",
    tally: "# test{|s} of the base that fail{s|}",
    explanation: "One of the base's own tests, which uses only what the package exports, fails on the head.",
    hasOneCause: true,
  },
  "own-internal-test-fails": {
    level: "warning",
    label: "own test of internals",
    tally: "# test{|s} of the base's internals broke",
    explanation: "One of the base's own tests fails on the head, and it imports what users cannot.",
    hasOneCause: true,
  },
  "behaviour-fixed": {
    level: "note",
    label: "fixed",
    heading: "Fixed",
    explanation: "A program gets the result that a known issue names as the right one.",
    changelog: "Fixed",
  },
  "behaviour-added": {
    level: "note",
    label: "added",
    heading: "Works on the head only",
    explanation: "A program uses what the base lacks.",
    changelog: "Added",
  },
  "behaviour-reworded": {
    level: "note",
    label: "reworded",
    heading: "Only the wording of an error changed",
    explanation: "Both sides throw the same kind of error, in other words.",
    changelog: "Changed",
  },
  "type-changed": {
    level: "unproven",
    label: "type",
    heading: "Inferred types that changed",
    tally: "# inferred type{|s} changed",
    explanation: "A fixture's document, arguments or result has another type.",
  },
  "over-budget": {
    level: "error",
    label: "over budget",
    tally: "# fixture{|s} over the budget for type checking",
    explanation: "Checking a fixture takes more type instantiations than --budget allows.",
  },
  "push-changed": {
    level: "unproven",
    label: "push",
    heading: "Changes to what is pushed",
    tally: "what is pushed changed in # place{|s}",
    explanation: "A deployment would be sent something else for the same code.",
  },
  "schema-narrowed": {
    level: "error",
    label: "stored documents",
    tally: "# break{|s} for stored documents",
    explanation: "The schema refuses a document that the base could store. One such row fails the push.",
    isShort: true,
  },
  "client-break": {
    level: "error",
    label: "running clients",
    tally: "# break{|s} for running clients",
    explanation:
      "A client that was built on the base calls a function or a route that is gone, or that takes or gives something else.",
    isShort: true,
  },
  "job-break": {
    level: "error",
    label: "queued jobs",
    tally: "# break{|s} for queued jobs",
    explanation: "The base queues a function that is gone, is of another kind, or refuses the queued arguments.",
    isShort: true,
  },
  "cron-refused": {
    level: "error",
    label: "cron",
    tally: "# cron{|s} that would fail",
    explanation: "A cron's function refuses its arguments, which no push checks.",
    isShort: true,
  },
  "type-error": {
    level: "error",
    label: "deploy",
    tally: "# file{|s} with type errors",
    explanation: "The type check of `convex deploy` fails.",
    isShort: true,
  },
  "index-missing": {
    level: "error",
    label: "deploy",
    tally: "# missing index{|es}",
    explanation: "A query uses an index that is dropped or staged.",
    isShort: true,
  },
  "component-renamed": {
    level: "error",
    label: "deploy",
    tally: "# renamed component{|s}",
    explanation: "A component is mounted under another name, and so starts without its data and jobs.",
    isShort: true,
  },
  "schema-unenforced": {
    level: "warning",
    label: "warning, stored documents",
    tally: "# stored type{|s} narrowed unchecked",
    explanation: "The schema is narrower and is not validated, so code may read documents that do not fit its types.",
    isShort: true,
  },
  "client-may-break": {
    level: "warning",
    label: "warning, running clients",
    tally: "# change{|s} may break other clients",
    explanation: "A public function changed in a way that no client in the repository is shown to notice.",
    isShort: true,
  },
  "job-may-break": {
    level: "warning",
    label: "warning, queued jobs",
    tally: "# change{|s} may break queued jobs",
    explanation: "A function is gone or refuses its old arguments, and the base passes it to code that may queue it.",
    isShort: true,
  },
  "deploy-risk": {
    level: "warning",
    label: "warning, deploy",
    tally: "the deploy drops # index{ or component|es or components} in use",
    explanation: "The deploy drops an index that the base uses, or unmounts a component.",
    isShort: true,
  },
  "fails-on-base-too": {
    level: "warning",
    label: "already fails",
    heading: "Fails on the base too",
    tally: "# place{ fails|s fail} on the base too",
    explanation: "A type error, a push rule or a cron fails on both sides.",
  },
  "schema-changed": {
    level: "note",
    label: "schema",
    heading: "Schema",
    explanation: "A table enters or leaves the schema, or a snapshot has no row that a narrower one refuses.",
  },
  "deploy-step": {
    level: "note",
    label: "deploy step",
    heading: "On deploy",
    explanation: "The deploy builds or drops an index, or mounts a component.",
  },
  "push-refused": {
    level: "error",
    label: "push rule",
    tally: "# place{|s} that a deployment would refuse",
    explanation: "A deployment would refuse this code.",
  },
  "fails-when-called": {
    level: "warning",
    label: "push rule",
    tally: "# place{|s} would fail when called",
    explanation: "A deployment takes this code, and throws when it is called.",
  },
  "codegen-fails": {
    level: "error",
    label: "fail",
    tally: "# failure{|s} of codegen",
    explanation: "`convex codegen` stops on this code.",
  },
  "generated-stale": {
    level: "error",
    label: "out of date",
    heading: "Out of date",
    tally: "# generated file{|s} out of date",
    explanation: "A file in `_generated` is not what codegen writes.",
  },
  "install-fails": {
    level: "error",
    label: "fail",
    tally: "# install{|s} that fail{s|}",
    explanation: "The project's package manager refuses the upgrade, or a clean install fails after it.",
    isShort: true,
  },
  "peer-refuses": {
    level: "warning",
    label: "refuses",
    heading: "Packages that refuse the upgrade",
    tally: "# package{ refuses|s refuse} it",
    explanation: "An installed package has a peer range that the upgrade leaves.",
  },
  "range-too-wide": {
    level: "error",
    label: "breaks",
    tally: "# release{|s} on which it breaks",
    explanation: "A library breaks on a release that its peer range admits.",
  },
  "first-bad-release": {
    level: "note",
    label: "bad",
    explanation: "The release in which `bisect` first met a failure.",
  },
  accepted: { level: "note", label: "accepted", explanation: "An entry of --accept lets it through." },
} satisfies Record<string, KindRow>;

export type Kind = keyof typeof table;
export const kinds: Record<Kind, KindRow> = table;
