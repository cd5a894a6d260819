// What convex.config says: components, their variables and arguments, and where their routes are mounted.
import type { ChildComponent, Definition, Validator } from "../push.ts";
import { membersOf } from "../push.ts";
import { type Component, identifierForm, isIdentifier, type Push, quoted, type Rule, repeats } from "./rule.ts";

const source = "model/src/components/type_checking.rs";
const definitionSource = "common/src/bootstrap_model/components/definition.rs";

type Problem = [word: string, problem: string | false | undefined];

function inDefinition(problemsOf: (definition: Definition, own: Component, push: Push) => Problem[]): Rule["check"] {
  return (own, push) =>
    (own.definition ? problemsOf(own.definition, own, push) : []).flatMap(([word, problem]) =>
      problem ? { module: "convex.config", near: ["define", word], problem } : [],
    );
}

/** A child whose own definition did not load has been reported already. */
function eachChild(
  problemsOf: (child: ChildComponent, ofChild: Definition, ofParent: Definition, push: Push) => Problem[],
): Rule["check"] {
  return inDefinition((definition, _own, push) =>
    definition.childComponents.flatMap((child) => {
      const ofChild = push.components[child.path]?.definition;
      return (ofChild ? problemsOf(child, ofChild, definition, push) : []).map(
        ([word, problem]): Problem => [word, problem && `The component ${quoted(child.name)} ${problem}`],
      );
    }),
  );
}

interface Declared {
  members: Validator[];
  isOptional: boolean;
}

const variablesOf = ({ envVars = [] }: Definition): Map<string, Declared> =>
  new Map(
    envVars.map(([name, { value, optional }]) => [
      name,
      { members: membersOf(JSON.parse(value)), isOptional: !!optional },
    ]),
  );

/** `text` is undefined for any string. */
const takes = ({ members }: Declared, text: unknown): boolean =>
  members.some((member) => member.type === "string" || (member.type === "literal" && member.value === text));

function problemsOfBindings({ env }: ChildComponent, ofChild: Definition, ofParent: Definition): Problem[] {
  return (env ?? []).map(([name, binding]): Problem => {
    const wanted = variablesOf(ofChild).get(name);
    if (!wanted) return [name, `declares no variable ${name}.`];
    if (binding.type === "value")
      return [name, !takes(wanted, binding.value) && `does not take that value for ${name}.`];
    const given = variablesOf(ofParent).get(binding.name);
    if (!given) return [name, `gets ${name} from ${binding.name}, which is not declared.`];
    if (given.isOptional && !wanted.isOptional) return [name, `requires ${name}, and ${binding.name} is optional.`];
    const fits = given.members.every((member) => takes(wanted, member.type === "literal" ? member.value : undefined));
    return [name, !fits && `does not take every value of ${binding.name} for ${name}.`];
  });
}

function problemsOfMounts(
  { httpMounts = {}, childComponents }: Definition,
  { http }: Component,
  push: Push,
): Problem[] {
  return Object.entries(httpMounts).map(([prefix, reference]): Problem => {
    const child = push.components[childComponents.find(({ name }) => reference.endsWith(`/${name}`))?.path ?? "?"];
    const isEmpty =
      child?.failures.length === 0 &&
      !child.http?.length &&
      Object.keys(child.definition?.httpMounts ?? {}).length === 0;
    const isTaken = http?.some(({ path }) => path === `${prefix}*` || (path === "*" && prefix === "/"));
    const problem = isEmpty ? "is for a component with no HTTP routes." : isTaken && "is also a pathPrefix in http.";
    return [prefix.slice(0, -1), problem && `The httpPrefix ${quoted(prefix)} ${problem}`];
  });
}

export const componentRules: Rule[] = [
  {
    name: "component-name",
    source: definitionSource,
    fix: `Name it with ${identifierForm}.`,
    check: inDefinition(({ definitionType: { name }, childComponents }) =>
      [...(name === undefined ? [] : [name]), ...childComponents.map((child) => child.name)].map((each) => [
        each,
        !isIdentifier(each) && `A component cannot be called ${quoted(each)}.`,
      ]),
    ),
  },
  {
    name: "component-name-repeated",
    source,
    fix: "Give each its own name: app.use(component, { name }).",
    check: inDefinition(({ childComponents }) =>
      repeats(childComponents, ({ name }) => name).map(([{ name }]) => [
        "use",
        `Two components are called ${quoted(name)}.`,
      ]),
    ),
  },
  {
    name: "variable-declaration",
    source: "application/src/deploy_config.rs",
    fix: `Name it with ${identifierForm}, and declare it as v.string(), a string literal or a union of those.`,
    check: inDefinition((definition) =>
      [...variablesOf(definition)].map(([name, { members }]) => {
        const isText = members.every(
          (each) => each.type === "string" || (each.type === "literal" && typeof each.value === "string"),
        );
        return [name, !(isIdentifier(name) && isText) && `The variable ${quoted(name)} cannot be declared so.`];
      }),
    ),
  },
  {
    name: "component-variable",
    source,
    fix: "Pass what the component declares under env.",
    check: eachChild(problemsOfBindings),
  },
  {
    name: "component-variable-missing",
    source,
    fix: "Pass it: app.use(component, { env }).",
    check: eachChild(({ env }, ofChild, _ofParent, { isForOneComponent }) =>
      [...(isForOneComponent ? [] : variablesOf(ofChild))].map(([name, { isOptional }]) => [
        "use",
        !isOptional && !env?.some(([given]) => given === name) && `requires the variable ${name}.`,
      ]),
    ),
  },
  {
    name: "component-argument",
    source,
    fix: "Pass only the arguments that it declares.",
    // One with an `init` function declares them there, which is newer than the backend that was read.
    check: eachChild(({ args }, { definitionType, init }) =>
      (init === undefined ? (args ?? []) : []).map(([name]) => [
        name,
        !definitionType.args?.some(([declared]) => declared === name) && `has no argument ${quoted(name)}.`,
      ]),
    ),
  },
  {
    name: "http-prefix",
    source: definitionSource,
    fix: "Write a plain path, such as /auth/.",
    check: inDefinition(({ httpPrefix, httpMounts = {} }) =>
      [...(httpPrefix === undefined ? [] : [httpPrefix]), ...Object.keys(httpMounts)].map((prefix) => [
        prefix.slice(0, -1),
        !/^\/([^*?\s<>]*\/)?$/.test(prefix) && `${quoted(prefix)} cannot be an httpPrefix.`,
      ]),
    ),
  },
  {
    name: "http-mount",
    source,
    fix: "Remove the httpPrefix, or choose another.",
    check: inDefinition(problemsOfMounts),
  },
];
