import type { Parameter } from "../../model/declaration";
import { named } from "../../model/expression";
import { lastPart } from "../../model/names";
import { typeFromProse } from "../../signatures/source/prose-types";
import { wellKnownName } from "../../signatures/well-known";
import type { CallNode } from "../../syntax/ast";
import type { Evaluator } from "../evaluator";
import { Frame } from "../inference/frame";
import type { FunctionScope, Scope } from "../inference/scope";
import { pairArguments } from "../types/calls";
import { instanceOf, type Type, UNKNOWN } from "../types/type";
import { mapType, widened, withoutParameters } from "../types/unions";
import { calledFunction } from "./arguments";
import type { Clause } from "./evidence";

/** More add little. */
const MOST_CALLS = 10;

export interface Observation {
  type: Type;
  clause?: Clause;
}

/** What the function's own module passes for a parameter. */
export function passedByCallers(
  scope: FunctionScope,
  parameter: Parameter,
  evaluator: Evaluator,
): Observation[] {
  const callers = calledNames(scope).flatMap((name) =>
    evaluator.neighbours.functionsCalling(scope.module, name),
  );
  return passedIn([...new Set(callers)], scope, parameter, evaluator);
}

/** What the examples in its docstring, and its class's, pass. */
export function passedInExamples(
  scope: FunctionScope,
  parameter: Parameter,
  evaluator: Evaluator,
): Observation[] {
  const names = calledNames(scope);
  const docs = [scope.signature.doc, scope.owner?.declaration.doc].filter(
    (doc): doc is string =>
      !!doc?.includes(">>>") && names.some((name) => doc.includes(`${name}(`)),
  );
  const examples = docs.map((doc) => evaluator.neighbours.examplesIn(doc, scope.module));
  return passedIn(examples, scope, parameter, evaluator).map(({ type }) => ({ type }));
}

const calledNames = ({ name, owner }: FunctionScope): string[] =>
  owner && (name === "__init__" || name === "__new__")
    ? [lastPart(owner.path), name, "cls"]
    : [name];

function passedIn(
  callers: readonly Scope[],
  scope: FunctionScope,
  parameter: Parameter,
  evaluator: Evaluator,
): Observation[] {
  const names = calledNames(scope);
  const found: Observation[] = [];
  const mayCall = ({ callee }: CallNode): boolean =>
    names.includes(
      callee.kind === "name" ? callee.id : callee.kind === "attribute" ? callee.name : "",
    );
  for (const caller of callers.slice(0, 3 * MOST_CALLS)) {
    const frame = new Frame(caller, evaluator);
    for (const call of frame.index.calls.filter(mayCall)) {
      if (found.length >= MOST_CALLS) return found;
      const callee = calledFunction(frame.typeOf(call.callee), evaluator);
      if (callee?.found.declaration.signatures[0] !== scope.signature) continue;
      const at = pairArguments(
        scope.signature.parameters,
        call.args,
        callee.isBound ? 1 : 0,
      )?.indexOf(parameter);
      const node = call.args[at ?? -1]?.value;
      if (!node) continue;
      const type = mapType(widened(withoutParameters(frame.typeOf(node))), (part) => {
        if (part.kind === "variable") return UNKNOWN;
        return part.kind === "instance" && part.mark === "self"
          ? instanceOf(
              part.of,
              part.args.map(() => UNKNOWN),
            )
          : undefined;
      });
      found.push({ type, clause: { text: "a caller passes it", scope: caller, node } });
    }
  }
  return found;
}

/** The type that the docstring gives in words. */
export function describedType(
  scope: FunctionScope,
  { name }: Parameter,
  evaluator: Evaluator,
): Type | undefined {
  const { module, owner, signature } = scope;
  const docs = [signature.doc, scope.name === "__init__" ? owner?.declaration.doc : undefined];
  for (const doc of docs) {
    const phrase = doc?.includes(name) && evaluator.neighbours.phrasesIn(doc).parameters.get(name);
    const written =
      phrase &&
      typeFromProse(phrase, {
        name(dotted) {
          const own = named(module.name, dotted);
          return typeof evaluator.hierarchy.classOf(own) === "object" ? own : wellKnownName(dotted);
        },
      });
    if (written) return evaluator.annotations.typeOf(written);
  }
  return undefined;
}
