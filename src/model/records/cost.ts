export interface CostReport {
  formatVersion: 1;
  /** The functions folder. */
  folder: string;
  /** What the head is compared with, and what it is. Absent where there is only the project as it is. */
  sides?: { base: string; head: string };
  /** Type instantiations, the costliest first. A module that a side lacks has 0 there. */
  modules: { file: string; head: number; base?: number }[];
}
