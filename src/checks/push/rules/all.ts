import { authRules } from "./auth.ts";
import { callRules } from "./calls.ts";
import { componentRules } from "./components.ts";
import { cronRules } from "./crons.ts";
import { functionRules } from "./functions.ts";
import { indexRules } from "./indexes.ts";
import { loadRules } from "./loading.ts";
import { moduleRules } from "./modules.ts";
import type { Rule } from "./rule.ts";
import { tableRules } from "./tables.ts";
import { validatorRules } from "./validators.ts";

export const rules: Rule[] = [
  moduleRules,
  loadRules,
  functionRules,
  validatorRules,
  tableRules,
  indexRules,
  cronRules,
  authRules,
  componentRules,
  callRules,
].flat();
