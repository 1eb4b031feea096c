import type { Clue } from "../../model/clue";
import { type Expression, headId, type Name, named, SELF } from "../../model/expression";
import { joinDotted, lastPart, parentOf } from "../../model/names";
import type { FoundClass } from "../../semantic/hierarchy";
import { type Found, nameOf } from "../../semantic/resolver";
import { dunderResult } from "../completion";
import { isPropertyDecorator } from "../decorators";
import type { Evaluator, Site } from "./evaluator";
import { joinTypes } from "./join";
import { functionResult, methodResult } from "./library";
import { memberType, nameType, received } from "./members";
import { argumentOf, type Inferred, isClassType, isNever, isSelf } from "./types";

/** One call that is being evaluated. */
interface Call {
  args: readonly Clue[];
  isAwaited: boolean;
  site: Site;
  evaluator: Evaluator;
}

export function callResult(
  { callee, args }: Clue & { kind: "call" },
  isAwaited: boolean,
  site: Site,
  evaluator: Evaluator,
): Inferred {
  const call: Call = { args, isAwaited, site, evaluator };
  if (callee.kind === "name") {
    if (isAwaited || args.length > 0) return namedResult(callee.name, call);
    return evaluator.memo.remember(callee.name, () => namedResult(callee.name, call));
  }
  if (callee.kind !== "attribute" || callee.name === "__class__")
    return isAwaited ? undefined : valueResult(evaluator.typeOf(callee, site), call);
  if (callee.of.kind !== "super")
    return receiverResult(evaluator.typeOf(callee.of, site), callee.name, call);
  const member = site.owner && evaluator.hierarchy.inherited(site.owner, callee.name);
  return member ? declaredResult(member, SELF, call) : dunderResult(callee.name);
}

function namedResult(name: Name, call: Call): Inferred {
  const { site, evaluator } = call;
  const target = evaluator.resolver.resolve(name);
  if (target.kind === "external")
    return call.isAwaited ? undefined : functionResult(target.name, argumentTypes(call));
  if (target.kind !== "found") return undefined;
  if (target.rest) {
    const holder = named(target.module.name, joinDotted(target.path, parentOf(target.rest)));
    return receiverResult(nameType(holder, site, evaluator), lastPart(target.rest), call);
  }
  const owner = evaluator.hierarchy.ownerOf(target);
  return declaredResult(target, owner && nameOf(owner), call);
}

function receiverResult(receiver: Inferred, method: string, call: Call): Inferred {
  const { isAwaited, site, evaluator } = call;
  if (!receiver) return isAwaited ? undefined : methodResult(undefined, method, []);
  return evaluator.eachMember(receiver, (type: Expression) => {
    const owner = evaluator.classOf(type, site);
    const member = owner && evaluator.hierarchy.member(owner, method);
    if (member) return declaredResult(member, type, call);
    return isAwaited ? undefined : methodResult(type, method, argumentTypes(call));
  });
}

function declaredResult(found: Found, receiver: Inferred, call: Call): Inferred {
  const { declaration } = found;
  const { isAwaited, site, evaluator } = call;
  if (declaration.kind === "variable" && headId(declaration.value) === "typing.NewType")
    return nameOf(found);
  if (declaration.kind !== "function")
    return isAwaited ? undefined : valueResult(memberType(found, receiver, site, evaluator), call);
  const results = declaration.signatures.map((signature) => {
    const isCall =
      !signature.decorators.some(isPropertyDecorator) && (signature.isAsync ?? false) === isAwaited;
    return isCall ? evaluator.resultOf(signature, found) : undefined;
  });
  const result = joinTypes(results);
  // Which overload applies depends on the arguments.
  if (results.length > 1 && result?.kind === "union") return undefined;
  return received(result, found, receiver, site, evaluator);
}

/** The result of calling a value that is a class or a `Callable`. */
function valueResult(type: Inferred, { site, evaluator }: Call): Inferred {
  if (!type) return undefined;
  if (!isClassType(type))
    return headId(type).endsWith(".Callable") ? argumentOf(type, 1) : undefined;
  const found = evaluator.classOf(type, site);
  return !found || makesOwnInstances(found, evaluator) ? argumentOf(type, 0) : undefined;
}

/** A class with its own `__new__` may give back something else. */
function makesOwnInstances(found: FoundClass, evaluator: Evaluator): boolean {
  const creator = evaluator.hierarchy.member(found, "__new__");
  if (creator?.declaration.kind !== "function") return true;
  const site = { module: found.module, owner: undefined };
  return creator.declaration.signatures
    .map((signature) => evaluator.resultOf(signature, creator))
    .every(
      (type) =>
        type &&
        (isNever(type) ||
          isSelf(type) ||
          evaluator.classOf(type, site)?.declaration === found.declaration),
    );
}

const argumentTypes = ({ args, site, evaluator }: Call): Inferred[] =>
  args.map((arg) => evaluator.typeOf(arg, site));
