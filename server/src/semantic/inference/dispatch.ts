import { headId, headName } from "../../model/expression";
import { members } from "../../model/walk";
import type { Evaluator } from "../evaluator";
import { hasUnknown, type Type, UNKNOWN } from "../types/type";
import { withoutNone, withoutParameters } from "../types/unions";
import type { FunctionScope } from "./scope";

export const isDispatched = ({ signature }: FunctionScope): boolean =>
  signature.decorators.some((each) => /^functools\.singledispatch(method)?$/.test(headId(each)));

/** What a `singledispatch` function gives, when its own body and the cases beside it agree. */
export function dispatchedResult(own: Type, scope: FunctionScope, evaluator: Evaluator): Type {
  const { module, owner, name } = scope;
  evaluator.resolver.onUse(module.name, "**");
  const results = members((owner?.declaration ?? module).body).flatMap((declaration) =>
    (declaration.kind === "function" ? (declaration.registrations ?? []) : [])
      .filter(({ decorators }) =>
        decorators.some((each) => `.${headName(each)?.name}`.endsWith(`.${name}.register`)),
      )
      .map((each) =>
        evaluator.resultOf(evaluator.bodies.scopeOf(each, { module, declaration }, owner)),
      ),
  );
  const type = withoutParameters(evaluator.join([own, ...results]));
  return type.kind === "never" || hasUnknown(type) || withoutNone(type).kind === "union"
    ? UNKNOWN
    : type;
}
