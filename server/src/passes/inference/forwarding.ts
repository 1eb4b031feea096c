import type { Parameter } from "../../model/declaration";
import { headId, someName } from "../../model/expression";
import { isVariadic } from "../../model/parameters";
import { keepsResult } from "../../semantic/decorators";
import { Frame } from "../../semantic/inference/frame";
import type { FunctionScope, Location } from "../../semantic/inference/scope";
import { calledFunction } from "../../semantic/parameters/arguments";
import { isTypeVariable } from "../../semantic/type-names";
import type { CallNode } from "../../syntax/ast";
import { docstringNode, dottedName, nodesAround, nodesOf } from "../../syntax/walk";
import { isUsedOnce } from "../../syntax/words";
import type { Toolkit } from "../toolkit";
import { inferredParameter } from "./parameters";

const DEEPEST_FORWARDING = 8;

/** The one call that receives `*args` or `**kwargs`, where the body has no other use for them. */
interface Forwarding {
  call: CallNode;
  /** How many positional arguments the call supplies itself. */
  positional: number;
  /** The keywords that the call supplies itself. */
  keywords: string[];
  args: boolean;
  kwargs: boolean;
}

/** `own`, the parameters of `scope`, with forwarded `*args` and `**kwargs` replaced by what receives them. */
export function forwardedParameters(
  own: Parameter[],
  scope: FunctionScope,
  location: Location,
  kit: Toolkit,
  depth = 0,
): Parameter[] {
  const frame =
    own.some(isVariadic) && depth <= DEEPEST_FORWARDING && new Frame(scope, kit.evaluator);
  const forwarding = frame && findForwarding(frame);
  if (!frame || !forwarding) return own;
  const isForwarded = ({ kind }: Parameter): boolean =>
    (kind === "args" || kind === "kwargs") && forwarding[kind];
  // An author who typed them said something more exact.
  const isTyped = (each: Parameter): boolean =>
    each.annotation !== undefined &&
    !/^(typing\.Any|builtins\.object)$/.test(headId(each.annotation.type));
  if (own.some((each) => isForwarded(each) && isTyped(each))) return own;
  const receiver = receivingParameters(forwarding.call, frame, location, kit, depth);
  const offered =
    receiver && unbound(receiver, forwarding, own)?.map((each) => borrowed(each, location, kit));
  if (!offered?.some(({ kind }) => kind !== "args" && kind !== "kwargs")) return own;
  const kept = own.filter((each) => !isForwarded(each));

  const renamed = offered.map(
    (each) => own.find((mine) => isForwarded(mine) && mine.kind === each.kind) ?? each,
  );
  const all = [...kept, ...renamed];
  const isDistinct = new Set(all.map(({ name }) => name)).size === all.length;
  return (isDistinct && ordered(all, scope)) || own;
}

function findForwarding({ index, scope }: Frame): Forwarding | undefined {
  const { definition } = index;
  if (!definition) return undefined;
  const code =
    scope.code?.text.slice(docstringNode(definition.body[0])?.end ?? definition.headerEnd) ?? "";
  // A second use could change or read them.
  const [args, kwargs] = (["args", "kwargs"] as const).map((kind) => {
    const name = definition.parameters.find((each) => each.kind === kind)?.name.id;
    return name && isUsedOnce(code, name) ? name : undefined;
  });
  const [use] = index.uses.get(kwargs ?? args ?? "") ?? [];
  const call = use && nodesAround(nodesOf(use.statement), use.node.start, use.node).at(-2);
  if (call?.kind !== "call" || !call.args.some(({ star, value }) => star && value === use?.node))
    return undefined;
  const starred = call.args.filter(({ star }) => star === "*");
  const spread = call.args.filter(({ star }) => star === "**");
  const positional = call.args.filter(({ star, keyword }) => !star && !keyword);
  // Another `*` or `**` could fill any parameter, and so could a positional argument after the star.
  const isClear =
    starred.every(
      ({ value }) =>
        args &&
        dottedName(value) === args &&
        positional.every((each) => each.value.start < value.start),
    ) && spread.every(({ value }) => kwargs && dottedName(value) === kwargs);
  if (!isClear) return undefined;
  const keywords = call.args.flatMap(({ keyword }) => keyword ?? []);
  return {
    call,
    positional: positional.length,
    keywords,
    args: starred.length > 0,
    kwargs: spread.length > 0,
  };
}

/** What the call's function takes, without its receiver. */
function receivingParameters(
  call: CallNode,
  frame: Frame,
  location: Location,
  kit: Toolkit,
  depth: number,
): Parameter[] | undefined {
  const { evaluator } = kit;
  const callee = calledFunction(frame.typeOf(call.callee), evaluator);
  const [signature, ...overloads] = callee?.found.declaration.signatures ?? [];
  if (!callee || !signature || overloads.length > 0 || callee.found.module.isLibrary)
    return undefined;
  // A decorator that was dropped for want of types could still change what the function takes.
  if (!signature.decorators.every(keepsResult)) return undefined;
  const scope = evaluator.bodies.scopeOf(signature, callee.found, callee.owner);
  const isFilled = callee.isBound && signature.parameters[0]?.kind !== "args";
  const typed = signature.parameters.map((each, at) =>
    (at === 0 && callee.owner && signature.decorators.length === 0) || !signature.body
      ? each
      : inferredParameter(each, scope, location, kit),
  );
  return forwardedParameters(typed, scope, location, kit, depth + 1).slice(isFilled ? 1 : 0);
}

/** The receiver's parameters that the call leaves to the caller, as the caller can pass them. */
function unbound(
  receiver: Parameter[],
  call: Forwarding,
  own: Parameter[],
): Parameter[] | undefined {
  const offered: Parameter[] = [];
  let position = 0;
  let takesPositions = call.args;
  for (const parameter of receiver) {
    const { kind, name } = parameter;
    const isPositional = kind === "ordinary" || kind === "positional-only";
    if (isPositional && position++ < call.positional) continue;
    if (kind === "args" || kind === "kwargs") {
      if (kind === "args" ? takesPositions : call.kwargs) offered.push(parameter);
    } else if (kind !== "positional-only" && call.keywords.includes(name)) {
      // A further positional argument would collide with this keyword.
      takesPositions &&= !isPositional;
    } else if (isPositional && takesPositions) {
      offered.push(call.kwargs ? parameter : { ...parameter, kind: "positional-only" });
    } else if (
      call.kwargs &&
      kind !== "positional-only" &&
      !own.some((each) => each.name === name)
    ) {
      offered.push({ ...parameter, kind: "keyword-only" });
    }
  }
  return offered;
}

function borrowed(parameter: Parameter, location: Location, kit: Toolkit): Parameter {
  const type = kit.borrowing.borrow(parameter.annotation?.type, location.module);
  const isPortable =
    type &&
    !someName(type, (name) => headId(name) === "typing.Self" || isTypeVariable(name, kit.resolver));
  return { ...parameter, annotation: isPortable ? { type, origin: "forwarded" } : undefined };
}

const KIND_ORDER = ["positional-only", "ordinary", "args", "keyword-only", "kwargs"];

/** Nothing when no legal signature takes its arguments in this order. */
function ordered(parameters: Parameter[], location: Location): Parameter[] | undefined {
  const positional = parameters.filter(
    ({ kind }) => kind === "ordinary" || kind === "positional-only",
  );
  const lastOnly = positional.findLastIndex(({ kind }) => kind === "positional-only");
  // Only a receiver can be made positional-only without the caller noticing.
  if (
    positional
      .slice(location.owner ? 1 : 0, Math.max(lastOnly, 0))
      .some(({ kind }) => kind === "ordinary")
  )
    return undefined;
  if (positional.some((each, index) => !each.default && positional[index - 1]?.default))
    return undefined;
  const settled = parameters.map(
    (each): Parameter =>
      each === positional[0] && lastOnly > 0 ? { ...each, kind: "positional-only" } : each,
  );
  return settled.sort(
    (left, right) => KIND_ORDER.indexOf(left.kind) - KIND_ORDER.indexOf(right.kind),
  );
}
