import { annotation } from "../../model/build";
import type {
  Annotation,
  FunctionDeclaration,
  Parameter,
  Signature,
} from "../../model/declaration";
import { type Expression, expressionKey, headId, unionMembers } from "../../model/expression";
import { isIdentifier } from "../../model/names";
import { isVariadic } from "../../model/parameters";
import { hasDecorator } from "../../model/walk";
import { legalParameters } from "../../signatures/signature";
import { agreement, refinement } from "./agreement";

export interface JoinOptions {
  /** The function is in a class, so its signatures may start with `self` or `cls`. */
  isMember: boolean;
  /**
   * The description is of the Python function itself, so its signatures may stand in for a bare
   * `(*args, **kwargs)`. One of the C++ function behind it may not.
   */
  describesPython?: boolean;
}

/**
 * Adds what a description knows to a function that was read from a module. The module decides
 * which overloads and parameters exist. The description adds names where the module only numbers
 * its parameters, types where it is vague, and text where it has none. When several described
 * signatures fit equally well, only what they all say is added.
 *
 * Described signatures have no `self` or `cls`.
 */
export function joinFunction(
  known: FunctionDeclaration,
  described: readonly Signature[],
  options: JoinOptions,
): FunctionDeclaration {
  const overloads = known.signatures.map((signature) => splitReceiver(signature, options));
  const [only] = overloads;
  if (only && isOpaqueFunction(known, options.isMember) && described.length > 0) {
    const signatures = options.describesPython
      ? described.map((each) => standIn(only, each))
      : [{ ...only.signature, doc: only.signature.doc || shared(described, (each) => each.doc) }];
    return { ...known, signatures };
  }
  const scores = overloads.map((overload) => described.map((each) => score(overload, each)));
  const signatures = overloads.map((overload, row) => {
    const own = scores[row] ?? [];
    // A described signature belongs to the overload of that length which it fits best.
    const isClaimed = (column: number): boolean =>
      overloads.some(
        (rival, other) =>
          rival.parameters.length === overload.parameters.length &&
          (scores[other]?.[column] ?? NO_FIT) > (own[column] ?? NO_FIT),
      );
    const open = own.map((fit, column) => (isClaimed(column) ? NO_FIT : fit));
    const best = open.reduce((left, right) => Math.max(left, right), NO_FIT);
    const matches = described.filter((_, column) => best > NO_FIT && open[column] === best);
    return matches.length > 0 ? merge(overload, matches) : overload.signature;
  });
  return { ...known, signatures };
}

/** Whether all that the module tells of a function is a bare `(*args, **kwargs)`. */
export function isOpaqueFunction({ signatures }: FunctionDeclaration, isMember: boolean): boolean {
  const [only, other] = signatures;
  const parameters = only && !other ? splitReceiver(only, { isMember }).parameters : [];
  return parameters.length > 0 && parameters.every((each) => isVariadic(each) && !each.annotation);
}

/** The known type with what a description adds to it, for a variable or a property. */
export function joinAnnotation(
  known: Annotation | undefined,
  described: Expression | undefined,
): Annotation | undefined {
  const type = refinement(known?.type, described);
  return type ? annotation(type, "description") : known;
}

interface Overload {
  signature: Signature;
  receiver: Parameter[];
  parameters: Parameter[];
}

const NO_FIT = Number.NEGATIVE_INFINITY;
const NUMBERED = /^_*arg\d*$/;

function splitReceiver(signature: Signature, { isMember }: JoinOptions): Overload {
  const [first] = signature.parameters;
  const hasReceiver =
    isMember && first && !isVariadic(first) && !hasDecorator(signature, "builtins.staticmethod");
  return {
    signature,
    receiver: hasReceiver ? [first] : [],
    parameters: signature.parameters.slice(hasReceiver ? 1 : 0),
  };
}

function standIn({ signature, receiver }: Overload, described: Signature): Signature {
  const kind = described.parameters[0]?.kind === "positional-only" ? "positional-only" : "ordinary";
  return {
    ...signature,
    parameters: legalParameters([
      ...receiver.map((each): Parameter => ({ ...each, kind })),
      ...described.parameters,
    ]),
    returns: joinAnnotation(signature.returns, described.returns?.type),
    doc: signature.doc || described.doc,
  };
}

/** Higher is better. Parameters count for more than the result, which wrappers often change. */
function score({ parameters, signature }: Overload, described: Signature): number {
  const leftOver = described.parameters.slice(parameters.length);
  if (leftOver.some((parameter) => !parameter.default)) return NO_FIT;
  let total = leftOver.length > 0 ? -2 : 0;
  for (const [index, known] of parameters.entries()) {
    const twin = described.parameters[index];
    if (!twin || isVariadic(known) !== isVariadic(twin)) return NO_FIT;
    const fit = agreement(known.annotation?.type, twin.annotation?.type);
    if (fit === "conflicts") return NO_FIT;
    // The same name in another place shows that the wrapper changed the order.
    const position = described.parameters.findIndex(({ name }) => name === known.name);
    if (position >= 0 && position !== index && !NUMBERED.test(known.name)) return NO_FIT;
    // `SupportsFloat | SupportsIndex` takes an integer too, but its first member is what it is for.
    const [primary] = known.annotation ? unionMembers(known.annotation.type) : [];
    const isPrimary = agreement(primary, twin.annotation?.type) === "agrees";
    total += (fit === "agrees" ? 4 : 0) + (isPrimary ? 2 : 0) + (position === index ? 6 : 0);
  }
  const [known, told] = [signature.returns?.type, described.returns?.type];
  const result = agreement(known, told);
  if (result !== "agrees") return result === "conflicts" ? total - 1 : total;
  return total + (headId(known) === headId(told) ? 1.5 : 1);
}

function merge({ signature, receiver, parameters }: Overload, matches: Signature[]): Signature {
  const taken = new Set(signature.parameters.map(({ name }) => name));
  const joined = parameters.map((known, index): Parameter => {
    const type = sharedType(matches, (each) => each.parameters[index]?.annotation);
    const typed = { ...known, annotation: joinAnnotation(known.annotation, type) };
    const name = shared(matches, (each) => each.parameters[index]?.name) ?? "";
    // A parameter that can be passed by keyword already has its true name, whatever that is.
    const isNameless = known.kind === "positional-only" && NUMBERED.test(known.name);
    if (!isNameless || !isIdentifier(name) || taken.has(name)) return typed;
    taken.add(name);
    return { ...typed, name };
  });
  const result = sharedType(matches, (each) => each.returns);
  const documented = matches.filter((each) => each.doc);
  return {
    ...signature,
    parameters: [...receiver, ...joined],
    returns: joinAnnotation(signature.returns, result),
    doc: signature.doc || shared(documented, (each) => each.doc),
  };
}

function shared(
  matches: readonly Signature[],
  pick: (signature: Signature) => string | undefined,
): string | undefined {
  const [first, ...rest] = matches.map(pick);
  return rest.every((other) => other === first) ? first : undefined;
}

function sharedType(
  matches: readonly Signature[],
  pick: (signature: Signature) => Annotation | undefined,
): Expression | undefined {
  const key = shared(matches, (each) => {
    const type = pick(each)?.type;
    return type && expressionKey(type);
  });
  return key === undefined ? undefined : matches.map(pick)[0]?.type;
}
