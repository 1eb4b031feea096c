import type { Clue, Forwarding } from "../../model/clue";
import type { Parameter, Signature } from "../../model/declaration";
import { headId, someName } from "../../model/expression";
import { hasDecorator } from "../../model/walk";
import type { Found } from "../../semantic/resolver";
import { keepsResult, meaningfulDecorators } from "../decorators";
import type { Toolkit } from "../toolkit";
import { isTypeVariable } from "../type-names";
import type { Site } from "./evaluator";

const DEEPEST_FORWARDING = 8;

/** The signature's parameters, with forwarded `*args` and `**kwargs` replaced by what receives them. */
export function forwardedParameters(
  signature: Signature,
  site: Site,
  kit: Toolkit,
  depth = 0,
): Parameter[] {
  const forwarding = signature.facts?.forwarding;
  const own = signature.parameters;
  if (!forwarding || depth > DEEPEST_FORWARDING) return own;
  const isForwarded = ({ kind }: Parameter): boolean =>
    (kind === "args" || kind === "kwargs") && forwarding[kind];
  // An author who typed them said something more exact.
  const isTyped = (each: Parameter): boolean =>
    each.annotation !== undefined &&
    !/^(typing\.Any|builtins\.object)$/.test(headId(each.annotation.type));
  if (own.some((each) => isForwarded(each) && isTyped(each))) return own;
  const receiver = receivingParameters(forwarding.callee, site, kit, depth);
  const offered =
    receiver && unbound(receiver, forwarding, own)?.map((each) => borrowed(each, site, kit));
  if (!offered?.some(({ kind }) => kind !== "args" && kind !== "kwargs")) return own;
  const kept = own.filter((each) => !isForwarded(each));

  const renamed = offered.map(
    (each) => own.find((mine) => isForwarded(mine) && mine.kind === each.kind) ?? each,
  );
  const all = [...kept, ...renamed];
  const isDistinct = new Set(all.map(({ name }) => name)).size === all.length;
  return (isDistinct && ordered(all, site)) || own;
}

/** What a call of `callee` takes, without its receiver. */
function receivingParameters(
  callee: Clue,
  site: Site,
  kit: Toolkit,
  depth: number,
): Parameter[] | undefined {
  const target = findCallee(callee, site, kit);
  if (target?.found.declaration.kind !== "function") return undefined;
  const [signature, ...overloads] = target.found.declaration.signatures;
  if (!signature || overloads.length > 0) return undefined;
  const decorators = meaningfulDecorators(signature.decorators, kit.resolver, kit.hierarchy);
  // A decorator that was dropped for want of types could still change what the function takes.
  if (decorators.length < signature.decorators.length || !decorators.every(keepsResult))
    return undefined;
  const owner = kit.hierarchy.ownerOf(target.found);
  const parameters = forwardedParameters(
    signature,
    { module: target.found.module, owner },
    kit,
    depth + 1,
  );
  const isStatic =
    hasDecorator(signature, "builtins.staticmethod") ||
    (target.found.declaration.name === "__new__" && !target.isConstructor);
  const hasReceiver =
    owner && !isStatic && (target.isBound || hasDecorator(signature, "builtins.classmethod"));
  return hasReceiver && parameters[0]?.kind !== "args" ? parameters.slice(1) : parameters;
}

function findCallee(
  callee: Clue,
  site: Site,
  kit: Toolkit,
): { found: Found; isBound: boolean; isConstructor?: boolean } | undefined {
  const { hierarchy, evaluator } = kit;
  let found: Found | undefined;
  let isBound = false;
  if (callee.kind === "name") {
    const target = kit.resolver.resolve(callee.name);
    if (target.kind !== "found" || target.rest.includes(".")) return undefined;
    const { declaration } = target;
    found = !target.rest
      ? target
      : declaration.kind === "class"
        ? hierarchy.member({ ...target, declaration }, target.rest)
        : undefined;
  } else if (callee.kind === "cls") found = site.owner;
  else if (callee.kind === "attribute") {
    const type = callee.of.kind === "super" ? undefined : evaluator.typeOf(callee.of, site);
    const owner = evaluator.classOf(type, site);
    found =
      callee.of.kind === "super"
        ? site.owner && hierarchy.inherited(site.owner, callee.name)
        : owner && hierarchy.member(owner, callee.name);
    isBound = headId(type) !== "builtins.type";
  }
  if (found?.declaration.kind !== "class") return found && { found, isBound };
  const made = { ...found, declaration: found.declaration };
  if (hierarchy.kindOf(made) !== "plain") return undefined;
  const initializer = hierarchy.member(made, "__init__") ?? hierarchy.member(made, "__new__");
  return initializer && { found: initializer, isBound: true, isConstructor: true };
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

function borrowed(parameter: Parameter, site: Site, kit: Toolkit): Parameter {
  const type = kit.borrowing.borrow(parameter.annotation?.type, site.module);
  const isPortable =
    type &&
    !someName(type, (name) => headId(name) === "typing.Self" || isTypeVariable(name, kit.resolver));
  return { ...parameter, annotation: isPortable ? { type, origin: "forwarded" } : undefined };
}

const KIND_ORDER = ["positional-only", "ordinary", "args", "keyword-only", "kwargs"];

/** Nothing when no legal signature takes its arguments in this order. */
function ordered(parameters: Parameter[], site: Site): Parameter[] | undefined {
  const positional = parameters.filter(
    ({ kind }) => kind === "ordinary" || kind === "positional-only",
  );
  const lastOnly = positional.findLastIndex(({ kind }) => kind === "positional-only");
  // Only a receiver can be made positional-only without the caller noticing.
  if (
    positional
      .slice(site.owner ? 1 : 0, Math.max(lastOnly, 0))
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
