// Runs the shell steps of action.yml as a runner would.
import assert from "node:assert/strict";
import { cpSync, existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import path from "node:path";
import { json as jsonOf } from "node:stream/consumers";
import { test } from "node:test";
import { parse } from "yaml";
import { commit, git, monorepo, remoteWith } from "./support/checkout.ts";
import { assertExit, cli, folderWith, latestConvex, nativeTypeScript, packageRoot, start } from "./support/cli.ts";
import { editedConvex, exactOptions, foundingBug, json } from "./support/projects.ts";
import { packFolder } from "./support/registry.ts";

async function runAction(workspace: string, given: Record<string, string>, code = 1, github = {}) {
  const action = parse(readFileSync(path.join(packageRoot, "action.yml"), "utf8"));
  const runner = folderWith({ output: "", summary: "" });
  const lookUp = (expression: string): string => {
    const [, scope, name = ""] = /^(inputs|steps\.prepare\.outputs)\.(\S+)$/.exec(expression) ?? [];
    if (expression === "toJSON(inputs)") return JSON.stringify(given, null, 2);
    if (scope === "inputs") return given[name] ?? evaluate(action.inputs[name].default);
    return new RegExp(`^${name}=(.*)$`, "m").exec(readFileSync(path.join(runner, "output"), "utf8"))?.[1] ?? "";
  };
  const evaluate = (text: string): string => text.replace(/\$\{\{ (.*?) }}/g, (_, each) => lookUp(each));
  const results = [];
  for (const { run, uses, with: settings, env: { CONVEX_COMPAT_CACHE: _shared, ...env } = {} } of action.runs.steps) {
    if (uses?.startsWith("actions/checkout") && evaluate(settings.path))
      git(workspace, "clone", github.remote, evaluate(settings.path), "--branch=work");
    if (!run) continue;
    assert.doesNotMatch(run, /\$\{\{/, "an expression in shell text");
    const all = {
      ...Object.fromEntries(Object.entries(env).map(([name, value]) => [name, evaluate(value)])),
      GITHUB_ACTION_PATH: packageRoot,
      GITHUB_OUTPUT: path.join(runner, "output"),
      GITHUB_STEP_SUMMARY: path.join(runner, "summary"),
      RUNNER_TEMP: runner,
      ...github,
    };
    results.push(await start(workspace, [run], all, ["bash", "-eo", "pipefail", "-c"]).done);
  }
  assert.deepEqual(
    results.map((each) => each.code),
    [0, code, 0],
    results.map(({ stderr }) => stderr).join("\n"),
  );
  const key = lookUp("steps.prepare.outputs.key");
  return { key, summary: readFileSync(path.join(runner, "summary"), "utf8"), annotations: results[2].stdout };
}

/** The comments of one pull request, behind as much of GitHub's API as the action uses. */
async function startPullRequest(comments, from = "owner/lib") {
  const server = createServer(async (request, response) => {
    const { method, url, headers } = request;
    if (url === "/user" || headers.authorization !== "Bearer writer") return response.writeHead(403).end();
    const page = Number(/[?&]page=(\d+)/.exec(url)?.[1]);
    if (method === "GET") return response.end(JSON.stringify(comments.slice(100 * page - 100, 100 * page)));
    const { body } = await jsonOf(request);
    if (method === "POST") comments.push({ id: comments.length + 1, body, user: { type: "Bot" } });
    else comments.find(({ id }) => url === `/repos/owner/lib/issues/comments/${id}`).body = body;
    response.end("{}");
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve).unref());
  const event = folderWith({
    "event.json": json({ pull_request: { number: 7, head: { repo: { full_name: from } } } }),
  });
  return {
    GITHUB_API_URL: `http://127.0.0.1:${server.address().port}`,
    GITHUB_REPOSITORY: "owner/lib",
    GITHUB_EVENT_NAME: "pull_request",
    GITHUB_EVENT_PATH: path.join(event, "event.json"),
    GITHUB_BASE_REF: "trunk",
  };
}

test("with no other step, it reviews a pull request and keeps one comment up to date", async () => {
  const remote = remoteWith(monorepo("export declare const a: 1, b: 2;"));
  git(remote, "switch", "--create", "work");
  commit(remote, { "packages/lib/types.txt": "export declare const a: 1;" });
  const comments = Array.from({ length: 100 }, (_, id) => ({ id: id + 1, body: "Thanks.", user: { type: "User" } }));
  const github = await startPullRequest(comments);
  const given = { token: "writer", arguments: "--lane=api\n--flags=default" };
  const { summary } = await runAction(folderWith(), given, 1, { ...github, remote });
  assert.match(summary, /^## ❌.*1 breaking change/);
  assert.ok(comments[100].body.endsWith(summary));

  const later = path.join(folderWith({ "a.md": "Mended." }), "a.md");
  const post = (env) =>
    start(remote, [later], { COMMENT_NAME: "convex-compat", COMMENT_TOKEN: "writer", ...github, ...env }, [
      process.execPath,
      path.join(packageRoot, "bin/lib/comment.js"),
    ]).done;
  const copied = comments[100].body;
  comments[0].body = copied;
  for (const [env, message] of [
    [await startPullRequest(comments, "fork/lib"), /from a fork.*job summary/],
    [{ COMMENT_TOKEN: "reader" }, /403.*pull-requests: write/],
  ]) {
    const outcome = await post(env);
    assertExit(outcome, 0);
    assert.match(outcome.stdout, message);
  }
  assert.equal(comments[100].body, copied);
  await post({});
  assert.deepEqual([comments.length, comments[0].body, comments[100].body.split("\n")[1]], [101, copied, "Mended."]);
});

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
  const { summary, annotations } = await runAction(workspace, {
    tarball,
    base: latestConvex,
    arguments: narrow.join("\n"),
  });
  assert.match(summary, /^## .*regressions.*string -> string \| undefined/s);
  assert.match(annotations, /^::error /m);
  assert.doesNotMatch(annotations, /file=/, "the suite's files are not the workspace's");
  assert.equal(existsSync(path.join(workspace, "injected")), false);
});

test("it checks a project against a change of version", async () => {
  const workspace = folderWith({
    "app/package.json": json({ dependencies: { convex: "1.27.1" }, devDependencies: { typescript: nativeTypeScript } }),
    "app/tsconfig.json": json({ compilerOptions: exactOptions }),
    "app/bug.ts": foundingBug,
  });
  const { summary, annotations, key } = await runAction(workspace, {
    command: "check",
    path: "app",
    with: "convex@1.27.0",
  });
  assert.match(summary, /^## .*The upgrade breaks 1 file: bug\\?\.ts/);
  assert.match(annotations, /^::error file=app\/bug\.ts,line=4,/m);

  const asItIs = await runAction(workspace, { command: "check", path: "app", with: "" }, 0);
  assert.match(asItIs.summary, /no upgrade to compare/);
  assert.notEqual(asItIs.key, key, "two jobs would share one cache, and only the first would save it");
});
