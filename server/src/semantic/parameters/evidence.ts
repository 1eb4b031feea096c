import type { Node } from "../../syntax/ast";
import type { Arm } from "../flow/definition";
import type { Scope } from "../inference/scope";
import type { Type } from "../types/type";

/** A line of the source that bears on a type. */
export interface Clause {
  /** Completes "because ...". */
  text: string;
  scope: Scope;
  node: Node;
}

/** What one use needs of a value. */
export interface Demand {
  /** A member's name, or one of `iterate`, `size`, `contain`, `index`, `store`, `call`, `operate` and `pass`. */
  need: string;
  isMember?: boolean;
  accepts(type: Type): boolean;
  /** The widest type that it takes, when that can be written. */
  bound?: Type;
  /** The type of the other operand, which the value most likely shares. */
  peer?: Type;
  /** The types of the keys or arguments that the value is given. */
  operands?: () => Type[];
  /** What is done with its items, or with the result. */
  inner?: Inner;
  /** The nearest condition that it runs under, apart from tests of the value itself. */
  arm: Arm | undefined;
  clause: Clause;
}

/** Gathered only when there is a type to try on it. */
export type Inner = () => Evidence;

/** All that a body shows of one value. Demands bound its type from above, and samples from below. */
export interface Evidence {
  demands: Demand[];
  /** Values that it is known to have, or is compared with. */
  samples: { type: Type; clause?: Clause }[];
  /** The classes that it is tested for. */
  tested: { type: Type; clause: Clause }[];
  /** Where it goes on to code that shows nothing more. */
  escapes: (Arm | undefined)[];
  /** Whatever fails those tests is refused. */
  isClosed: boolean;
  /** It takes more kinds of value than can be named. */
  isOpen: boolean;
  /** That is so because a function that it is handed to does. */
  isHandedToOpen?: boolean;
  allowsNone: boolean;
  /** It is about the attribute that a parameter is stored in. */
  isOfAttribute?: boolean;
  isTestedForTruth?: boolean;
  /** It is tested for being `True` or `False` itself. */
  isAlsoFlag?: boolean;
}

export const noEvidence = (): Evidence => ({
  demands: [],
  samples: [],
  tested: [],
  escapes: [],
  isClosed: false,
  isOpen: false,
  allowsNone: false,
});

/** `object()`, `...` and `NotImplemented` mark a missing value, and say nothing of the others. */
export const isSentinel = ({ key }: Type): boolean =>
  /^builtins\.object$|\.(EllipsisType|_?NotImplementedType)$/.test(key);

export function meets(type: Type, inner: Inner | undefined): boolean {
  if (type.kind === "unknown" || !inner) return true;
  const { isOpen, tested, demands } = inner();
  return isOpen || tested.length > 0 || demands.every((demand) => demand.accepts(type));
}

/** Whether the demands hold for every call: no path lets the value out without meeting one. */
export function isOnEveryPath({ demands, escapes }: Evidence): boolean {
  const arms = new Set(demands.map(({ arm }) => arm));
  return escapes.every((start) => {
    let arm = start;
    while (arm && !arms.has(arm)) arm = arm.outer;
    return arms.has(arm);
  });
}
