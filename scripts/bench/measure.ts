import { execFile } from "node:child_process";
import { cpus } from "node:os";
import { promisify } from "node:util";

export interface Measured<T> {
  value: T;
  seconds: number;
  /** Of the whole machine, since workers that are killed report nothing to their parent. */
  cpuSeconds: number;
  /** The peak sum over every process below this one. */
  megabytes: number;
}

const samplingMs = 500;

function busySeconds(): number {
  return cpus().reduce((sum, { times }) => sum + times.user + times.nice + times.sys, 0) / 1000;
}

async function residentMegabytes(): Promise<number> {
  const { stdout } = await promisify(execFile)("ps", ["-A", "-o", "pid=,ppid=,rss="]);
  const rows = stdout.split("\n").map((line) => line.trim().split(/\s+/).map(Number));
  const below = (parent: number): number =>
    rows.reduce((sum, [pid = 0, ppid, kilobytes = 0]) => (ppid === parent ? sum + kilobytes + below(pid) : sum), 0);
  return below(process.pid) / 1024;
}

export async function measure<T>(work: () => Promise<T>): Promise<Measured<T>> {
  let megabytes = 0;
  const sample = async (): Promise<void> => {
    // Without ps, as on Windows, memory shows as 0.
    megabytes = Math.max(megabytes, await residentMegabytes().catch(() => 0));
  };
  const timer = setInterval(sample, samplingMs);
  const [started, busy] = [performance.now(), busySeconds()];
  try {
    const value = await work();
    return { value, seconds: (performance.now() - started) / 1000, cpuSeconds: busySeconds() - busy, megabytes };
  } finally {
    clearInterval(timer);
  }
}

export function printRow(work: string, { seconds, cpuSeconds, megabytes }: Measured<unknown>, note = ""): void {
  console.log(`| ${work} | ${seconds.toFixed(1)} | ${cpuSeconds.toFixed(0)} | ${megabytes.toFixed(0)} | ${note} |`);
}

export function ratio(a: number, b: number): string {
  return `${(a / b).toFixed(1)}x`;
}
