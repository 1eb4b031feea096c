import { annotation, withParts } from "../../model/build";
import type { Annotation, Parameter, Signature } from "../../model/declaration";
import { builtin, INCOMPLETE, type Name, SELF, someName, typing } from "../../model/expression";
import { receiverType } from "../../semantic/inference/definitions";
import { inheritedResult } from "../../semantic/inference/inherited";
import { bodyResult, SOME_CALLABLE } from "../../semantic/inference/results";
import type { FunctionScope } from "../../semantic/inference/scope";
import { dunderResult } from "../../semantic/special-methods";
import { NEVER, NONE_TYPE, somePart, type Type, UNKNOWN } from "../../semantic/types/type";
import type { Toolkit } from "../toolkit";
import { asDecorator } from "./decorating";
import { forwardedParameters } from "./forwarding";
import { inferredParameter } from "./parameters";
import { isPartlyUnknown, type Slot, spell } from "./spelling";
import { madeVariable } from "./type-variables";

/** Fills what a signature leaves out from its body, its callers, its base class, and the calls it forwards to. */
export function inferSignature(scope: FunctionScope, kit: Toolkit): Signature {
  const { signature, module, owner, name } = scope;
  if (!signature.body) return signature;
  const slot: Slot = { module, owner, signature };
  const hasReceiver = receiverType(scope, kit.evaluator) !== undefined;
  const own = signature.parameters.map((each, at) =>
    at === 0 && hasReceiver ? each : inferredParameter(each, scope, slot, kit),
  );
  const parameters = forwardedParameters(own, scope, slot, kit);
  const typed = withParts(signature, parameters, signature.returns, signature.decorators);
  if (signature.returns || (owner && dunderResult(name))) return typed;

  const decorator = asDecorator(typed, scope, kit);
  if (decorator) return decorator;
  const result = kit.evaluator.resultOf(scope);
  const variables = handedBack(result, scope, parameters, kit);
  const returns = resultFor(result, scope, { ...slot, variables }, kit);
  const withVariable = (each: Parameter): Parameter => {
    const variable = variables.get(each.name);
    const isUsed = variable && returns && someName(returns.type, (other) => other === variable);
    return isUsed
      ? {
          ...each,
          suggestion: undefined,
          annotation: { type: variable, origin: "inference", reason: HANDED_BACK },
        }
      : each;
  };
  return withParts(
    signature,
    variables.size > 0 ? parameters.map(withVariable) : parameters,
    returns,
    signature.decorators,
  );
}

const HANDED_BACK = { text: "it is handed back" };

/** A type variable for each parameter that comes back in the result, and of which nothing is demanded. */
function handedBack(
  result: Type,
  scope: FunctionScope,
  parameters: readonly Parameter[],
  { evaluator }: Toolkit,
): Map<string, Name> {
  const variables = new Map<string, Name>();
  // What overrides a method may do anything with its arguments.
  if (!/\?\w/.test(result.key) || !evaluator.keepsResult(scope.signature)) return variables;
  if (
    scope.owner &&
    (evaluator.hierarchy.inherited(scope.owner, scope.name) ||
      evaluator.neighbours.overridesOf(scope.owner, scope.name).length > 0)
  )
    return variables;
  // A container that also holds other things is not generic in it.
  const isMixed = (part: Type): boolean =>
    part.kind === "instance" &&
    !part.items &&
    part.args.some(({ kind, key }) => kind === "union" && /\?\w/.test(key));
  for (const parameter of somePart(result, isMixed) ? [] : parameters) {
    const isReturned = somePart(
      result,
      (part) => part.kind === "unknown" && part.parameter === parameter.name,
    );
    if (
      !isReturned ||
      parameter.annotation ||
      parameter.default ||
      !scope.signature.parameters.some(({ name }) => name === parameter.name)
    )
      continue;
    if (evaluator.explainParameter(scope, parameter).isUnconstrained)
      variables.set(parameter.name, madeVariable("T", variables.size));
  }
  return variables;
}

function resultFor(
  result: Type,
  scope: FunctionScope,
  slot: Slot,
  kit: Toolkit,
): Annotation | undefined {
  const { evaluator } = kit;
  const { name, signature, owner, module } = scope;
  // A decorator that stays may insist on another result, which a bare one would not contradict.
  if ((result === NONE_TYPE || result === NEVER) && !evaluator.keepsResult(signature))
    return undefined;
  // Here `bool` says that exceptions may be swallowed, which `return False` does not mean.
  if (/^__a?exit__$/.test(name) && result !== NONE_TYPE) return undefined;
  if (result === SOME_CALLABLE) return annotation(INCOMPLETE, "inference");
  // One that only returns its own result has been replaced by the time that it is called.
  if (result === NEVER)
    return name === "__new__" || evaluator.bodies.indexOf(scope).exits.returns.length > 0
      ? undefined
      : annotation(typing("NoReturn"), "inference");
  const written = spell(result, slot, kit);
  if (name === "__new__") return written === SELF ? annotation(written, "inference") : undefined;
  if (written && !isPartlyUnknown(written)) {
    const isInherited =
      owner &&
      inheritedResult(UNKNOWN, scope, evaluator)?.key === result.key &&
      bodyResult(scope, evaluator).key !== result.key;
    return annotation(written, isInherited ? "inherited" : "inference");
  }
  const isComparison =
    owner && /^__(eq|ne|lt|le|gt|ge)__$/.test(name) && !signature.body?.isPlaceholder;
  return isComparison && evaluator.neighbours.hasPlainOperators(module)
    ? annotation(builtin("bool"), "inference")
    : undefined;
}
