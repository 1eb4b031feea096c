import { annotation, withParts } from "../../model/build";
import type { Annotation, Parameter, Signature } from "../../model/declaration";
import {
  abc,
  type Expression,
  headId,
  INCOMPLETE,
  NONE,
  someName,
  subscript,
} from "../../model/expression";
import { signaturesOf } from "../../model/walk";
import type { FoundClass } from "../../semantic/hierarchy";
import { dunderResult } from "../completion";
import { keepsResult, meaningfulDecorators } from "../decorators";
import type { Toolkit } from "../toolkit";
import { isTypeVariable } from "../type-names";
import type { Site } from "./evaluator";
import { forwardedParameters } from "./forwarding";
import { joinTypes } from "./join";
import { isClassVariable } from "./members";
import { comparesOddly } from "./operators";
import { BOOL, type Inferred, isNever, isNone, isPartial, isSelf } from "./types";

/** Fills what a signature leaves out from its body, its base class, and the calls it forwards to. */
export function inferSignature(
  signature: Signature,
  name: string,
  site: Site,
  kit: Toolkit,
): Signature {
  if (!signature.facts) return signature;
  const base = inheritedSignature(signature, name, site, kit);
  const own = forwardedParameters(signature, site, kit);
  const parameters = base
    ? own.map((each, index) => (index === 0 ? each : withInheritedType(each, base, site, kit)))
    : own;
  const isSettled = signature.returns || (site.owner && dunderResult(name));
  const returns = isSettled ? signature.returns : resultFor(signature, base, name, site, kit);
  return withParts(signature, parameters, returns, signature.decorators);
}

function withInheritedType(
  parameter: Parameter,
  base: Signature,
  site: Site,
  kit: Toolkit,
): Parameter {
  if (isWritten(parameter.annotation)) return parameter;
  const twin = base.parameters.find(
    ({ name, kind }) => name === parameter.name && kind === parameter.kind,
  );
  const hasOtherDefault =
    parameter.default && twin?.default?.kind !== parameter.default.kind && parameter.annotation;
  const type = hasOtherDefault ? undefined : inherited(twin?.annotation, site, kit);
  return type ? { ...parameter, annotation: type } : parameter;
}

function resultFor(
  signature: Signature,
  base: Signature | undefined,
  name: string,
  site: Site,
  kit: Toolkit,
): Annotation | undefined {
  const inferred = usable(inferredResult(signature, name, site, kit), signature, site, kit);
  const canInherit =
    base?.returns &&
    base.isAsync === signature.isAsync &&
    !/^typing\.(NoReturn|Never)$/.test(headId(base.returns.type));
  const fromBase = canInherit ? inherited(base.returns, site, kit) : undefined;
  const isBaseBetter =
    fromBase &&
    (!inferred || isPartial(inferred) || (isNone(inferred) && fromBase.type.kind === "union"));
  return isBaseBetter ? fromBase : annotation(inferred, "inference");
}

function inherited(
  written: Annotation | undefined,
  site: Site,
  kit: Toolkit,
): Annotation | undefined {
  const type = isWritten(written) ? kit.borrowing.borrow(written?.type, site.module) : undefined;
  const isPortable = type && !someName(type, (each) => isTypeVariable(each, kit.resolver));
  return isPortable ? { type, origin: "inherited" } : undefined;
}

const isWritten = (written: Annotation | undefined): boolean =>
  written !== undefined && written.origin !== "inference";

/** An inferred type as the stub of `site` can hold it; type variables must be in scope there. */
export function usable(
  type: Inferred,
  signature: Signature | undefined,
  site: Site,
  kit: Toolkit,
): Inferred {
  if (!type || isNever(type)) return undefined;
  const isStray = someName(type, (name) => {
    if (name.module === "builtins") return false;
    if (isSelf(name)) return !canUseSelf(signature, site, kit);
    if (!isTypeVariable(name, kit.resolver) || isClassVariable(name, site.owner)) return false;
    return !signature?.parameters.some(
      (each) =>
        each.annotation &&
        someName(each.annotation.type, (other) => headId(other) === headId(name)),
    );
  });
  const borrowed = isStray ? undefined : kit.borrowing.borrow(type, site.module);
  return borrowed === INCOMPLETE ? undefined : borrowed;
}

function canUseSelf(signature: Signature | undefined, { owner }: Site, kit: Toolkit): boolean {
  if (!owner || signature?.parameters[0]?.annotation) return false;
  return !kit.hierarchy.extendsExternal(
    owner,
    /^(builtins\.type|abc\.ABCMeta|enum\.Enum(Meta|Type))$/,
  );
}

function inferredResult(signature: Signature, name: string, site: Site, kit: Toolkit): Inferred {
  const { yields, results = [], isPlaceholder } = signature.facts ?? {};
  const { evaluator } = kit;
  if (yields) {
    const part = (type: Inferred): Expression => usable(type, signature, site, kit) ?? INCOMPLETE;
    const item = part(joinTypes(yields.items.map((clue) => evaluator.typeOf(clue, site))));
    const sent = yields.receives ? INCOMPLETE : NONE;
    if (yields.isAsync) return subscript(abc("AsyncGenerator"), item, sent);
    const returned =
      results.length === 0
        ? NONE
        : part(joinTypes(results.map((clue) => evaluator.typeOf(clue, site))));
    return subscript(abc("Generator"), item, sent, returned);
  }
  const result = evaluator.bodyResult(signature, site);
  // A decorator that stays may insist on another result, which a bare one would not contradict.
  if (
    isNone(result) &&
    !meaningfulDecorators(signature.decorators, kit.resolver, kit.hierarchy).every(keepsResult)
  )
    return undefined;
  if (!name.startsWith("__")) return result;
  // Here `bool` says that exceptions may be swallowed, which `return False` does not mean.
  if (/^__a?exit__$/.test(name) && !isNone(result)) return undefined;
  if (name === "__new__") return isSelf(result) ? result : undefined;
  const isComparison = site.owner && /^__(eq|ne|lt|le|gt|ge)__$/.test(name) && !isPlaceholder;
  return result ?? (isComparison && !comparesOddly(site.module) ? BOOL : undefined);
}

/** The nearest base method that has annotations. Constructors need not agree with theirs. */
function inheritedSignature(
  signature: Signature,
  name: string,
  { owner }: Site,
  kit: Toolkit,
): Signature | undefined {
  if (!owner || owner.declaration.bases.length === 0) return undefined;
  if (
    signature.returns &&
    signature.parameters.slice(1).every((each) => isWritten(each.annotation))
  )
    return undefined;
  if (name === "__init__" || name === "__new__") return undefined;
  const seen: unknown[] = [];
  for (
    let current: FoundClass | undefined = owner;
    current && !seen.includes(current.declaration);
  ) {
    seen.push(current.declaration);
    const found = kit.hierarchy.inherited(current, name);
    if (
      !found ||
      (found.declaration.kind === "function" && found.declaration.signatures.length > 1)
    )
      return undefined;
    const candidates = signaturesOf(found.declaration);
    const base =
      found.declaration.kind === "function"
        ? candidates[0]
        : candidates.find((each) => each.parameters.length === signature.parameters.length);
    if (base && (base.returns || base.parameters.some((each) => isWritten(each.annotation))))
      return base;
    current = kit.hierarchy.ownerOf(found);
  }
  return undefined;
}
