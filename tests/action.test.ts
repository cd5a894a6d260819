// Runs the shell steps of action.yml as a runner would.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { parse } from "yaml";
import { assertExit, cli, folderWith, latestConvex, nativeTypeScript, packageRoot } from "./support/cli.ts";
import { editedConvex, exactOptions, foundingBug, json } from "./support/projects.ts";
import { packFolder } from "./support/registry.ts";

function runAction(workspace: string, given: Record<string, string>, code = 1) {
  const action = parse(readFileSync(path.join(packageRoot, "action.yml"), "utf8"));
  const runner = folderWith({ output: "", summary: "" });
  const evaluate = (expression: string): string => {
    const [, scope, name = ""] = /^\$\{\{ (inputs|steps\.prepare\.outputs)\.(\S+) }}$/.exec(expression) ?? [];
    if (expression.includes("toJSON(inputs)")) return JSON.stringify(given);
    if (scope === "inputs") return given[name] ?? action.inputs[name].default;
    return new RegExp(`^${name}=(.*)$`, "m").exec(readFileSync(path.join(runner, "output"), "utf8"))?.[1] ?? "";
  };
  const steps = action.runs.steps.filter((step) => step.run);
  const results = steps.map(({ run, env: { CONVEX_COMPAT_CACHE: _shared, ...env } = {} }) => {
    assert.doesNotMatch(run, /\$\{\{/, "an expression in shell text");
    return spawnSync("bash", ["-eo", "pipefail", "-c", run], {
      cwd: workspace,
      encoding: "utf8",
      env: {
        ...process.env,
        ...Object.fromEntries(Object.entries(env).map(([name, value]) => [name, evaluate(value)])),
        GITHUB_ACTION_PATH: packageRoot,
        GITHUB_OUTPUT: path.join(runner, "output"),
        GITHUB_STEP_SUMMARY: path.join(runner, "summary"),
        RUNNER_TEMP: runner,
      },
    });
  });
  const codes = results.map(({ status }) => status);
  assert.deepEqual(codes, [0, code, 0], results.map(({ stderr }) => stderr).join("\n"));
  const key = evaluate(action.runs.steps[1].with.key.match(/\$\{\{ steps\S+key }}/)[0]);
  return { key, summary: readFileSync(path.join(runner, "summary"), "utf8"), annotations: results[2].stdout };
}

test("it catches one changed line under the same version number, with a warm cache", async () => {
  const narrow = ["--fixture=optional-fields", "--lane=types", "--flags=exact", "--with=typescript@7"];
  const latest = `convex@${latestConvex}`;
  assertExit(await cli(packageRoot, ["diff", "--base", latest, "--head", latest, ...narrow]), 0);
  const folder = await editedConvex({
    "dist/esm-types/values/validator.d.ts": ["Exclude<Infer<Fields[Property]>, undefined>", "Infer<Fields[Property]>"],
  });
  const workspace = folderWith();
  const tarball = "$(touch injected).tgz";
  cpSync(packFolder(folder), path.join(workspace, tarball));
  const { summary, annotations } = runAction(workspace, { tarball, base: latestConvex, arguments: narrow.join("\n") });
  assert.match(summary, /^## .*regressions.*string -> string \| undefined/s);
  assert.match(annotations, /^::error /m);
  assert.doesNotMatch(annotations, /file=/, "the suite's files are not the workspace's");
  assert.equal(existsSync(path.join(workspace, "injected")), false);
});

test("it checks a project against a change of version", () => {
  const workspace = folderWith({
    "app/package.json": json({ dependencies: { convex: "1.27.1" }, devDependencies: { typescript: nativeTypeScript } }),
    "app/tsconfig.json": json({ compilerOptions: exactOptions }),
    "app/bug.ts": foundingBug,
  });
  const { summary, annotations, key } = runAction(workspace, { command: "check", path: "app", with: "convex@1.27.0" });
  assert.match(summary, /^## .*The upgrade breaks 1 file: bug\\?\.ts/);
  assert.match(annotations, /^::error file=app\/bug\.ts,line=4,/m);

  const asItIs = runAction(workspace, { command: "check", path: "app", with: "" }, 0);
  assert.match(asItIs.summary, /no upgrade to compare/);
  assert.notEqual(asItIs.key, key, "two jobs would share one cache, and only the first would save it");
});
