import { type BodyFacts, bounded, type Clue, NOTHING, typeClue, UNKNOWN } from "../../model/clue";
import type { Annotation, Parameter, Signature } from "../../model/declaration";
import { builtin, ELLIPSIS, subscript } from "../../model/expression";
import type { Span } from "../../model/lines";
import { hasDecorator } from "../../model/walk";
import type { FunctionStatement, Statement } from "../../syntax/ast";
import { docstringNode } from "../../syntax/walk";
import type { Locals } from "./clues";
import { NONE_CLUE } from "./clues";
import { boundNames, FlowWalk } from "./flow-walk";
import { bodyScope, type Scope } from "./scope";

/** One assignment to an attribute of `self`. */
export interface AttributeSite {
  name: string;
  span: Span;
  clue?: Clue;
  annotation?: Annotation;
  doc?: string;
  ignore?: string;
}

/** What a body tells about its function. Its assignments to `self` are added to `attributes`. */
export function readBodyFacts(
  statement: FunctionStatement,
  signature: Signature,
  scope: Scope,
  attributes?: AttributeSite[],
): BodyFacts {
  if (isPlaceholder(statement.body, scope.owner !== undefined || statement.decorators.length > 0))
    return PLACEHOLDER;
  const locals: Locals = new Map();
  for (const name of boundNames(statement.body)) locals.set(name, NOTHING);
  for (const parameter of signature.parameters)
    locals.set(parameter.name, parameterClue(parameter));
  const receiver = scope.owner && receiverClue(statement.name.id, signature);
  const first = signature.parameters[0];
  if (first && receiver && first.kind !== "args") locals.set(first.name, receiver);

  const walk = new FlowWalk(statement, { body: bodyScope(scope), annotations: scope }, attributes);
  const end = walk.run(statement.body, locals);
  if (end) walk.results.push(NONE_CLUE);
  return {
    results: signature.returns ? [] : distinct(walk.results),
    lastCalls:
      end && !signature.returns && walk.lastCalls.length > 0
        ? walk.lastCalls.map(bounded)
        : undefined,
    yields: walk.yields && {
      items: walk.yields.items.map(bounded),
      isAsync: statement.isAsync,
      receives: walk.yields.receives,
    },
    forwarding: walk.forwarding,
    isPlaceholder: false,
  };
}

const PLACEHOLDER: BodyFacts = {
  results: [],
  lastCalls: undefined,
  yields: undefined,
  forwarding: undefined,
  isPlaceholder: true,
};

const distinct = (clues: Clue[]): Clue[] =>
  (clues.length > 1 ? [...new Set(clues)] : clues).map(bounded);

/** A method or decorated function that does nothing, or only gives `None`, is there to be replaced. */
function isPlaceholder(body: Statement[], isReplaceable: boolean): boolean {
  let only: Statement | undefined;
  for (const statement of body) {
    if (docstringNode(statement)) continue;
    if (only) return false;
    only = statement;
  }
  if (!only) return isReplaceable;
  if (only.kind === "expression") return isReplaceable && only.value.kind === "constant";
  if (only.kind === "return")
    return (
      isReplaceable &&
      (!only.value || (only.value.kind === "constant" && only.value.type === "none"))
    );
  return only.kind === "raise" || (isReplaceable && only.kind === "pass");
}

function parameterClue({ kind, annotation, default: initial }: Parameter): Clue {
  const type = annotation?.type;
  if (kind === "args")
    return type
      ? typeClue(subscript(builtin("tuple"), type, ELLIPSIS))
      : { kind: "collection", name: "tuple", items: [], isOpen: true };
  if (kind === "kwargs")
    return {
      kind: "mapping",
      keys: [typeClue(builtin("str"))],
      values: type ? [typeClue(type)] : [],
    };
  if (!type) return UNKNOWN;
  const isNone = initial?.kind === "constant" && initial.text === "None";
  return isNone ? { kind: "either", options: [typeClue(type), NONE_CLUE] } : typeClue(type);
}

function receiverClue(name: string, signature: Signature): Clue | undefined {
  if (name === "__new__") return CLASS_RECEIVER;
  if (hasDecorator(signature, "builtins.staticmethod")) return undefined;
  const isClassMethod =
    hasDecorator(signature, "builtins.classmethod") ||
    name === "__init_subclass__" ||
    name === "__class_getitem__";
  return isClassMethod || signature.parameters[0]?.name === "cls" ? CLASS_RECEIVER : RECEIVER;
}

const RECEIVER: Clue = { kind: "self" };
const CLASS_RECEIVER: Clue = { kind: "cls" };
