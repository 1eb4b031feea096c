import { annotation, functionOf } from "../../../model/build";
import { append } from "../../../model/collections";
import type {
  FunctionDeclaration,
  NamedDeclaration,
  Parameter,
  Signature,
} from "../../../model/declaration";
import {
  ANY,
  abc,
  builtin,
  ELLIPSIS,
  type Expression,
  headId,
  mapExpression,
  NONE,
  SELF,
  sameExpression,
  someName,
  subscript,
  union,
} from "../../../model/expression";
import { cleanDoc } from "../../../model/text";
import { hasDecorator, mapSignatures } from "../../../model/walk";
import { legalParameters } from "../../../signatures/signature";
import type { CallNode, FunctionStatement, Node, Statement } from "../../../syntax/ast";
import {
  blocksOf,
  docstringNode,
  dottedName,
  forEachNode,
  forEachStatement,
  nodesOf,
} from "../../../syntax/walk";
import { readDefault } from "../../python/values";
import { resultOf, USER_DATA } from "../callables";
import { calleeOf, keywordOf } from "./values";

/** What a call inside an override leads to. */
export interface Target {
  /** Without the receiver when the call supplies that by itself. */
  parameters: Parameter[];
  returns?: Expression;
  declaration?: NamedDeclaration;
}

type FindTarget = (callee: Node) => Target | undefined;

/** What the names inside an override mean. */
export interface Surroundings {
  findTarget: FindTarget;
  /** Nothing unless all of the annotation is understood. */
  typeOf(annotation: Node | undefined): Expression | undefined;
}

/**
 * Few overrides have annotations, but they mostly hand their arguments to the function they wrap.
 * A parameter has the type of where it goes, and the result is that of the call it returns.
 * Nothing for a function that only raises, which is how PyGObject withdraws one.
 */
export function readOverride(
  statement: FunctionStatement,
  original: NamedDeclaration | undefined,
  { findTarget, typeOf }: Surroundings,
): FunctionDeclaration | undefined {
  const doc = docstringNode(statement.body[0]);
  if (statement.body[doc ? 1 : 0]?.kind === "raise") return undefined;
  const body = survey(statement, findTarget);
  const wrapped = original?.kind === "function" ? original : undefined;
  const given = statement.parameters.filter(({ name }) => name.id !== "self");
  if (wrapped && isOpaque(given) && body.spreadsInto.has(wrapped)) return wrapped;

  const parameters = statement.parameters.map((written): Parameter => {
    const { name, kind, default: value } = written;
    const [first, ...others] = body.untrusted.has(name.id) ? [] : (body.flows.get(name.id) ?? []);
    const isAgreed = first && others.every((other) => sameExpression(other, first));
    const type =
      annotation(typeOf(written.annotation), "annotation") ??
      annotation(isAgreed ? first : undefined, "forwarded");
    return { name: name.id, kind, annotation: type, default: value && readDefault(value) };
  });
  const decorators = statement.decorators
    .map((decorator) => dottedName(decorator) ?? "")
    .filter((name) => /^(?:staticmethod|classmethod|property)$/.test(name));
  return functionOf(statement.name.id, {
    parameters: withUserDataPaired(parameters),
    returns:
      annotation(typeOf(statement.returns), "annotation") ?? annotation(body.result, "inference"),
    decorators: decorators.map(builtin),
    doc: doc ? cleanDoc(doc.value) : wrapped?.signatures[0]?.doc,
  });
}

/** Nothing but `(*args, **kwargs)`. */
export function isOpaque(parameters: readonly { kind: Parameter["kind"] }[]): boolean {
  return parameters.map(({ kind }) => kind).join() === "args,kwargs";
}

/** `strip_boolean_result(f)`: the flag of success goes, and failing gives `fail_ret` or raises. */
export function withoutSuccessFlag(signature: Signature, call: CallNode): Signature {
  const type = signature.returns?.type;
  if (type?.kind !== "subscript" || headId(type) !== "builtins.tuple") return signature;
  const success = resultOf(type.args.slice(1));
  const raises = call.args.some(({ keyword }, at) => (keyword ? keyword === "exc_type" : at === 1));
  const failure = keywordOf(call, "fail_ret");
  const items = failure?.kind === "tuple" ? failure.items.map(() => NONE) : undefined;
  const tupleOf = items?.length ? items : [{ kind: "tuple" as const, items: [] }];
  const otherwise = items ? subscript(builtin("tuple"), ...tupleOf) : NONE;
  const returns = annotation(raises ? success : union(success, otherwise), "description");
  return { ...signature, returns };
}

/** A function that is put into a class takes the object first, under whatever name. */
export function withReceiver(member: NamedDeclaration): NamedDeclaration {
  return mapSignatures(member, (signature) => {
    const [first, ...rest] = signature.parameters;
    const isStatic = hasDecorator(signature, "builtins.staticmethod");
    if (isStatic || !first || first.kind === "args") return signature;
    const name = hasDecorator(signature, "builtins.classmethod") ? "cls" : "self";
    return { ...signature, parameters: legalParameters([{ name, kind: first.kind }, ...rest]) };
  });
}

export function targetOf(
  declaration: NamedDeclaration | undefined,
  isBound: boolean,
): Target | undefined {
  const [signature, overload] = declaration?.kind === "function" ? declaration.signatures : [];
  if (!signature || overload) return undefined;
  const skipsFirst =
    hasDecorator(signature, "builtins.classmethod") ||
    (isBound && !hasDecorator(signature, "builtins.staticmethod"));
  const parameters = signature.parameters.slice(skipsFirst ? 1 : 0);
  return { parameters, returns: signature.returns?.type, declaration };
}

export function typeOfLiteral(node: Node | undefined): Expression | undefined {
  if (node?.kind === "string") return builtin(node.flavour === "bytes" ? "bytes" : "str");
  if (node?.kind !== "constant" || node.type === "ellipsis") return undefined;
  return node.type === "none" ? NONE : builtin(node.type);
}

function survey(statement: FunctionStatement, findTarget: FindTarget) {
  const flows = new Map<string, Expression[]>();
  /** Parameters that are reassigned or whose class is tested: they take more than they hand on. */
  const untrusted = new Set<string | undefined>();
  const spreadsInto = new Set<NamedDeclaration | undefined>();
  const results: (Expression | undefined)[] = fallsOffTheEnd(statement.body) ? [NONE] : [];
  const kinds = new Map(statement.parameters.map(({ name, kind }) => [name.id, kind]));

  const visitCall = (call: CallNode): void => {
    if (/^(?:isinstance|hasattr|callable|type)$/.test(calleeOf(call))) {
      untrusted.add(dottedName(call.args[0]?.value));
    }
    const target = findTarget(call.callee);
    for (const [index, { keyword, star, value }] of target ? call.args.entries() : []) {
      const name = dottedName(value) ?? "";
      const isSpread = star === "*" && kinds.get(name) === "args";
      if (isSpread) spreadsInto.add(target?.declaration);
      const slot = keyword
        ? target?.parameters.find((each) => each.name === keyword)
        : target?.parameters[index];
      const fits = isSpread
        ? slot?.kind === "args"
        : kinds.get(name) === "ordinary" && slot?.kind === "ordinary";
      if (fits && slot?.annotation) append(flows, name, slot.annotation.type);
      if (star) break;
    }
  };
  forEachStatement(statement.body, (inner) => {
    if (inner.kind === "assign")
      for (const target of inner.targets) untrusted.add(dottedName(target));
    if (inner.kind === "return") results.push(typeOfResult(inner.value, findTarget));
    for (const root of nodesOf(inner)) {
      forEachNode(root, (node) => {
        if (node.kind === "call") visitCall(node);
        if (node.kind === "yield") results.push(undefined);
      });
    }
  });
  untrusted.add("self");
  const known = results.filter((result) => result !== undefined);
  const isKnown = known.length > 0 && known.length === results.length;
  return { flows, untrusted, spreadsInto, result: isKnown ? union(...known) : undefined };
}

function typeOfResult(node: Node | undefined, findTarget: FindTarget): Expression | undefined {
  if (!node) return NONE;
  if (node.kind === "call") return findTarget(node.callee)?.returns;
  return dottedName(node) === "self" ? SELF : typeOfLiteral(node);
}

function fallsOffTheEnd(body: readonly Statement[]): boolean {
  const last = body.at(-1);
  if (last?.kind === "return" || last?.kind === "raise") return false;
  if (last?.kind === "try")
    return [last.body, ...last.handlers.map((each) => each.body)].some(fallsOffTheEnd);
  const isExhaustive = last?.kind === "with" || (last?.kind === "if" && !last.arms.at(-1)?.test);
  return !isExhaustive || blocksOf(last).some(fallsOffTheEnd);
}

/** The type variable of user data means something only with both its ends in the signature. */
function withUserDataPaired(parameters: Parameter[]): Parameter[] {
  const mentions = (type: Expression): boolean =>
    someName(type, ({ name }) => name === USER_DATA.name);
  const ends = parameters.filter((each) => each.annotation && mentions(each.annotation.type));
  if (ends.length > 1 && ends.some(({ kind }) => kind === "args")) return parameters;
  const loosen = (node: Expression): Expression =>
    node.kind === "subscript" && headId(node) === "collections.abc.Callable" && mentions(node)
      ? subscript(abc("Callable"), ELLIPSIS, ...node.args.slice(1))
      : node;
  return parameters.map((parameter) => {
    if (!parameter.annotation || !ends.includes(parameter)) return parameter;
    const type = parameter.kind === "args" ? ANY : mapExpression(parameter.annotation.type, loosen);
    return { ...parameter, annotation: annotation(type, "forwarded") };
  });
}
