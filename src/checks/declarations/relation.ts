// Whether a type of the head can stand where the base's did, once the compiler has computed both.
// The sides have a checker each, so the compiler cannot be asked. What this cannot tell is a no.
import ts from "typescript";
import { type Both, onBothSides } from "./both.ts";
import { type Flow, flipped } from "./edits.ts";
import {
  type Bindings,
  constraintOf,
  instantiate,
  mapped,
  membersOf,
  parametersOf,
  propertiesOf,
  textOf,
  typeParametersOf,
} from "./witness/types.ts";

type Pair = Both<ts.Type>;

export interface Relation {
  /** By what they are made of, whatever their own names. */
  holds(pair: Pair, flow: Flow): boolean;
  /** Pairs type parameters by place. Returns the defaults of the new ones, or undefined if the head takes less. */
  pairParameters(parameters: Both<readonly ts.TypeParameter[]>): Bindings | undefined;
}

const maxSteps = 20_000;
const { Any, Unknown, Never, Conditional, IndexedAccess, Index, TypeParameter, Substitution } = ts.TypeFlags;
const isNamed = ts.ObjectFlags.ClassOrInterface | ts.ObjectFlags.Reference;

const plain = (type: ts.Type): ts.Type => (type.flags & Substitution ? (type as ts.SubstitutionType).baseType : type);

export function createRelation(checkers: Both<ts.TypeChecker>): Relation {
  const twins = new Map<ts.Type, ts.Type>();
  const assumed = new Map<string, boolean>();
  let steps = 0;
  const on = <T>(pair: Pair, ask: (checker: ts.TypeChecker, type: ts.Type) => T): Both<T> => ({
    base: ask(checkers.base, pair.base),
    head: ask(checkers.head, pair.head),
  });
  const each = ({ base, head }: Both<readonly ts.Type[]>, flow: Flow): boolean =>
    base.length === head.length && base.every((type, at) => holds({ base: type, head: head[at] as ts.Type }, flow));

  function pairParameters({ base, head }: Both<readonly ts.TypeParameter[]>): Bindings | undefined {
    for (const [at, parameter] of base.entries()) if (head[at]) twins.set(parameter, head[at]);
    const defaults: Bindings = new Map();
    for (const added of head.slice(base.length)) {
      const fallback = checkers.head.getDefaultFromTypeParameter(added);
      if (!fallback) return undefined;
      defaults.set(added, instantiate(checkers.head, fallback, defaults));
    }
    const takesAll = base.every((parameter, at) => {
      const other = head[at];
      if (!other) return false;
      const pair = { base: parameter, head: other };
      const bounds = on(pair, (checker, type) => constraintOf(checker, type) ?? checker.getUnknownType());
      const { base: was, head: is } = on(pair, (checker, type) => checker.getDefaultFromTypeParameter(type));
      return holds(bounds, "give") && (!was || (is !== undefined && holds({ base: was, head: is }, "both")));
    });
    return takesAll ? defaults : undefined;
  }

  /** A declaration that both sides have is accounted for by itself. */
  function isSameDeclaration(
    symbols: Both<ts.Symbol | undefined>,
    args: Both<readonly ts.Type[]>,
    flow: Flow,
  ): boolean {
    const { base, head } = symbols;
    if (!base || !head || base.name !== head.name) return false;
    const parameters = typeParametersOf(checkers.head, head);
    const isDefault = (type: ts.Type, at: number): boolean => {
      const parameter = parameters[args.base.length + at];
      return Boolean(type.flags & Any) || (parameter && checkers.head.getDefaultFromTypeParameter(parameter)) === type;
    };
    const inner = /^(Promise|PromiseLike|Array|ReadonlyArray)$/.test(base.name) ? flow : "both";
    return (
      args.head.slice(args.base.length).every(isDefault) &&
      each({ base: args.base, head: args.head.slice(0, args.base.length) }, inner)
    );
  }

  /** An argument that its alias does not use shows in no member, and `infer` still reads it. */
  function hiddenArgumentsHold({ base, head }: Pair): boolean {
    const alias = base.aliasSymbol?.declarations?.find(ts.isTypeAliasDeclaration);
    const words = new Set(alias?.type.getText().match(/[\p{IDC}$]+/gu));
    return (alias?.typeParameters ?? []).every(({ name }, at) => {
      const [was, is] = [base.aliasTypeArguments?.[at], head.aliasTypeArguments?.[at]];
      return words.has(name.text) || !was || !is || holds({ base: was, head: is }, "both");
    });
  }

  function signatureHolds({ base, head }: Both<ts.Signature>, flow: Flow): boolean {
    const defaults = pairParameters({ base: base.typeParameters ?? [], head: head.typeParameters ?? [] });
    if (!defaults || base.thisParameter || head.thisParameter) return false;
    const rests = onBothSides({ base, head }, ({ parameters }) =>
      Boolean(Object(parameters.at(-1)?.valueDeclaration).dotDotDotToken),
    );
    const typesOf = (side: "base" | "head", { parameters }: ts.Signature): ts.Type[] =>
      parameters.map((one) =>
        instantiate(checkers[side], checkers[side].getTypeOfSymbol(one), side === "head" ? defaults : new Map()),
      );
    const [was, is] = [parametersOf(checkers.base, base, new Map()), parametersOf(checkers.head, head, defaults)];
    const takesAll =
      rests.base || rests.head
        ? rests.base === rests.head && each({ base: typesOf("base", base), head: typesOf("head", head) }, flipped[flow])
        : is.slice(was.length).every(({ isOptional }) => isOptional) &&
          was.every(
            ({ type, isOptional }, at) =>
              is[at] &&
              (is[at].isOptional === isOptional || (flow === "receive" && is[at].isOptional)) &&
              holds({ base: type, head: is[at].type }, flipped[flow]),
          );
    const guards = {
      base: checkers.base.getTypePredicateOfSignature(base),
      head: checkers.head.getTypePredicateOfSignature(head),
    };
    const keepsGuard =
      !guards.base ||
      (guards.base.kind === guards.head?.kind &&
        guards.base.parameterIndex === guards.head.parameterIndex &&
        each(
          onBothSides(guards, (guard) => (guard?.type ? [guard.type] : [])),
          "both",
        ));
    const result = { base: base.getReturnType(), head: instantiate(checkers.head, head.getReturnType(), defaults) };
    return takesAll && keepsGuard && holds(result, flow);
  }

  function membersHold(pair: Pair, flow: Flow): boolean {
    const { base, head } = on(pair, propertiesOf);
    const indexes = on(pair, (checker, type) => checker.getIndexInfosOfType(type));
    return (
      head.values().every(({ key, isOptional }) => base.has(key) || isOptional || flow === "receive") &&
      base.values().every((was) => {
        const is = head.get(was.key);
        if (!is || is.modifiers !== was.modifiers || is.isReadonly !== was.isReadonly) return false;
        if (is.isOptional !== was.isOptional && flow !== (is.isOptional ? "give" : "receive")) return false;
        return holds(
          { base: checkers.base.getTypeOfSymbol(was.symbol), head: checkers.head.getTypeOfSymbol(is.symbol) },
          flow,
        );
      }) &&
      each(
        onBothSides(indexes, (all) => all.map(({ keyType }) => keyType)),
        "both",
      ) &&
      each(
        onBothSides(indexes, (all) => all.map(({ type }) => type)),
        flow,
      ) &&
      [ts.SignatureKind.Call, ts.SignatureKind.Construct].every((kind) => {
        const { base: was, head: is } = on(pair, (checker, type) => checker.getSignaturesOfType(type, kind));
        if (flow !== "receive" || is.length === was.length)
          return (
            is.length === was.length &&
            was.every((one, at) => signatureHolds({ base: one, head: is[at] as ts.Signature }, flow))
          );
        const places = was.map((one) => is.findIndex((other) => signatureHolds({ base: one, head: other }, flow)));
        // A new overload may take the calls of those behind it, and must then give what they gave.
        const givesAsMuch = (other: ts.Signature, at: number): boolean =>
          places.includes(at) ||
          was.every(
            (one, index) =>
              (places[index] ?? 0) < at || holds({ base: one.getReturnType(), head: other.getReturnType() }, flow),
          );
        return places.every((place, at) => place > (places[at - 1] ?? -1)) && is.every(givesAsMuch);
      })
    );
  }

  /** The parts of a type that waits for its arguments, which must all be the same. */
  function deferredParts(
    checker: ts.TypeChecker,
    type: ts.Type,
  ): { shape: string; binds: ts.Type[]; parts: ts.Type[] } | undefined {
    const written = (nodes: (ts.TypeNode | undefined)[]): ts.Type[] =>
      nodes.flatMap((node) => (node ? mapped(checker, checker.getTypeFromTypeNode(node), Object(type).mapper) : []));
    if (type.flags & Conditional) {
      const { root, checkType, extendsType } = type as ts.ConditionalType;
      const parts = [checkType, extendsType, ...written([root.node.trueType, root.node.falseType])];
      return { shape: `if ${root.isDistributive}`, binds: root.inferTypeParameters ?? [], parts };
    }
    if (type.flags & IndexedAccess)
      return { shape: "at", binds: [], parts: [Object(type).objectType, Object(type).indexType] };
    if (type.flags & Index) return { shape: "keyof", binds: [], parts: [Object(type).type] };
    if (type.flags & ts.TypeFlags.TemplateLiteral)
      return { shape: JSON.stringify(Object(type).texts), binds: [], parts: Object(type).types };
    const node: ts.MappedTypeNode | undefined = Object(type).declaration;
    if (!(Object(type).objectFlags & ts.ObjectFlags.Mapped) || !node) return undefined;
    const [keys] = written([node.typeParameter.constraint]);
    const isGeneric = membersOf(keys as ts.Type).some((key) =>
      (key.isIntersection() ? key.types : [key]).some(
        ({ flags }) => flags & (ts.TypeFlags.InstantiableNonPrimitive | Index),
      ),
    );
    if (!isGeneric) return undefined;
    const key = checker.getTypeAtLocation(node.typeParameter);
    return {
      shape: `in ${node.readonlyToken?.kind} ${node.questionToken?.kind} ${Boolean(node.nameType)}`,
      binds: [mapped(checker, key, Object(type).mapper)],
      parts: written([node.typeParameter.constraint, node.nameType, node.type]),
    };
  }

  function compare(pair: Pair, flow: Flow, isOpened = false): boolean {
    const { base, head } = pair;
    if ((base.flags | head.flags) & Any)
      return Boolean(head.flags & Any) && (flow === "give" || Boolean(base.flags & Any));
    if (flow === "give" && (head.flags & Unknown || base.flags & Never)) return true;
    if (flow === "receive" && base.flags & Unknown) return true;
    if (
      !isOpened &&
      isSameDeclaration(
        on(pair, (_, type) => type.aliasSymbol),
        on(pair, (_, type) => type.aliasTypeArguments ?? []),
        flow,
      )
    )
      return true;
    const hasOneAlias = !isOpened && base.aliasSymbol?.name === head.aliasSymbol?.name;
    if (hasOneAlias && !hiddenArgumentsHold(pair)) return false;
    if (base.isUnion() || head.isUnion()) {
      const [was, is] = [membersOf(base), membersOf(head)];
      const fits = (one: ts.Type, other: ts.Type): boolean => holds({ base: one, head: other }, flow);
      return (
        (flow === "receive" || was.every((one) => is.some((other) => fits(one, other)))) &&
        (flow === "give" || is.every((other) => was.some((one) => fits(one, other))))
      );
    }
    if ((base.flags | head.flags) & TypeParameter)
      return twins.has(base)
        ? twins.get(base) === head
        : base.flags === head.flags && base.symbol?.name === head.symbol?.name;
    const deferred = on(pair, deferredParts);
    if (deferred.base || deferred.head) {
      if (!deferred.base || !deferred.head || deferred.base.shape !== deferred.head.shape) return false;
      for (const [at, bound] of deferred.base.binds.entries()) twins.set(bound, deferred.head.binds[at] as ts.Type);
      return each({ base: deferred.base.parts, head: deferred.head.parts }, "both");
    }
    const parts = on(pair, (_, type) => (type.isIntersection() ? type.types : [type]));
    if (base.isIntersection() && each(parts, flow)) return true;
    const isConcrete = (side: "base" | "head"): boolean =>
      parts[side].every((part) => part.flags & ts.TypeFlags.Object && !deferredParts(checkers[side], part));
    if (!isConcrete("base") || !isConcrete("head")) {
      if (base.isIntersection() || head.isIntersection()) return false;
      const texts = on(pair, (checker, type) => textOf(checker, type));
      const wide = on(pair, (checker, type) => textOf(checker, checker.getBaseTypeOfLiteralType(type)));
      return (
        texts.base === texts.head ||
        (flow === "give" && wide.base === texts.head) ||
        (flow === "receive" && wide.head === texts.base)
      );
    }
    const args = on(pair, (checker, type) => {
      const { target } = type as ts.TypeReference;
      return Object(type).objectFlags & ts.ObjectFlags.Reference
        ? checker.getTypeArguments(type as ts.TypeReference).slice(0, target.typeParameters?.length ?? 0)
        : [];
    });
    const tuples = on(pair, (checker, type) =>
      checker.isTupleType(type) ? (type as ts.TupleTypeReference).target : undefined,
    );
    if (tuples.base || tuples.head)
      return (
        `${[tuples.base?.readonly, tuples.base?.elementFlags]}` ===
          `${[tuples.head?.readonly, tuples.head?.elementFlags]}` && each(args, flow)
      );
    const named = on(pair, (_, type) => (Object(type).objectFlags & isNamed ? type.symbol : undefined));
    if (named.base && named.base.name === named.head?.name) return isSameDeclaration(named, args, flow);
    // A class may have private members, which make it a type of its own.
    return (
      ![named.base, named.head].some((symbol) => symbol && symbol.flags & ts.SymbolFlags.Class) &&
      membersHold(pair, flow)
    );
  }

  function holds(given: Pair, wanted: Flow): boolean {
    const [pair, flow] = [onBothSides(given, plain), wanted === "computed" ? "both" : wanted];
    const key = `${Object(pair.base).id} ${Object(pair.head).id} ${flow}`;
    if (!assumed.has(key)) {
      if (steps++ > maxSteps) return false;
      assumed.set(key, true).set(key, compare(pair, flow));
    }
    return assumed.get(key) === true;
  }
  return { holds: (pair, flow) => compare(pair, flow === "computed" ? "both" : flow, true), pairParameters };
}
