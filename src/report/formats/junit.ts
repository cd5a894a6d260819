import { printable } from "../../support/text.ts";
import type { Document } from "../document.ts";
import type { TestCase, TestSuite } from "../views/test-suites.ts";

/** XML 1.0 cannot hold control characters or lone surrogates, even as references. */
function escaped(text: string): string {
  const legal = printable(text.toWellFormed()).replace(/[\uFFFE\uFFFF]/g, "\uFFFD");
  return legal.replace(/[&<>"\n\t]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function attributes(values: Record<string, string | number | undefined>): string {
  return Object.entries(values)
    .flatMap(([key, value]) => (value === undefined ? [] : ` ${key}="${escaped(String(value))}"`))
    .join("");
}

function counts(cases: TestCase[]): Record<string, number> {
  const having = (element: string): number => cases.filter(({ outcome }) => outcome?.element === element).length;
  return { tests: cases.length, failures: having("failure"), errors: having("error"), skipped: having("skipped") };
}

function suiteXml({ name, cases }: TestSuite): string {
  const lines = cases.map(({ outcome, ...own }) => {
    const start = `    <testcase${attributes({ classname: name, ...own, time: 0 })}`;
    if (!outcome) return `${start}/>\n`;
    const { element, message, detail } = outcome;
    return `${start}><${element}${attributes({ message })}>${escaped(detail)}</${element}></testcase>\n`;
  });
  return `  <testsuite${attributes({ name, ...counts(cases), time: 0 })}>\n${lines.join("")}  </testsuite>\n`;
}

export function renderJunit(document: Document): string {
  const suites = document.suites();
  const totals = { name: "convex-compat", ...counts(suites.flatMap(({ cases }) => cases)), time: document.seconds };
  return `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites${attributes(totals)}>\n${suites.map(suiteXml).join("")}</testsuites>\n`;
}
