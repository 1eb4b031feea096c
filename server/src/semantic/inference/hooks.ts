import { hasDecorator, signaturesOf } from "../../model/walk";
import type { Node, Statement } from "../../syntax/ast";
import { docstringNode } from "../../syntax/walk";
import { isPropertyDecorator } from "../decorators";
import type { Evaluator } from "../evaluator";
import { NEVER, NONE_TYPE, somePart, type Type, UNKNOWN } from "../types/type";
import { optionalOf, withoutNone } from "../types/unions";
import type { FunctionScope } from "./scope";

/** The result of a method that does nothing, or only raises, so that subclasses can replace it. */
export function hookResult(scope: FunctionScope, evaluator: Evaluator): Type {
  const { owner, name, signature } = scope;
  if (!owner || evaluator.hierarchy.kindOf(owner) === "protocol") return UNKNOWN;
  const [statement] =
    evaluator.bodies.indexOf(scope).definition?.body.filter((each) => !docstringNode(each)) ?? [];
  const isAbstract =
    !signature.body?.isPlaceholder ||
    hasDecorator(signature, "abc.abstractmethod") ||
    statement?.kind === "expression";
  const replaced = overridingResults(scope, evaluator);
  const values = withoutNone(evaluator.join(replaced));
  if (values !== NEVER) {
    const isAgreed =
      replaced.length > 1 &&
      values.kind === "instance" &&
      !values.mark &&
      !somePart(values, ({ kind }) => kind === "unknown");
    if (!isAgreed) return UNKNOWN;
    return isAbstract && !replaced.includes(NONE_TYPE)
      ? evaluator.join(replaced)
      : optionalOf(values);
  }
  if (ANSWERS_YES_OR_NO.test(signature.doc ?? "") && isAbstract)
    return evaluator.annotations.instance("bool");
  const isMeantToGive =
    /\b(return|yield)s?\b|[:@]rtype/i.test(signature.doc ?? "") ||
    signature.decorators.some(isPropertyDecorator) ||
    (statement?.kind === "return" && statement.value !== undefined) ||
    (name.startsWith("__") && !/^__a?exit__$/.test(name));
  if (isMeantToGive || (isAbstract && replaced.length === 0)) return UNKNOWN;
  return isResultUsed(scope, evaluator) ? UNKNOWN : NONE_TYPE;
}

const ANSWERS_YES_OR_NO =
  /\breturns?:?\s+`*True`* (or `*False|if\b[^.]*[.,]?\s+(else |otherwise )?`*False)/i;

function overridingResults(
  { owner, name, signature }: FunctionScope,
  evaluator: Evaluator,
): Type[] {
  const { hierarchy, bodies, neighbours } = evaluator;
  return (owner ? neighbours.overridesOf(owner, name).slice(0, MOST_OVERRIDES) : []).flatMap(
    (found) => {
      const [own] = signaturesOf(found.declaration);
      if (!own || !!own.isAsync !== !!signature.isAsync) return UNKNOWN;
      return own.body?.isPlaceholder && !own.returns
        ? []
        : evaluator.resultOf(bodies.scopeOf(own, found, hierarchy.ownerOf(found)));
    },
  );
}

const MOST_OVERRIDES = 30;

/** Whether its module calls it other than as a statement. */
function isResultUsed({ module, name }: FunctionScope, { neighbours, bodies }: Evaluator): boolean {
  return neighbours.functionsCalling(module, name).some((caller) => {
    const { calls, uses } = bodies.indexOf(caller);
    const dropped = new Set([...uses.values()].flat().map(({ statement }) => droppedBy(statement)));
    return calls.some(
      (call) => call.callee.kind === "attribute" && call.callee.name === name && !dropped.has(call),
    );
  });
}

function droppedBy(statement: Statement): Node | undefined {
  if (statement.kind !== "expression") return undefined;
  return statement.value.kind === "await" ? statement.value.value : statement.value;
}
