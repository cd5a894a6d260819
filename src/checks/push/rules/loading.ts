// What stops a module from loading, or its exports from being read. The evaluator finds these as it loads.
import type { LoadRule } from "../push.ts";
import type { Rule } from "./rule.ts";

const analyze = "isolate/src/environment/analyze.rs";
const definitions = "isolate/src/environment/component_definitions.rs";

const unconfirmed = "This rule was read in the backend's source, and is not confirmed.";

const rules: Record<LoadRule, [source: string, fix: string]> = {
  "throws-at-import": [analyze, "Move the code that throws into a handler, or the file out of the functions folder."],
  "import-meta": [
    "isolate/src/isolate.rs",
    "Do without it. A file that only tests use can take a name with two dots, such as setup.test.ts, and is then not pushed.",
  ],
  "top-level-await": ["isolate/src/execution_scope.rs", "Await inside a handler."],
  "code-from-text": ["isolate/src/client.rs", 'Do without eval and new Function, or add "use node".'],
  "missing-import": [analyze, 'Import it only in a module that says "use node".'],
  "system-call-at-import": [analyze, "Make the call inside a handler."],
  "variable-name": ["common/src/types/environment_variables.rs", "Name it with letters, digits and _ only."],
  "variable-in-schema": [
    "isolate/src/environment/schema.rs",
    "Keep process.env out of the schema and of what it imports.",
  ],
  "variable-in-component": [definitions, "Read the variable inside a handler."],
  "clock-or-chance-in-config": [definitions, "Use a constant."],
  "default-export": [analyze, "Export that value as the default."],
  "definition-exports": [definitions, "Move the other exports to another file."],
  "not-implemented": ["isolate/src/ops/errors.rs", 'Do without it, or add "use node". No `catch` holds this error.'],
  "timer-at-import": ["isolate/src/environment/udf/mod.rs", `Start it inside an action. ${unconfirmed}`],
  "component-imported-indirectly": [definitions, `Import each component in convex.config.ts itself. ${unconfirmed}`],
  "function-shape": [analyze, "Define it with query, mutation, action or httpAction."],
  "node-holds-only-actions": ["node_executor/src/executor.rs", 'Move it to a module that does not say "use node".'],
};

export const loadRules: Rule[] = Object.entries(rules).map(([name, [source, fix]]) => ({
  name,
  source,
  fix,
  ...(name === "timer-at-import" && { isWarning: true as const }),
  check: ({ failures }) => failures.filter(({ rule }) => rule === name),
}));
