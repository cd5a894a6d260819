import { RunError } from "../../../support/errors.ts";
import { killTree, siblingModule, startProcess } from "../../../support/processes.ts";
import { offlineEnvironment } from "../offline.ts";
import type { Analysis } from "../push.ts";
import type { EvaluatorMessage, EvaluatorRequest } from "./evaluator.ts";

export interface Analyser {
  analyse(request: EvaluatorRequest): Promise<Analysis>;
  stop(): void;
}

/** For one module. A deployment allows a few seconds. */
const timeoutSeconds = 30;

const nodeOptions = [
  ...["--experimental-vm-modules", "--experimental-import-meta-resolve", "--no-warnings"],
  ...["--permission", "--allow-fs-read=*", "--allow-addons"],
];

/** Starts a process that serves one push. */
export function startAnalyser(home: string): Analyser {
  const child = startProcess(process.execPath, [...nodeOptions, siblingModule(import.meta.url, "evaluator")], {
    cwd: home,
    env: offlineEnvironment(home),
    stdio: ["ignore", "ignore", "ignore", "ipc"],
  });
  const ended = new Promise((resolve) =>
    child.on("error", resolve).on("exit", (code, signal) => resolve(signal ?? `exit code ${code}`)),
  );

  function analyse(request: EvaluatorRequest): Promise<Analysis> {
    let current = "the push";
    let timer: NodeJS.Timeout | undefined;
    return new Promise<Analysis>((resolve, reject) => {
      const giveUp = (cause: string): void => reject(new RunError(`Could not analyse ${current}: ${cause}`));
      timer = setTimeout(() => giveUp(`it was still loading after ${timeoutSeconds} s.`), timeoutSeconds * 1000);
      ended.then((ending) => giveUp(`the process that loaded it ended (${ending}).`));
      child.on("message", (message: EvaluatorMessage) => {
        timer?.refresh();
        if ("evaluated" in message) return resolve(message);
        current = "loading" in message ? message.loading : message.module;
        if ("cause" in message) giveUp(message.cause);
      });
      child.send(request, () => {});
    }).finally(() => clearTimeout(timer));
  }

  return { analyse, stop: () => killTree(child) };
}
