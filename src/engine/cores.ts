// Hands out the cores. A compiler's first program takes several times as long as its next, so a core keeps to its tool.

/** Runs `task` when a core is free. Tasks with one `tool` can use the same worker. */
export type OnCore = <T>(tool: string | undefined, task: () => Promise<T>) => Promise<T>;

interface Turn {
  tool: string | undefined;
  start(): void;
}

export function shareCores(cores: number): OnCore {
  const waiting = new Set<Turn>();
  const running = new Set<Turn>();

  function startNext(warmTool?: string): void {
    const isLoadedElsewhere = ({ tool }: Turn): boolean => running.values().some((turn) => tool && turn.tool === tool);
    const next =
      waiting.values().find(({ tool }) => tool && tool === warmTool) ??
      waiting.values().find((turn) => !isLoadedElsewhere(turn)) ??
      waiting.values().next().value;
    if (!next) return;
    waiting.delete(next);
    running.add(next);
    next.start();
  }

  return async (tool, task) => {
    const { promise: hasCore, resolve: start } = Promise.withResolvers<void>();
    const turn = { tool, start };
    waiting.add(turn);
    if (running.size < cores) startNext();
    await hasCore;
    try {
      return await task();
    } finally {
      running.delete(turn);
      startNext(tool);
    }
  };
}
