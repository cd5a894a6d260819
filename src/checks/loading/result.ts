import { codeEvidence, type Found, missed, type Result, resultOf } from "../../model/finding.ts";
import type { SurfaceReport } from "../../model/records/declarations.ts";
import type { LoadChange, LoadingReport } from "../../model/records/loading.ts";
import { listed, shellCommand } from "../../support/text.ts";

const kindOf = {
  breaks: "load-break",
  "breaks unusual code": "load-unusual-break",
  narrows: "install-narrowed",
  none: "install-changed",
} as const;

function findingOf(change: LoadChange, surface: SurfaceReport | undefined): Found {
  const { name, effect, summary, entryPoint, base, head, witness } = change;
  const file = witness?.way === "require" ? "use.cjs" : "use.mjs";
  // Entry points that share a file fail with one error.
  const cause = name.endsWith(" no longer loads")
    ? (surface?.changes.find((each) => each.losesEntry && each.entryPoint === entryPoint)?.name ?? witness?.error)
    : undefined;
  return {
    kind: kindOf[effect],
    subject: { name },
    summary,
    accept: name,
    cause,
    symptom: [base, head],
    evidence: [
      { type: "text", text: `${summary.replace(/^./, (first) => first.toUpperCase())}.` },
      ...(witness
        ? [codeEvidence(witness.code, "js", `This now fails (${shellCommand([witness.tool, ...witness.args, file])})`)]
        : []),
      ...(witness?.error ? [codeEvidence(witness.error)] : []),
    ],
  };
}

export function loadingResult(loading: LoadingReport, surfaces: SurfaceReport[] = []): Result {
  const { package: name, base, head, entryPoints, changes, accepted, unread, unreached, errors } = loading;
  const surface = surfaces.find((each) => each.package === name);
  return resultOf("loading", {
    // Most releases load as the last one did, which needs no line.
    title:
      changes.length + unread.length + unreached.length > 0 || accepted
        ? `Loading of ${name} ${base} -> ${head}`
        : undefined,
    accepted,
    checked: { "entry point": entryPoints, ...(entryPoints === 0 && errors.length === 0 && { manifest: 1 }) },
    findings: [
      ...changes.map((change) => findingOf(change, surface)),
      ...unread.map((file): Found => ({ kind: "file-unread", subject: { name: file }, cause: name })),
      ...(unreached.length > 0 ? [{ kind: "file-unreached" as const, subject: { name: listed(unreached, 3) } }] : []),
    ],
    gaps: errors.map((error) => missed(name, `Loading of ${name}. ${error}`)),
  });
}
