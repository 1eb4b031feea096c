import { headId, named } from "../../model/expression";
import { absoluteModule } from "../../model/names";
import type { Evaluator } from "../evaluator";
import type { Definition } from "../flow/definition";
import { SELF_VARIABLE, substitute } from "../types/annotations";
import { mayPass } from "../types/assignability";
import { bindingOf, nameType } from "../types/members";
import { elementOf, entered, unpacked, whenRead } from "../types/operators";
import {
  callableOf,
  classObject,
  hasUnknown,
  membersOf,
  passedFor,
  type Type,
  UNKNOWN,
} from "../types/type";
import { filterUnion, withoutParameters } from "../types/unions";
import { filledLocal, isNewContainer } from "./containers";
import { Frame } from "./frame";
import { classesOf, narrow } from "./narrowing";
import { arithmeticType } from "./operations";
import { returnedType } from "./results";
import type { FunctionScope, Scope } from "./scope";

/** The type that a definition gives to `name`. */
export function definitionType(definition: Definition, name: string, frame: Frame): Type {
  const { evaluator, scope } = frame;
  /** What may depend on itself is a query of its own. */
  const solve = (compute: (inner: Frame) => Type): Type =>
    evaluator.localType(scope, definition, () => compute(new Frame(scope, evaluator)));
  switch (definition.kind) {
    case "parameter":
      return parameterValue(definition.name, scope as FunctionScope, evaluator);
    case "value":
      return name && !name.includes(".") && isNewContainer(definition.node, frame)
        ? solve((inner) => filledLocal(definition, name, inner))
        : frame.typeOf(definition.node);
    case "narrowed":
      return narrow(frame.valueOf(definition.of, name), definition.test, definition.outcome, frame);
    case "join": {
      const join = (inner: Frame): Type => joinOptions(definition.options, name, inner);
      return definition.isLoop ? solve(join) : join(frame);
    }
    case "declared": {
      const written = scope.code?.declared?.[definition.offset];
      const isBare = written?.kind === "name" && /^typing\.(Final|ClassVar)$/.test(headId(written));
      if (isBare && definition.value) return frame.valueOf(definition.value, name);
      const declared = written
        ? withSelf(evaluator.annotations.typeOf(written), scope, evaluator)
        : UNKNOWN;
      return definition.value
        ? narrowedTo(declared, frame.valueOf(definition.value, ""), evaluator)
        : declared;
    }
    case "assigned":
      return assignedAttribute(definition, frame);
    case "updated": {
      const { operator, target, value } = definition;
      return arithmeticType(operator, frame.typeOf(target), value, frame, true);
    }
    case "unpacked":
      return whenRead(unpacked(frame.valueOf(definition.of, ""), definition, evaluator));
    case "element":
      return whenRead(elementOf(frame.typeOf(definition.node), evaluator, definition.isAsync));
    case "entered":
      return entered(frame.typeOf(definition.node), evaluator, definition.isAsync);
    case "caught":
      return evaluator.join(definition.classes.flatMap((node) => classesOf(node, frame)));
    case "import": {
      const module = absoluteModule(definition.module, scope.module);
      return (module && nameType(named(module, definition.member ?? ""), evaluator)) || UNKNOWN;
    }
    case "function": {
      const { statement, exits } = definition;
      if (statement.decorators.length > 0 || statement.isAsync || statement.returns) return UNKNOWN;
      return solve((inner) => callableOf(undefined, withoutParameters(returnedType(exits, inner))));
    }
    case "unknown":
      return UNKNOWN;
  }
}

/** One unknown option leaves nothing to write, and the rest are then of use only as evidence. */
function joinOptions(options: readonly Definition[], name: string, frame: Frame): Type {
  const types: Type[] = [];
  for (const option of options) {
    const type = frame.valueOf(option, name);
    if (type === UNKNOWN && frame.evaluator !== frame.evaluator.shallow) return type;
    types.push(type);
  }
  return frame.evaluator.join(types);
}

/** The first parameter of a method. */
export function receiverType(
  { owner, signature, name }: Scope,
  { annotations }: Evaluator,
): Type | undefined {
  const first = signature?.parameters[0];
  if (!owner || !signature || !first || first.kind === "args") return undefined;
  const binding = name === "__new__" ? "class" : bindingOf(signature, name);
  if (binding === "static") return undefined;
  return binding === "class" ? classObject(annotations.selfOf(owner)) : annotations.selfOf(owner);
}

function parameterValue(name: string, scope: FunctionScope, evaluator: Evaluator): Type {
  const { annotations } = evaluator;
  const { parameters } = scope.signature;
  const parameter = parameters.find((each) => each.name === name);
  if (!parameter) return UNKNOWN;
  const receiver = parameter === parameters[0] && receiverType(scope, evaluator);
  if (receiver) return receiver;
  if (parameter.kind === "args" || parameter.kind === "kwargs") {
    const item = parameter.annotation ? evaluator.parameterType(scope, parameter) : UNKNOWN;
    return parameter.kind === "args"
      ? annotations.instance("tuple", item)
      : annotations.instance("dict", annotations.instance("str"), item);
  }
  const given = scope.given?.get(name);
  if (given) return given;
  const type = withSelf(
    evaluator.parameterType(scope.general ?? scope, parameter),
    scope,
    evaluator,
  );
  return !parameter.annotation && hasUnknown(type) ? passedFor(name) : type;
}

function withSelf(type: Type, { owner }: Scope, { annotations }: Evaluator): Type {
  if (!type.key.includes(SELF_VARIABLE.key)) return type;
  return substitute(
    type,
    new Map([[SELF_VARIABLE.key, owner ? annotations.selfOf(owner) : UNKNOWN]]),
  );
}

/** An assignment picks from a declared union, and tells nothing more than any other declaration. */
function narrowedTo(declared: Type, value: Type, evaluator: Evaluator): Type {
  if (declared.kind !== "union") return declared;
  if (hasUnknown(value)) return UNKNOWN;
  const fitting = filterUnion(declared, (each) =>
    membersOf(value).some((one) => mayPass(one, each, evaluator)),
  );
  return fitting.kind === "never" && value.kind !== "never" ? declared : fitting;
}

function assignedAttribute(
  { target, value }: Definition & { kind: "assigned" },
  frame: Frame,
): Type {
  const { evaluator } = frame;
  const holder = frame.typeOf(target.of);
  const found =
    holder.kind === "instance"
      ? evaluator.hierarchy.member(holder.of, target.name)?.declaration
      : undefined;
  const isPlain =
    !found ||
    (found.kind === "variable" && (found.isInstanceOnly || !isCall(found.assignments?.first)));
  if (!isPlain || holder.kind === "unknown") return frame.attribute(target);
  const type = frame.valueOf(value, "");
  if (found?.kind === "variable" && found.annotation)
    return narrowedTo(frame.attribute(target), type, evaluator);
  // Its class knows what else is put into it.
  const isContainer = type.kind === "instance" && type.args.length > 0 && !type.items;
  const whole = isContainer && found ? frame.attribute(target) : undefined;
  const same =
    whole &&
    filterUnion(
      whole,
      (each) => each.kind === "instance" && type.kind === "instance" && each.of === type.of,
    );
  return same && same.kind !== "never" ? same : type;
}

const isCall = (first: { kind: string } | undefined): boolean => first?.kind === "call";
