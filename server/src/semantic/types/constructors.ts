import { named } from "../../model/expression";
import type { Evaluator } from "../evaluator";
import { type FoundClass, idOf, type Member } from "../hierarchy";
import { agreed, callResult, matchOverloads, type Passed, passing } from "./calls";
import { memberType, nearestMetaclass } from "./members";
import {
  classObject,
  type FunctionType,
  functionOf,
  type Instance,
  instanceOf,
  membersOf,
  type Type,
  UNFILLED,
  UNKNOWN,
  variableOf,
} from "./type";
import { mapUnion, widened } from "./unions";

/** What calling a class gives. */
export function construct(made: Type, args: readonly Passed[], evaluator: Evaluator): Type {
  if (made.kind !== "instance") return made.kind === "unknown" ? UNKNOWN : made;
  const { hierarchy } = evaluator;
  const { of } = made;
  if (of.module.isLibrary) {
    const id = idOf(of);
    if (id === "builtins.type")
      return args.length === 1
        ? mapUnion(widened(args[0]?.type() ?? UNKNOWN), classOfValue)
        : UNKNOWN;
    if (id === "builtins.super") return UNKNOWN;
  } else if (hierarchy.kindOf(of) === "enum") return made;
  else if (!makesOwnInstances(made, evaluator)) return UNKNOWN;
  if (!made.args.includes(UNKNOWN) || made.mark) return made;

  const open = withFreeVariables(of, evaluator);
  const initializer = initializerOf(open, evaluator);
  const results = (initializer ? matchOverloads(initializer, args, evaluator) : []).map(
    ({ signature, solution, specialize }) => {
      const written =
        initializer?.found.declaration.name === "__new__"
          ? signature.returns
          : signature.parameters[0]?.annotation;
      const stated = written && specialize(evaluator.annotations.typeOf(written.type));
      const type = stated?.kind === "instance" && stated.of === of ? stated : open;
      return solution.apply(type, of.module.isLibrary && !solution.isDoubtful ? UNFILLED : UNKNOWN);
    },
  );
  return results.length > 0 ? results.reduce(agreed) : made;
}

const classOfValue = (type: Type): Type => (type.kind === "instance" ? classObject(type) : UNKNOWN);

/** An instance whose type arguments a call is to solve. */
export function withFreeVariables(found: FoundClass, { annotations }: Evaluator): Instance {
  return instanceOf(
    found,
    annotations
      .parametersOf(found)
      .map(({ name }) => variableOf(named(name.module, name.name), true)),
  );
}

/** The method that takes a constructor's arguments, bound already. */
export function initializerOf(made: Instance, evaluator: Evaluator): FunctionType | undefined {
  const { hierarchy } = evaluator;
  if (!/^(plain|protocol)$/.test(hierarchy.kindOf(made.of)) && !made.of.module.isLibrary)
    return undefined;
  const [init, creator] = ["__init__", "__new__"].map((name) => hierarchy.member(made.of, name));
  const isNearer = (one: Member, other: Member | undefined): boolean =>
    !other || !hierarchy.extends(other.owner, one.owner) || one.owner === other.owner;
  const member = init && isNearer(init, creator) ? init : creator;
  if (member?.declaration.kind !== "function" || idOf(member.owner) === "builtins.object")
    return undefined;
  const found = { ...member, declaration: member.declaration };
  return functionOf(found, member.owner, member === init ? made : classObject(made), true);
}

/** A project's `__new__`, or its metaclass's `__call__`, may give back something else. */
function makesOwnInstances(made: Instance, evaluator: Evaluator): boolean {
  const { hierarchy } = evaluator;
  const metaclass = nearestMetaclass(made.of, evaluator);
  const call = typeof metaclass === "object" ? hierarchy.member(metaclass, "__call__") : undefined;
  if (call && !call.module.isLibrary && !isDelegating(call, evaluator)) return false;
  const creator = hierarchy.member(made.of, "__new__");
  if (!creator || creator.module.isLibrary) return true;
  const receiver = classObject(made);
  const args = [passing(receiver), { ...passing(UNKNOWN), star: "*" as const }];
  const result = callResult(memberType(creator, receiver, evaluator), args, evaluator) ?? UNKNOWN;
  return membersOf(result).every(
    (each) => each.kind === "instance" && hierarchy.extends(each.of, made.of),
  );
}

/** As a singleton's or a registry's does, it has the usual `__call__` make the instance. */
function isDelegating({ module, path, declaration }: Member, { resolver }: Evaluator): boolean {
  resolver.onCodeUse(module, path);
  const text = declaration.kind === "function" ? declaration.signatures[0]?.body?.text : undefined;
  return /\.__call__\(/.test(text ?? "");
}
