// Programs for what convex's command line does without a deployment. Each costs a process, so nothing is drawn.

/** The options that people have in their scripts. */
const options = {
  dev: "--once --until-success --run a:b --tail-logs --typecheck disable --codegen disable --verbose",
  deploy:
    "--yes --dry-run --cmd build --cmd-url-env-var-name URL --preview-create a --preview-run a:b --typecheck disable",
  run: "a:b {} --watch --push --prod --component a --identity {}",
  import: "a.zip --table a --replace --yes --format zip --prod",
  export: "--path a.zip --include-file-storage --prod",
  env: "list --prod",
};

const calls = Object.entries({
  "convex --help": '"--help"',
  "convex codegen": '"codegen --system-udfs --init --typecheck disable"',
  "convex run without a deployment": '"run notes:list"',
  "convex logout": `"logout", { "home/.convex/config.json": '{ "accessToken": "none" }' }`,
  "a convex.json that is wrong": `"codegen --system-udfs", { "convex.json": '{ "functions": 1 }' }`,
});

export default [
  {
    name: "the command line",
    package: "convex",
    modules: { cli: "./cli.js" },
    spawns: ["convex/bin/*", "convex/dist/cli.bundle.*"],
    length: 1,
    weight: 1,
    steps: Object.fromEntries([
      ...Object.entries(options).map(([name, line]) => [
        `the options of convex ${name}`,
        `cli.takes("${name} ${line}")`,
      ]),
      ...calls.map(([label, args]) => [label, `cli.run(${args})`]),
      ...calls.map(([label, args]) => [`the output of ${label}`, `cli.words(${args})`]),
    ]),
  },
];
