import { printField, printShape } from "../../engine/compilers/explain/shape.ts";
import type { ConstructRow } from "../../model/report.ts";
import { type Construct, constructs, type Dialect } from "../../suite/dialects.ts";
import { type Court, gatherEvidence } from "./evidence.ts";
import { assess } from "./mismatches.ts";
import { fill, node, objectOf, schemaCode } from "./schemas.ts";
import { validatorCode } from "./validators.ts";

/** Each construct of a dialect as the one field of an object: what it becomes, and whether its type agrees. */
export async function constructTable(court: Court, dialect: Dialect): Promise<ConstructRow[]> {
  const [first, second] = [node("string"), node("number")];
  const own = Object.keys(dialect.constructs) as Construct[];
  const exampleOf = (kind: Construct): string => {
    const arity = (constructs.leaves as readonly string[]).includes(kind)
      ? 0
      : (constructs.binary as readonly string[]).includes(kind)
        ? 2
        : 1;
    return schemaCode(kind === "object" ? objectOf(first) : node(kind, ...[first, second].slice(0, arity)), dialect);
  };
  const examples = Object.entries({
    ...Object.fromEntries(own.map((kind) => [kind, exampleOf(kind)])),
    ...dialect.examples,
  });
  const trials = examples.map(([, code]) => ({
    code: fill(dialect.constructs.object ?? "", { fields: `a: ${code}` }),
    samples: [],
  }));
  const adapter = dialect.file.replace(/^dialects\/|\.jsonc?$/g, "");

  return (await gatherEvidence(court, trials)).map((evidence, index): ConstructRow => {
    const [construct = "", schema = ""] = examples[index] ?? [];
    if ("thrown" in evidence) return { adapter, construct, schema, validator: null, type: null, agrees: null };
    const inferred = evidence.compiler[0]?.inferred;
    const [field] = inferred?.kind === "object" ? inferred.fields : [];
    return {
      adapter,
      construct,
      schema,
      validator: validatorCode(evidence.validator.parts[0] ?? evidence.validator),
      type: field ? printField(field) : inferred ? printShape(inferred) : null,
      agrees: assess({ code: schema, samples: [] }, evidence).mismatches.length === 0,
    };
  });
}
