import type { Diagnostic } from "../../../model/report.ts";

export const circularCodes = [2456, 2502, 2615, 7022, 7023, 7024];
/** The second is TypeScript 7's word for the first. */
export const deepCodes = [2589, 5114];

export const mayComeFromApi = ({ code }: Diagnostic): boolean =>
  [...circularCodes, ...deepCodes].includes(Number(code.slice(2)));
