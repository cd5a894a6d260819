// What users do with a value that they receive, and how they make one that they give. Each leads to the other.
import ts from "typescript";
import { callsOf, isWhole, onBoth } from "./calls.ts";
import { constraintsAttempt, inferable, tellingAttempt } from "./generics.ts";
import { relyOnGuard } from "./guards.ts";
import { block, type Place, type Search } from "./search.ts";
import {
  elementsOf,
  hasBehaviour,
  isNothing,
  isObject,
  membersOf,
  type Parameter,
  type Property,
  promisedIn,
  propertiesOf,
  textOf,
} from "./types.ts";
import { onlyGainsCases, pairMembers, tagsOf } from "./unions.ts";
import type { Pair } from "./vocabulary.ts";

const contrived = 400;

function typesOf({ checkers }: Search, base: Property, head: Property): Pair & Pick<Place, "node"> {
  const [node] = base.symbol.declarations ?? [];
  return { base: checkers.base.getTypeOfSymbol(base.symbol), head: checkers.head.getTypeOfSymbol(head.symbol), node };
}

function isBuiltIn({ vocabulary }: Search, symbol: ts.Symbol | undefined): boolean {
  const file = symbol?.declarations?.[0]?.getSourceFile();
  return file !== undefined && vocabulary.surfaces.base.program.isSourceFileDefaultLibrary(file);
}

const indexedIn = (checker: ts.TypeChecker, type: ts.Type): ts.Type | undefined =>
  isObject(type) ? checker.getIndexInfosOfType(type)[0]?.type : undefined;

/** A type that turns into `any` refuses nothing, which only code that counts on an error can show. */
export const misuse = (expression: string): string => `// @ts-expect-error\n${expression} satisfies { mistake: true };`;

/** A call's result gets a name first, so that the expected type cannot steer what is inferred. */
function expect({ writer }: Search, expression: string, type: string): string {
  const name = expression.endsWith(")") ? writer.fresh("result") : undefined;
  return name ? `const ${name} = ${expression};\n${name} satisfies ${type};` : `${expression} satisfies ${type};`;
}

export function stopsFitting({ checkers }: Search, source: Pair, target: Pair): boolean {
  return (
    checkers.base.isTypeAssignableTo(source.base, target.base) &&
    !checkers.head.isTypeAssignableTo(source.head, target.head)
  );
}

/** Why it is not ordinary use to expect all of the base's type here. */
function restating({ checkers }: Search, place: Place): Place["unusual"] {
  // No working code has a value of `never`.
  if (place.base.flags & ts.TypeFlags.Never) return "contrivance";
  return place.unusual ?? (onlyGainsCases(place, checkers) ? "list of cases" : undefined);
}

/** Users get an object with methods from whoever hands it out. To write one by hand is to mock it. */
function isMocked({ vocabulary, checkers }: Search, type: ts.Type): boolean {
  const isHandedOut = [type.aliasSymbol, type.symbol].some(
    (symbol) => symbol && vocabulary.roles.handedOut.has(symbol),
  );
  return isHandedOut && type.getCallSignatures().length === 0 && hasBehaviour(checkers.base, type);
}

function call(search: Search, place: Place, callee: string, kind: ts.SignatureKind): void {
  const { writer, target } = search;
  const calls = callsOf(search, place, kind);
  const calling = { ...place, hits: "calls" as const, node: undefined };
  for (const own of calls) {
    const { typeArguments, parameters, result, isSuspect } = own;
    const needed = parameters.base.findLastIndex(({ isOptional }) => !isOptional) + 1;
    const values = parameters.base.map(({ type, name }) => writer.value(type, name));
    const written = (args: string[]): string => `${callee}${inferable(typeArguments)}(${args.join(", ")})`;
    const isChanged =
      parameters.base.length !== parameters.head.length ||
      parameters.head.some((each, index) => each.isOptional !== parameters.base[index]?.isOptional);
    const forms = [...new Set([written(values.slice(0, needed)), written(values)])];
    const expected = isSuspect ? writer.type(result.base) : undefined;
    for (const form of isSuspect || isChanged ? forms : []) {
      search.propose(calling, `${form};`);
      if (expected && (typeArguments || calls.length > 1))
        search.propose(
          { ...calling, hits: "reads", unusual: restating(search, { ...place, ...result }) },
          expect(search, form, expected),
        );
    }
    if (isSuspect) relyOnGuard(search, calling, callee, own, values);
    // Where the arguments say nothing, the first overload wins.
    if (expected && calls.length > 1)
      search.propose(
        { ...calling, hits: "reads", unusual: "contrivance" },
        expect(search, written(values.map(() => "stub")), expected),
        contrived,
      );
    parameters.base.forEach(({ type, name }, index) => {
      const head = parameters.head[index]?.type;
      const wrap = (code: string): string =>
        place.wrap(`${written(values.slice(0, Math.max(needed, index + 1)).with(index, code))};`);
      if (head) give(search, { ...calling, base: type, head, wrap }, name);
    });
    use(search, { ...calling, ...result, hits: "reads" }, forms[typeArguments ? forms.length - 1 : 0] ?? "");
    // What wraps a function is used in that function's place.
    for (const [index, { type }] of parameters.base.entries()) {
      const other = parameters.head[index]?.type;
      const isWrapper = type.getCallSignatures().length > 0 && result.base.getCallSignatures().length > 0;
      const wrapped =
        isWrapper && other && stopsFitting(search, result, { base: type, head: other }) && writer.type(type);
      if (wrapped) search.propose({ ...calling, hits: "reads" }, expect(search, written(values), wrapped), -contrived);
    }
  }
  const last = calls.length > 1 ? calls.at(-1) : undefined;
  const inferred =
    last?.isSuspect && target.change.edits.some((each) => !each.isHarmless) && writer.type(last.result.base);
  if (inferred && /^[\p{IDC}$.]+$/u.test(callee))
    search.propose(
      { ...place, hits: "reads", unusual: "contrivance" },
      `(stub as ReturnType<typeof ${callee}>) satisfies ${inferred};`,
      contrived,
    );
}

function narrow(search: Search, place: Place, expression: string): void {
  const { checkers, writer } = search;
  const pairs = pairMembers(place, checkers);
  const present = pairs.filter(({ base }) => !isNothing(base));
  for (const pair of present) {
    const text = textOf(checkers.base, pair.base);
    if (pair.head === place.head && pair.base.isLiteral()) search.propose(place, `${expression} === ${text};`);
    if (present.length === 1) use(search, { ...place, ...pair }, `${expression}!`);
    if (present.length === 1 || !isObject(pair.base)) continue;
    const others = present.filter((each) => each !== pair).map(({ base }) => base);
    const tag = tagsOf(checkers.base, pair.base).find(
      (each) => !others.some((other) => tagsOf(checkers.base, other).includes(each)),
    );
    const field = [...propertiesOf(checkers.base, pair.base).values()].find(
      ({ key }) => !others.some((other) => propertiesOf(checkers.base, other).has(key)),
    );
    const name = /^[\p{IDC}$]+$/u.test(expression) ? expression : writer.fresh("value");
    const test = checkers.base.isArrayType(pair.base)
      ? `Array.isArray(${name})`
      : pair.base.getCallSignatures().length > 0
        ? `typeof ${name} === "function"`
        : [
            ...(others.every(isObject) ? [] : [`typeof ${name} === "object"`]),
            ...(present.length < pairs.length ? [name] : []),
            ...(!others.some(isObject)
              ? []
              : tag
                ? [name + tag]
                : [`${JSON.stringify(field?.symbol.name)} in ${name}`]),
          ].join(" && ");
    const wrap = (code: string): string =>
      place.wrap(`${name === expression ? "" : `const ${name} = ${expression};\n`}if (${test}) ${block(code)}`);
    use(search, { ...place, ...pair, wrap }, name);
  }
}

function read(search: Search, place: Place, expression: string): void {
  const { base, head } = onBoth(search, place, propertiesOf);
  const isHidden = (each: Property | undefined): boolean =>
    !each || (Boolean(each.modifiers & ts.ModifierFlags.Protected) && expression !== "this");
  // A branded string has all of a string's members, and none of them is the package's.
  const isInherited = ({ symbol }: Property): boolean =>
    !isBuiltIn(search, place.base.symbol) && isBuiltIn(search, symbol);
  for (const property of base
    .values()
    .filter((each) => !isHidden(each) && !(head.has(each.key) && isInherited(each)))) {
    const [other, access] = [head.get(property.key), expression + property.access];
    if (!other || isHidden(other)) {
      search.propose(place, `${access};`);
      continue;
    }
    const own = { ...place, ...typesOf(search, property, other) };
    use(search, own, access);
    // Only the whole object tells an absent property from one that holds undefined.
    const held = property.isOptional && search.target.isHere(own.node) ? search.writer.type(own.base) : undefined;
    if (held)
      search.propose(
        { ...place, unusual: restating(search, own) },
        expect(search, expression, `{ ${property.key}?: ${held.replace(" | undefined", "")} }`),
      );
    if (property.isReadonly || property.isMethod) continue;
    if (other.isReadonly)
      search.propose({ ...place, hits: "writes" }, `${access} = ${search.writer.filler(own.base)};`);
    else if (place.base.symbol?.flags & ts.SymbolFlags.Class)
      give(search, { ...own, hits: "writes", wrap: (code) => place.wrap(`${access} = ${code};`) }, property.key);
  }
}

/** Explores what can be done with an expression. `place.wrap` takes statements. */
export function use(search: Search, start: Place, expression: string): void {
  const { checkers, writer, target } = search;
  search.queue(expression === "this" ? "inherit" : "use", start, (place) => {
    const { base } = place;
    const inner = { ...place, node: undefined };
    if (target.differs(place)) {
      if (base.flags & ts.TypeFlags.Any) search.propose(place, `${expression}.anything;`);
      else if (place.head.flags & ts.TypeFlags.Any) search.propose({ ...place, hits: "infers" }, misuse(expression));
      const hits = base.getCallSignatures().length > 0 ? "passes" : place.hits;
      const unusual = restating(search, place);
      for (const type of new Set([writer.type(base), writer.type(base, true)]))
        if (type)
          search.propose(
            { ...place, hits, unusual },
            expect(search, expression, type),
            hits === "passes" ? contrived : 0,
          );
    }
    // A type that was computed for the user's own argument is also the type of what the user then writes.
    const old = search.attempt >= tellingAttempt && target.differs(place) && writer.type(base, true);
    if (old) {
      const name = writer.fresh("result");
      const code = `const ${name} = ${expression};\n${writer.declare("mine", old)} satisfies typeof ${name};`;
      search.propose({ ...place, hits: "builds", unusual: place.unusual ?? "typeof" }, code);
    }
    if (base.isUnion()) {
      narrow(search, inner, expression);
      if (base.types.every(isObject)) read(search, inner, expression);
    }
    if (!(base.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))) return;

    const promised = onBoth(search, place, promisedIn);
    if (isWhole(promised)) {
      const name = writer.fresh("result");
      use(
        search,
        { ...inner, ...promised, wrap: (code) => place.wrap(`${expression}.then((${name}) => ${block(code)});`) },
        name,
      );
    } else if (checkers.base.isArrayType(base) || checkers.base.isTupleType(base)) {
      const items = onBoth(search, place, (checker, type) => elementsOf(checker, type, ""));
      items.base.forEach(({ type }, index) => {
        const head = items.head[index]?.type;
        if (head) use(search, { ...inner, base: type, head }, `${expression}[${index}]`);
      });
    } else {
      call(search, inner, expression, ts.SignatureKind.Call);
      call(search, inner, `new ${expression}`, ts.SignatureKind.Construct);
      read(search, inner, expression);
      const indexed = onBoth(search, place, indexedIn);
      if (isWhole(indexed)) use(search, { ...inner, ...indexed }, `${expression}["key"]`);
      else if (indexed.base) search.propose(place, `${expression}["key"];`);
    }
  });
}

/** The parameters of an implementation, as it would annotate them. With `isChoosy`, it takes less than it is promised. */
export function annotated({ writer }: Search, parameters: Parameter[], isChoosy = false): string {
  const texts = parameters.map(({ name, type, isOptional }, index) => {
    const text = writer.type(type) ?? "unknown";
    return `_${parameters.findIndex((each) => each.name === name) < index ? index : name.replace(/^_/, "")}${isOptional ? "?" : ""}: ${isChoosy && index === 0 ? `(${text === "any" ? "unknown" : text}) & { own: true }` : text}`;
  });
  return texts.join(", ");
}

function implement(search: Search, place: Place, isMethod: boolean): void {
  const { writer } = search;
  const [only, ...overloads] = callsOf(search, place, ts.SignatureKind.Call, constraintsAttempt);
  if (!only || overloads.length > 0) return;
  const { parameters, result, isSuspect } = only;
  for (const some of isSuspect ? [parameters.base.slice(0, 1), parameters.base] : [])
    search.propose(place, `(${annotated(search, some)}) => ${writer.filler(result.base)}`);
  if (isMethod && parameters.base.length > 0)
    search.propose(
      { ...place, unusual: "contrivance" },
      `(${annotated(search, parameters.base.slice(0, 1), true)}) => stub`,
    );
  parameters.base.forEach(({ type, name: hint }, index) => {
    const [head, name] = [parameters.head[index]?.type, writer.fresh(hint)];
    const names = [...Array.from({ length: index }, (_, position) => `_${position}`), name].join(", ");
    const ending = result.base.flags & ts.TypeFlags.Void ? "" : "\nreturn stub;";
    const wrap = (code: string): string => place.wrap(`(${names}) => ${block(code + ending)}`);
    if (head) use(search, { ...place, base: type, head, wrap }, name);
    else search.propose(place, `(${annotated(search, parameters.base)}) => stub`);
  });
  give(
    search,
    { ...place, ...result, wrap: (code) => place.wrap(`() => ${code.startsWith("{") ? `(${code})` : code}`) },
    "result",
  );
}

function build(search: Search, place: Place): void {
  const { checkers, writer } = search;
  const { base, head } = onBoth(search, place, propertiesOf);
  const literal = (key?: string, code?: string): string => {
    const fields = [...base.values()].flatMap((each) => {
      if (each.key === key) return `${key}: ${code}`;
      return each.isOptional ? [] : `${each.key}: ${writer.filler(checkers.base.getTypeOfSymbol(each.symbol))}`;
    });
    const all = key && !base.has(key) ? [...fields, `${key}: ${code}`] : fields;
    return all.length > 0 ? `{ ${all.join(", ")} }` : "{}";
  };
  if (head.values().some(({ key, isOptional }) => !isOptional && base.get(key)?.isOptional !== false))
    search.propose(place, literal());
  for (const property of base.values()) {
    const { key } = property;
    const other = head.get(key);
    const wrap = (code: string): string => place.wrap(literal(key, code));
    if (!other) search.propose(place, literal(key, writer.filler(checkers.base.getTypeOfSymbol(property.symbol))));
    else
      give(search, { ...place, ...typesOf(search, property, other), wrap }, key, property.isMethod && !other.isMethod);
  }
  const indexed = onBoth(search, place, indexedIn);
  if (isWhole(indexed))
    give(search, { ...place, ...indexed, wrap: (code) => place.wrap(literal("key", code)) }, "item");
  else if (indexed.base) search.propose(place, literal("key", writer.filler(indexed.base)));
}

/** Explores what users can write where a type is expected. `place.wrap` takes an expression. */
export function give(search: Search, start: Place, hint: string, wasMethod = false): void {
  const { checkers, writer, target } = search;
  search.queue("give", start, (place) => {
    const { base } = place;
    const inner = { ...place, node: undefined };
    if (base.isUnion() && !(base.flags & ts.TypeFlags.Boolean)) {
      for (const pair of pairMembers(place, checkers)) give(search, { ...place, ...pair }, hint, wasMethod);
      return;
    }
    const byHand: Place = isMocked(search, base) ? { ...place, unusual: place.unusual ?? "mock" } : place;
    if (target.differs(place)) {
      const types = base.flags & ts.TypeFlags.Any ? ["unknown"] : [writer.type(base), writer.type(base, true)];
      search.propose(byHand, writer.value(base, hint));
      for (const type of new Set(types))
        if (type) search.propose(type === types[0] ? place : byHand, writer.declare(hint, type));
    }
    if (!isObject(base) || base.symbol?.flags & ts.SymbolFlags.Class) return;
    // The head may have put the same type in a union.
    const head = membersOf(place.head).length > 1 ? (pairMembers(place, checkers)[0]?.head ?? place.head) : place.head;
    const promised = onBoth(search, { base, head }, promisedIn);
    if (isWhole(promised)) {
      give(search, { ...inner, ...promised, wrap: (code) => place.wrap(`Promise.resolve(${code})`) }, hint);
    } else if (checkers.base.isArrayType(base) || checkers.base.isTupleType(base)) {
      const items = onBoth(search, { base, head }, (checker, type) => elementsOf(checker, type, ""));
      const fillers = items.base.map(({ type }) => writer.filler(type));
      items.base.forEach(({ type }, index) => {
        const wrap = (code: string): string => place.wrap(`[${fillers.with(index, code).join(", ")}]`);
        if (items.head[index]) give(search, { ...inner, base: type, head: items.head[index].type, wrap }, "item");
      });
    } else if (base.getCallSignatures().length > 0) {
      implement(search, { ...inner, head }, wasMethod);
      const wrap = (code: string): string => place.wrap(`Object.assign(() => stub, ${code})`);
      if (head.getProperties().length > 0) build(search, { ...inner, head, wrap });
    } else {
      const isNamed = search.vocabulary.importable.has(base.aliasSymbol ?? base.symbol);
      build(search, {
        ...inner,
        head,
        unusual: byHand.unusual,
        hits: isNamed && hasBehaviour(checkers.base, base) ? "implements" : place.hits,
      });
    }
  });
}
