import type { Annotation, Parameter, Signature } from "../model/declaration";
import {
  type Expression,
  expressionKey,
  headId,
  isConstant,
  mapExpression,
  NONE,
  sameExpression,
  someName,
  unionMembers,
} from "../model/expression";
import { isPrivate } from "../model/names";
import { isNameless, isPositional, isVariadic } from "../model/parameters";
import { hasDecorator } from "../model/walk";
import { printExpression } from "../printer/print";
import { wellKnownName } from "../signatures/well-known";
import { quoted } from "./rule";

/** Whether a name means the same in the stub as in the source, so that two types can be compared. */
export type IsShared = (module: string, name: string) => boolean;

/**
 * The first way in which a stub's signature misleads, as words that follow "in the source". A stub
 * may say more than its source does: it may add types, spell out `**kwargs`, or hide private options.
 */
export function signatureDifference(
  stub: Signature,
  source: Signature,
  isMethod: boolean,
  isShared: IsShared,
): string | undefined {
  for (const binding of ["staticmethod", "classmethod"]) {
    const isBound = hasDecorator(source, `builtins.${binding}`);
    if (isBound !== hasDecorator(stub, `builtins.${binding}`))
      return `it is ${isBound ? "a" : "no"} \`${binding}\``;
  }
  if (source.isAsync && !stub.isAsync && !/Coroutine|Awaitable/.test(headId(stub.returns?.type)))
    return "it is `async`";
  if (
    stub.isAsync &&
    !source.isAsync &&
    source.returns &&
    !/Coroutine|Awaitable|Future|Task/.test(headId(source.returns.type))
  )
    return "it is not `async`";
  const skipped = isMethod && !hasDecorator(source, "builtins.staticmethod") ? 1 : 0;
  const [receiver, second] = source.parameters;
  if (skipped && receiver && second && stub.parameters[0]?.name === second.name) {
    return `it takes ${quoted(receiver.name)} before ${quoted(second.name)}`;
  }
  const own = ({ parameters }: Signature) =>
    parameters.filter((each, index) => index >= skipped || isVariadic(each));
  const difference = parametersDifference(own(stub), own(source), isShared);
  if (difference) return difference;
  const returns = otherType(stub.returns, source.returns, isShared);
  return returns && `it returns ${returns}`;
}

/** The source's type as text, where both sides state one and they plainly differ. */
export function otherType(
  stub: Annotation | undefined,
  source: Annotation | undefined,
  isShared: IsShared,
  mayBeNone = false,
): string | undefined {
  if (!stub || !source || source.origin === "inference") return undefined;
  const types = [stub.type, source.type].map((type) =>
    /^typing\.(?:Final|ClassVar)$/.test(headId(type)) && type.kind === "subscript"
      ? (type.args[0] ?? type)
      : type,
  );
  const isOpaque = types.some((type) =>
    someName(
      type,
      (name) =>
        VAGUE.test(headId(name)) ||
        !(wellKnownName(headId(name)) || isShared(name.module, name.name)),
    ),
  );
  if (isOpaque) return undefined;
  const [left, right] = types.map((type) =>
    unionMembers(normalised(type)).filter((member) => !mayBeNone || !sameExpression(member, NONE)),
  );
  // `list[int]` only says more than `list`.
  const matches = (mine: Expression, theirs: Expression) =>
    sameExpression(mine, theirs) || (theirs.kind === "name" && headId(mine) === headId(theirs));
  const isSame =
    left?.every((mine) => right?.some((theirs) => matches(mine, theirs))) &&
    right?.every((theirs) => left.some((mine) => matches(mine, theirs)));
  return isSame ? undefined : quoted(printExpression(source.type));
}

const VAGUE =
  /^typing\.(?:Any|AnyStr|Self|Literal|LiteralString|Final|ClassVar|TypeGuard|TypeIs|Annotated)$/;

function normalised(type: Expression): Expression {
  return mapExpression(type, (node) => {
    if (node.kind === "name") return wellKnownName(headId(node)) ?? node;
    if (node.kind !== "union") return node;
    return {
      ...node,
      members: node.members.toSorted((left, right) =>
        expressionKey(left) < expressionKey(right) ? -1 : 1,
      ),
    };
  });
}

/** The parameter of the source that one of the stub stands for. */
function counterpart(
  parameter: Parameter,
  stub: readonly Parameter[],
  source: readonly Parameter[],
): Parameter | undefined {
  if (isVariadic(parameter)) return source.find(({ kind }) => kind === parameter.kind);
  const atSamePlace = source[stub.indexOf(parameter)];
  if (isNameless(parameter) && atSamePlace && isPositional(atSamePlace)) return atSamePlace;
  return source.find((each) => each.name === parameter.name && !isVariadic(each));
}

/** A parameter of the stub that the source has no place for. */
export function isStray(
  parameter: Parameter,
  stub: readonly Parameter[],
  source: readonly Parameter[],
): boolean {
  if (counterpart(parameter, stub, source) || isVariadic(parameter)) return false;
  return !source.some(({ kind }) =>
    kind === "args" ? isPositional(parameter) : kind === "kwargs" && !isNameless(parameter),
  );
}

function parametersDifference(
  stub: Parameter[],
  source: Parameter[],
  isShared: IsShared,
): string | undefined {
  const stray = stub.find((each) => isStray(each, stub, source));
  if (stray) return `it has no parameter ${quoted(stray.name)}`;
  const twins = new Map(stub.map((each) => [counterpart(each, stub, source), each]));
  const isOpen = stub.some(isVariadic);
  for (const [index, real] of source.entries()) {
    const twin = twins.get(real);
    const name = quoted(real.name);
    if (!twin) {
      const mayOmit =
        isVariadic(real) ||
        (real.default && isPrivate(real.name)) ||
        (isOpen && !source.some(isVariadic));
      if (mayOmit) continue;
      return `it has the parameter ${name}`;
    }
    if (isPositional(twin) && real.kind === "keyword-only") return `${name} is keyword-only`;
    if (real.kind === "positional-only" && !isNameless(twin)) return `${name} is positional-only`;
    if (isPositional(twin) && stub.indexOf(twin) !== index)
      return `${name} is parameter ${index + 1}`;
    if (!real.default !== !twin.default) return `${name} has ${real.default ? "a" : "no"} default`;
    if (
      isSpelled(real.default) &&
      isSpelled(twin.default) &&
      !sameValue(real.default, twin.default)
    ) {
      return `the default of ${name} is ${quoted(printExpression(real.default))}`;
    }
    const type = otherType(
      twin.annotation,
      real.annotation,
      isShared,
      isConstant(real.default, "None"),
    );
    if (type) return `${name} is ${type}`;
  }
  const open = source.some(isVariadic)
    ? undefined
    : stub.find((each) => isVariadic(each) && headId(each.annotation?.type) !== "typing.Unpack");
  return open && `it takes no ${open.kind === "args" ? "`*args`" : "`**kwargs`"}`;
}

const isSpelled = (value: Expression | undefined): value is Expression =>
  value !== undefined && !isConstant(value, "...");

/** `0o777` is `511`, and `1e3` is `1000.0`. */
function sameValue(left: Expression, right: Expression): boolean {
  const [first, second] = [left, right].map((value) =>
    Number(printExpression(value).replaceAll("_", "")),
  );
  return first === second || sameExpression(left, right);
}
