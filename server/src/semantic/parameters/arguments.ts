import { isVariadic } from "../../model/parameters";
import type { CallNode } from "../../syntax/ast";
import { dottedName } from "../../syntax/walk";
import type { Evaluator } from "../evaluator";
import { isContainer } from "../inference/containers";
import {
  callSpecial,
  type Match,
  matchOverloads,
  type Passed,
  pairArguments,
  passing,
} from "../types/calls";
import { initializerOf } from "../types/constructors";
import { attributeOf } from "../types/members";
import { isNumber } from "../types/operators";
import { type FunctionType, isInstance, membersOf, type Type, UNKNOWN } from "../types/type";
import { filterUnion, mapType, mapUnion, unionOf, widened } from "../types/unions";
import { type Evidence, noEvidence } from "./evidence";
import { addDemand, armOf, demandType, evidenceOfResult, type Occurrence, visit } from "./uses";

/** The value is handed to a call. */
export function argumentDemand(occurrence: Occurrence): void {
  const { around, frame, evaluator, evidence } = occurrence;
  const call = around[1] as CallNode;
  const at = call.args.findIndex(({ value }) => value === around[0]);
  const star = call.args[at]?.star;
  if (star) {
    if (star === "*")
      demandType(
        evaluator.annotations.instance("typing.Iterable"),
        "it is spread into a call",
        occurrence,
      );
    else evidence.escapes.push(armOf(occurrence));
    return;
  }
  if (visitBuiltin(call, at, occurrence)) return;
  const callee = calledFunction(frame.typeOf(call.callee), frame.evaluator);
  const args = frame
    .argumentsOf(call.args)
    .with(at, { ...passing(UNKNOWN), keyword: call.args[at]?.keyword });
  const wanted =
    callee && evaluator.keepsResult(callee.found.declaration.signatures[0] ?? NO_SIGNATURE)
      ? takenBy(callee, args, at, evaluator)
      : UNKNOWN;
  if (isInstance(wanted, "builtins.object")) return;
  demandType(
    wanted,
    `it is handed to \`${dottedName(call.callee) ?? callee?.found.path}\``,
    occurrence,
  );
}

const NO_SIGNATURE = { parameters: [], decorators: [] };

/** The builtins whose stubs say too little of what they do with an argument. */
function visitBuiltin({ callee, args }: CallNode, at: number, occurrence: Occurrence): boolean {
  const { frame, around, evidence } = occurrence;
  const { evaluator } = frame;
  const name = callee.kind === "name" && frame.isBuiltin(callee, callee.id) ? callee.id : "";
  if (name === "len") {
    const accepts = (type: Type): boolean =>
      callSpecial(type, "__len__", [], evaluator) !== undefined;
    addDemand({ need: "size", accepts }, "its length is taken", occurrence);
  } else if (
    (name === "min" || name === "max") &&
    args.filter(({ keyword }) => !keyword).length > 1
  ) {
    const peer = args
      .map(({ value }, index) => (index === at ? UNKNOWN : widened(frame.typeOf(value))))
      .find(isNumber);
    if (peer && evaluator.neighbours.hasPlainOperators(frame.scope.module))
      addDemand(
        { need: "operate", accepts: isNumber, peer },
        "it is compared with a number",
        occurrence,
      );
    visit({ ...occurrence, around: around.slice(1) });
  } else if (/^(list|tuple|sorted|iter|set|frozenset)$/.test(name) && at === 0) {
    // The copy has the same items, so what is done with those counts.
    const copy = evidenceOfResult(1, occurrence);
    const inner = (): Evidence =>
      copy?.()
        .demands.find(({ need }) => need === "iterate")
        ?.inner?.() ?? noEvidence();
    const iterable = evaluator.annotations.instance("typing.Iterable");
    const accepts = (type: Type): boolean =>
      callSpecial(type, "__iter__", [], evaluator) !== undefined || type.key === iterable.key;
    addDemand({ need: "iterate", accepts, inner }, "it is iterated over", occurrence);
  } else if (name === "getattr" && at === 0) evidence.isOpen ||= args.length > 2;
  else if (name === "str" && args.length === 1) evidence.escapes.push(armOf(occurrence));
  else return /^(type|id|repr|print|hash|bool|isinstance)$/.test(name);
  return true;
}

/** The function that takes a call's arguments. */
export function calledFunction(type: Type, evaluator: Evaluator): FunctionType | undefined {
  // What a caller puts in place of the usual class or function takes the same.
  const callee = filterUnion(type, ({ kind }) => kind !== "none" && kind !== "unknown");
  if (callee.kind === "class")
    return callee.instance.kind === "instance"
      ? initializerOf(callee.instance, evaluator)
      : undefined;
  const method =
    callee.kind === "instance" ? attributeOf(callee, "__call__", evaluator, false) : callee;
  return method?.kind === "function" ? method : undefined;
}

/** What the function takes for one argument, given the others. */
export function takenBy(
  callee: FunctionType,
  args: readonly Passed[],
  at: number,
  evaluator: Evaluator,
): Type {
  const { found, owner, isBound, receiver } = callee;
  const [only, other] = found.declaration.signatures;
  if (!only) return UNKNOWN;
  if (!other && !found.module.isLibrary) {
    const isFilled = isBound && only.parameters[0]?.kind !== "args";
    const parameter = pairArguments(only.parameters, args, isFilled ? 1 : 0)?.[at];
    if (!parameter || (owner && parameter === only.parameters[0])) return UNKNOWN;
    if (isVariadic(parameter) && !parameter.annotation) return UNKNOWN;
    const type = evaluator.parameterType(evaluator.bodies.scopeOf(only, found, owner), parameter);
    if (!type.key.includes("~")) return parameter.annotation && type.key === "Any" ? UNKNOWN : type;
  }
  const matches = matchOverloads(callee, args, evaluator.shallow);
  // What is put into a container widens it, and is not held to what is there already.
  const isFilling = (match: Match): boolean =>
    receiver !== undefined &&
    isContainer(receiver) &&
    /"_V?T"/.test(JSON.stringify(match.parameters[at]?.annotation?.type));
  if (matches.length === 0 || matches.some(isFilling)) return UNKNOWN;
  const taken = unionOf(matches.map((match) => takenIn(match, at, evaluator)));
  if (taken.key === "Any") return evaluator.annotations.instance("object");
  return membersOf(taken).some((each) => each.kind === "unknown") ? UNKNOWN : taken;
}

function takenIn(
  { parameters, solution, specialize }: Match,
  at: number,
  evaluator: Evaluator,
): Type {
  const written = parameters[at]?.annotation;
  if (!written) return UNKNOWN;
  const type = specialize(evaluator.annotations.typeOf(written.type));
  const limited = mapType(type, (part) => {
    if (part.kind !== "variable" || !part.isFree) return undefined;
    const { bound, constraints } = evaluator.annotations.limitsOf(part);
    const solved = solution.apply(part);
    if (constraints.length > 0)
      return solved === UNKNOWN && membersOf(type).includes(part) ? unionOf(constraints) : solved;
    return bound && part === type ? bound : UNKNOWN;
  });
  return mapUnion(limited, (member) =>
    member.kind === "instance" && member.literal && isNumber(member)
      ? evaluator.annotations.instance(member.of.path)
      : member,
  );
}
