import type { CellReport } from "../../model/report.ts";
import { printable } from "../../support/text.ts";
import { isUnexpected } from "./cell-report.ts";

export interface Progress {
  expect(cells: number): void;
  /** `cell` is undefined if the filters dropped it. */
  finished(cell: CellReport | undefined, stored: boolean): void;
  installing<T>(label: string, install: () => Promise<T>): Promise<T>;
  /** For work without cells. If it takes long, `state` says how far it is. */
  during<T>(state: () => string, work: () => Promise<T>): Promise<T>;
  /** Prints a line that stays. */
  say(text: string): void;
  /** Removes the live line, so that a report can follow. */
  clear(): void;
}

const minuteMs = 60_000;
/** For work without cells: on a terminal, and before the first line in a log. */
const [redrawMs, patienceMs] = [1000, 10_000];
/** Some CI services end a job that is silent for ten minutes. */
const longestSilenceMs = 8 * minuteMs;

/**
 * One live line on a terminal, and plain lines elsewhere. With `listCells` off, only installs and `say` show.
 * `isBrief` leaves a log a line after ever longer pauses, apart from what is not as expected.
 */
export function createProgress(stream: NodeJS.WriteStream, { listCells = true, isBrief = false } = {}): Progress {
  let lastLine = -Infinity;
  const started = performance.now();
  const pause = (): number => Math.min(minuteMs + lastLine - started, longestSilenceMs);
  const isDue = (): boolean => !isBrief || performance.now() - lastLine >= pause();
  const isLive = stream.isTTY === true && process.env.TERM !== "dumb";
  const installs = new Set<string>();
  const states = new Set<() => string>();
  const counts = { total: 0, done: 0, unexpected: 0 };
  let shown = false;

  function clear(): void {
    if (shown) stream.write("\r\x1b[2K");
    shown = false;
  }

  function draw(): void {
    if (!isLive) return;
    const parts = [
      ...(listCells && counts.done < counts.total ? [`${counts.done}/${counts.total} checks`] : []),
      ...(listCells && counts.done < counts.total && counts.unexpected > 0
        ? [`${counts.unexpected} not as expected`]
        : []),
      ...[...states].map((state) => printable(state())),
      ...[...installs].map((label) => `installing ${label.split(" ")[0]}`),
    ];
    clear();
    stream.write(parts.join(", ").slice(0, (stream.columns || 80) - 1));
    shown = true;
  }

  function say(text: string): void {
    clear();
    lastLine = performance.now();
    stream.write(`${printable(text)}\n`);
    draw();
  }

  return {
    say,
    clear,
    expect(cells) {
      Object.assign(counts, { total: cells, done: 0, unexpected: 0 });
      draw();
    },
    finished(cell, stored) {
      counts.done++;
      // Whether a published package's failure is news shows only beside its base.
      const unexpected = cell !== undefined && !cell.dependent && isUnexpected(cell.status);
      if (unexpected) counts.unexpected++;
      const isNews = listCells && cell && !stored && cell.status !== "skip";
      if (isNews && (unexpected || (!isLive && isDue())))
        say(`[${counts.done}/${counts.total}] ${cell.status.padEnd(5)} ${cell.id}`);
      else draw();
    },
    async during(state, work) {
      function tell(): void {
        states.add(state);
        if (isLive) draw();
        else if (isDue()) say(state());
      }
      const timer = setInterval(tell, isLive ? redrawMs : patienceMs);
      try {
        return await work();
      } finally {
        clearInterval(timer);
        if (states.delete(state)) draw();
      }
    },
    async installing(label, install) {
      installs.add(label);
      if (isLive || !isDue()) draw();
      else say(`Installing ${label}`);
      try {
        return await install();
      } finally {
        installs.delete(label);
        draw();
      }
    },
  };
}
