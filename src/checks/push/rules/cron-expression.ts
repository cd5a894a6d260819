// The five-field expressions that a deployment's cron parser takes.

interface Field {
  min: number;
  max: number;
  names?: string;
  /** Forms that stand alone, with V for a value. */
  special?: string;
}

const fields: Field[] = [
  { min: 0, max: 59 },
  { min: 0, max: 23 },
  { min: 1, max: 31, special: "LW?|L-0*([1-9]|[12]\\d|30)W?|VW" },
  { min: 1, max: 12, names: "JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC" },
  { min: 0, max: 6, names: "SUN|MON|TUE|WED|THU|FRI|SAT", special: "L|VL|V#0*[1-5]" },
];

const numbers = (min: number, max: number): string =>
  `0*(${Array.from({ length: max - min + 1 }, (_, index) => min + index).join("|")})`;

function fits(text: string, { min, max, names, special }: Field): boolean {
  const value = `(${numbers(min, max)}${names ? `|${names}` : ""})`;
  const item = `(\\*|${value}(-(\\*|${value}))?)(/${numbers(1, max - min)})?`;
  const forms = [`(?!\\*,)${item}(,${item})*`, ...(special ? [special.replaceAll("V", value)] : [])];
  return new RegExp(`^(${forms.join("|")})$`, "i").test(text);
}

const monthLengths = [31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/** Only plain lists are judged, such as the 30th of February. */
function neverComes([, , days = "", months = "", weekdays]: string[]): boolean {
  const lengths = months.split(",").map((month) => {
    const named = fields[3]?.names?.split("|").indexOf(month.toUpperCase()) ?? -1;
    return monthLengths[named >= 0 ? named : Number(month) - 1] ?? 31;
  });
  return weekdays === "*" && Math.min(...days.split(",").map(Number)) > Math.max(...lengths);
}

export function problemOfExpression(expression: string): string | undefined {
  const parts = expression.split(/[ \t]+/);
  if (parts.length !== 5) return "which is not five fields with spaces between them";
  const unfit = parts.find((part, index) => !fits(part, fields[index] as Field));
  if (unfit !== undefined) return `in which ${JSON.stringify(unfit)} is out of place`;
  return neverComes(parts) ? "a date that never comes" : undefined;
}
