// Cron jobs. convex's own helpers check some of this too, but a deployment does not rely on that.
import { problemOfExpression } from "./cron-expression.ts";
import { type Component, quoted, type Rule } from "./rule.ts";

const source = "model/src/cron_jobs/types.rs";

interface Job {
  name: string;
  args: unknown;
  schedule: Record<string, unknown>;
}

function eachJob(problemOf: (job: Job, component: Component, id: string) => string | false | undefined): Rule["check"] {
  return (component) =>
    Object.entries(component.crons ?? {}).flatMap(([id, job]) => {
      const problem = problemOf(job as Job, component, id);
      return problem ? { module: "crons", near: [id], problem: `The job ${quoted(id)} ${problem}` } : [];
    });
}

const ranges: Record<string, [number, number]> = {
  seconds: [1, Infinity],
  minutes: [1, Infinity],
  hours: [1, Infinity],
  minuteUTC: [0, 59],
  hourUTC: [0, 23],
  day: [1, 31],
};
const partsOf: Record<string, string[]> = {
  interval: ["seconds", "minutes", "hours"],
  hourly: ["minuteUTC"],
  daily: ["minuteUTC", "hourUTC"],
  weekly: ["minuteUTC", "hourUTC", "dayOfWeek"],
  monthly: ["minuteUTC", "hourUTC", "day"],
};

function problemOfSchedule({ schedule }: Job): string | false {
  const parts = partsOf[String(schedule.type)] ?? [];
  const isInterval = schedule.type === "interval";
  const given = parts.filter((part) => schedule[part] != null || !(isInterval || part === "minuteUTC"));
  if (isInterval && given.length !== 1) return "needs exactly one of seconds, minutes and hours.";
  const unfit = given.find((part) => {
    const [value, [min, max] = [0, 0]] = [schedule[part], ranges[part]];
    if (part === "dayOfWeek") return !/^(sun|mon|tues|wednes|thurs|fri|satur)day$/.test(String(value));
    return !(Number.isInteger(value) && Number(value) >= min && Number(value) <= max);
  });
  return unfit !== undefined && `has ${quoted(schedule[unfit])} for ${unfit}.`;
}

function problemOfTarget({ name }: Job, { functions, failures }: Component): string | false {
  const [path = "", exported = "default"] = name.split(":");
  const module = path.replace(/\.js$/, "");
  if (failures.some((failure) => failure.module === module)) return false;
  const kind = functions[`${module}:${exported}`]?.kind;
  return (kind === undefined || kind === "query") && `runs ${name}, which ${kind ? "is a query" : "does not exist"}.`;
}

export const cronRules: Rule[] = [
  {
    name: "cron-name",
    source,
    fix: "Name it with printable ASCII.",
    check: eachJob((_job, _component, id) => /[^ -~]/.test(id) && "cannot have that name."),
  },
  {
    name: "cron-schedule",
    source,
    fix: "Use whole numbers: an interval from 1, a minute from 0 to 59, an hour from 0 to 23, a day from 1 to 31.",
    check: eachJob(problemOfSchedule),
  },
  {
    name: "cron-expression",
    source,
    fix: 'Write minute, hour, day, month and weekday (0 to 6), as in "30 4 * * 1".',
    check: eachJob(({ schedule: { type, cron } }) => {
      const problem = type === "cron" && problemOfExpression(String(cron));
      return problem && `has ${quoted(cron)}, ${problem}.`;
    }),
  },
  {
    name: "cron-args-size",
    source,
    fix: "Store the data, and pass its id.",
    check: eachJob(({ args }) => Buffer.byteLength(quoted(args)) >= 2 ** 20 && "has 1 MiB of arguments or more."),
  },
  {
    name: "cron-target",
    source: "application/src/application_function_runner/mod.rs",
    fix: "Name a mutation or an action.",
    check: eachJob(problemOfTarget),
  },
];
