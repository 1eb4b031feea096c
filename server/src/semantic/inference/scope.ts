import type { Code } from "../../model/code";
import { entryOf } from "../../model/collections";
import type { Module, Signature } from "../../model/declaration";
import type { FoundClass } from "../hierarchy";
import type { Type } from "../types/type";

/** Where a declaration stands. */
export interface Location {
  module: Module;
  owner: FoundClass | undefined;
}

/** Code that is evaluated as one: a function, or a statement of a module or a class. */
export interface Scope extends Location {
  code: Code | undefined;
  /** Of the function, or of the variable that the statement assigns. */
  name: string;
  signature: Signature | undefined;
  /** The types of one call's arguments, when the function is evaluated for that call. */
  given: ReadonlyMap<string, Type> | undefined;
  /** How many calls deep that is. */
  depth: number;
  /** The same function for any arguments, when `given` is set. */
  general: FunctionScope | undefined;
  /** The solver's key for each question about a part of it. */
  keys: Map<string, object> | undefined;
}

export type FunctionScope = Scope & { signature: Signature };

export function scopeFor(
  code: Code | undefined,
  name: string,
  { module, owner }: Location,
  signature?: Signature,
): Scope {
  return {
    module,
    owner,
    code,
    name,
    signature,
    given: undefined,
    depth: 0,
    general: undefined,
    keys: undefined,
  };
}

export function keyIn(scope: Scope, part: string): object {
  scope.keys ??= new Map();
  return entryOf(scope.keys, part, Object);
}
