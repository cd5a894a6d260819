// Sets the cells that the user asked for beside those of the project as it is today.
import type { CellReport } from "../../model/report.ts";
import type { Cell } from "../../suite/plan/cells.ts";
import { identityOf } from "../../suite/plan/pins.ts";
import { hashData } from "../../support/hash.ts";

export interface Upgrade {
  heads: Cell[];
  /** Today's. One that was asked for too is among the heads as well. */
  bases: Cell[];
  /** The heads with other packages than today's. */
  changed: Cell[];
  /** Of several upgrades, the advice is about the last. */
  last: Cell | undefined;
  isOfLast(cell: Cell | CellReport): boolean;
}

export function planUpgrade(heads: Cell[], today: Cell[]): Upgrade {
  const twinOf = (cell: Cell): Cell | undefined =>
    heads.find((other) => hashData([other.id, other.compilerOptions]) === hashData([cell.id, cell.compilerOptions]));
  // --set changes a cell and not its id.
  const bases = today.map(
    (cell) => twinOf(cell) ?? { ...cell, id: heads.some(({ id }) => id === cell.id) ? `${cell.id} today` : cell.id },
  );
  const packagesOf = ({ axes }: Cell): string => hashData(identityOf(axes));
  const changed = heads.filter((cell) => !bases.some((base) => packagesOf(base) === packagesOf(cell)));
  const last = changed.findLast(({ lane }) => lane === "types") ?? changed.findLast(({ lane }) => lane === "runtime");
  const isOfLast: Upgrade["isOfLast"] = ({ packages, typescript }) =>
    Object.entries(packages).every(([name, version]) => (last?.packages[name] ?? version) === version) &&
    [null, last?.typescript].includes(typescript);
  return { heads, bases, changed, last, isOfLast };
}
