// Registered functions and HTTP routes.
import { type PushedFunction, splitName } from "../push.ts";
import { type Component, identifierForm, isIdentifier, quoted, type Rule, type RuleMatch } from "./rule.ts";

function eachFunction(problemOf: (name: string, found: PushedFunction) => string | false): Rule["check"] {
  return ({ functions }) =>
    Object.entries(functions).flatMap(([path, found]) => {
      const [module, name] = splitName(path);
      const problem = problemOf(name, found);
      return problem ? { module, near: ["export", name], problem } : [];
    });
}

function clashesWithModules({ functions }: Component): RuleMatch[] {
  const paths = Object.keys(functions).filter((path) => functions[path]?.visibility === "public");
  const branches = new Set(
    paths.flatMap((path) =>
      splitName(path)[0]
        .split("/")
        .map((_, index, parts) => parts.slice(0, index + 1).join("/")),
    ),
  );
  return paths
    .map(splitName)
    .filter(([module, name]) => branches.has(`${module}/${name}`))
    .map(([module, name]) => ({
      module,
      near: ["export", name],
      problem: `The public function ${quoted(name)} has the same path as the module or folder ${module}/${name}.`,
    }));
}

const methods = ["GET", "POST", "PUT", "DELETE", "PATCH", "OPTIONS", "HEAD"];

export const functionRules: Rule[] = [
  {
    name: "function-name",
    source: "convex/sync_types/src/function_name.rs",
    fix: `Name it with ${identifierForm}.`,
    check: eachFunction((name) => !isIdentifier(name) && `A function cannot be called ${quoted(name)}.`),
  },
  {
    name: "function-args",
    source: "model/src/modules/function_validators.rs",
    fix: "Make args an object of validators, or v.any().",
    check: eachFunction((name, { args }) => {
      const { type } = Object(args);
      return type !== "object" && type !== "any" && `The args of ${quoted(name)} are of the type ${type}.`;
    }),
  },
  {
    name: "function-path-clash",
    source: "model/src/components/file_based_routing.rs",
    fix: "Rename one of the two.",
    check: clashesWithModules,
  },
  {
    name: "route-method",
    source: "isolate/src/environment/analyze.rs",
    fix: "Use GET, POST, PUT, DELETE, PATCH or OPTIONS.",
    check: ({ http }) =>
      (http ?? [])
        .filter(({ method }) => !methods.includes(method))
        .map(({ method, path }) => ({
          module: "http",
          near: [method],
          problem: `The route ${quoted(path)} has the method ${quoted(method)}.`,
        })),
  },
];
