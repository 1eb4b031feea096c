import type { Parameter } from "../../model/declaration";
import { named } from "../../model/expression";
import { lastPart } from "../../model/names";
import { typeFromProse } from "../../signatures/source/prose-types";
import { wellKnownName } from "../../signatures/well-known";
import type { ArgumentNode } from "../../syntax/ast";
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

export interface CallSite {
  caller: Scope;
  args: readonly ArgumentNode[];
  /** What takes each argument. */
  parameters: readonly (Parameter | undefined)[];
}

/** What the function's own module passes for a parameter. */
export function passedByCallers(
  scope: FunctionScope,
  parameter: Parameter,
  evaluator: Evaluator,
): Observation[] {
  const { neighbours, resolver } = evaluator;
  const sites = resolver.dependencies.remember(neighbours.callSites, scope, () => {
    const callers = calledNames(scope).flatMap((name) =>
      neighbours.functionsCalling(scope.module, name),
    );
    return callsIn([...new Set(callers)], scope, evaluator.shallow);
  });
  return passedAt(sites, parameter, evaluator);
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
  return passedAt(callsIn(examples, scope, evaluator), parameter, evaluator).map(({ type }) => ({
    type,
  }));
}

const calledNames = ({ name, owner }: FunctionScope): string[] =>
  owner && (name === "__init__" || name === "__new__")
    ? [lastPart(owner.path), name, "cls"]
    : [name];

/** The calls of one function, out of all that bear its name. */
function callsIn(
  callers: readonly Scope[],
  scope: FunctionScope,
  evaluator: Evaluator,
): CallSite[] {
  const names = calledNames(scope);
  const sites: CallSite[] = [];
  for (const caller of callers.slice(0, 3 * MOST_CALLS)) {
    const frame = new Frame(caller, evaluator);
    for (const { callee, args } of frame.index.calls) {
      const name =
        callee.kind === "name" ? callee.id : callee.kind === "attribute" ? callee.name : "";
      if (args.length === 0 || !names.includes(name)) continue;
      const called = calledFunction(frame.typeOf(callee), evaluator);
      if (called?.found.declaration.signatures[0] !== scope.signature) continue;
      const parameters = pairArguments(scope.signature.parameters, args, called.isBound ? 1 : 0);
      if (parameters) sites.push({ caller, args, parameters });
    }
  }
  return sites;
}

function passedAt(
  sites: readonly CallSite[],
  parameter: Parameter,
  evaluator: Evaluator,
): Observation[] {
  const found: Observation[] = [];
  for (const { caller, args, parameters } of sites) {
    const node = args[parameters.indexOf(parameter)]?.value;
    if (!node) continue;
    // Nothing else is inferred for an argument, so this stays among the parameters of one module.
    const isHandedOn =
      evaluator.bodies.indexOf(caller).useOf.get(node)?.definition?.kind === "parameter";
    const frame = new Frame(caller, isHandedOn ? evaluator : evaluator.shallow);
    const given = widened(withoutParameters(frame.typeOf(node)));
    const type = mapType(given, (part) => {
      if (part.kind === "variable") return UNKNOWN;
      return part.kind === "instance" && part.mark === "self"
        ? instanceOf(
            part.of,
            part.args.map(() => UNKNOWN),
          )
        : undefined;
    });
    if (
      found.push({ type, clause: { text: "a caller passes it", scope: caller, node } }) ===
      MOST_CALLS
    )
      break;
  }
  return found;
}

/** Spares most docstrings a closer reading. */
const DESCRIBES_PARAMETERS = /[:@](param|arg|key|\w*type)|(Arg(ument)?s|Param(eter)?s):?$/im;

/** The type that the docstring gives in words. */
export function describedType(
  scope: FunctionScope,
  { name }: Parameter,
  evaluator: Evaluator,
): Type | undefined {
  const { module, owner, signature } = scope;
  const docs = [signature.doc, scope.name === "__init__" ? owner?.declaration.doc : undefined];
  for (const doc of docs) {
    const phrase =
      doc &&
      DESCRIBES_PARAMETERS.test(doc) &&
      evaluator.neighbours.phrasesIn(doc).parameters.get(name);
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
