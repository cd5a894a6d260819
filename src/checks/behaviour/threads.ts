import { Worker } from "node:worker_threads";
import { siblingModule } from "../../support/processes.ts";

export interface ThreadSetting {
  /** A folder inside the install, with the programs' helpers. */
  stage: string;
  modules: Record<string, string>;
  loader: "import" | "require";
  /** Counting blocks costs more. */
  covers?: "functions" | "blocks" | undefined;
}

export interface Step {
  label: string;
  outcome: string;
  /** If it threw. */
  message?: string;
}

export interface Range {
  startOffset: number;
  endOffset: number;
  count: number;
}

/** For each script that was loaded, how often its compiled functions ran. `blocks` has their branches as well. */
export type Coverage = { file: string; functions: Range[]; blocks: Range[] }[];

export interface Thread {
  run(program: string): Promise<Step[]>;
  /** The label of each step that did not end. */
  stalls: string[];
  /** The specifiers that it imported. Undefined if importing ends the thread, or never ends. */
  load(): Promise<string[] | undefined>;
  /** Since it was last asked. */
  coverage(): Promise<Coverage>;
  close(): void;
}

/** Well above what a step allows itself. Only an endless loop gets here. */
const stepPatienceMs = 8_000;

/** A busy machine can cause it too. */
export const isStall = ({ outcome }: Step): boolean => /never (ends|settles)/.test(outcome);

export function startThread(setting: ThreadSetting, patienceMs = 60_000): Thread {
  let worker: Worker | undefined;
  let loaded: string[] | undefined;
  let lastStep = "";
  const stalls: string[] = [];
  const close = (): void => {
    void worker?.terminate();
    worker = undefined;
  };
  /** Undefined if the thread ends or hangs first. */
  function reply<T>(from: Worker): Promise<T | undefined> {
    return new Promise((resolve) => {
      const finish = (message?: T | { begins: string }): void => {
        clearTimeout(timer);
        if (message && typeof message === "object" && "begins" in message) {
          [lastStep, timer] = [message.begins, setTimeout(stop, stepPatienceMs)];
          return;
        }
        from.off("message", finish).off("exit", stop);
        resolve(message);
      };
      const stop = (): void => {
        close();
        finish();
      };
      let timer = setTimeout(stop, patienceMs);
      from.on("message", finish).on("exit", stop);
    });
  }
  async function load(): Promise<string[] | undefined> {
    if (!worker) {
      const options = { workerData: setting, execArgv: [], resourceLimits: { maxOldGenerationSizeMb: 1024 } };
      worker = new Worker(siblingModule(import.meta.url, "thread"), options).on("error", () => {});
      loaded = await reply(worker);
    }
    return loaded;
  }
  async function ask<T>(message: string | null): Promise<T | undefined> {
    await load();
    worker?.postMessage(message);
    return worker && reply<T>(worker);
  }
  return {
    async run(program) {
      const steps = await ask<Step[]>(program);
      stalls.push(
        ...(steps?.filter(({ outcome }) => outcome.includes("never settles")).map(({ label }) => label) ?? [lastStep]),
      );
      return steps ?? [{ label: "the whole program", outcome: "never ends" }];
    },
    stalls,
    load,
    coverage: async () => (await ask<Coverage>(null)) ?? [],
    close,
  };
}
