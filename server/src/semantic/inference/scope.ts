import type { Code } from "../../model/code";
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
  /** The solver's key for each question about a part of it. */
  keys: Map<object | string, object>;
}

export type FunctionScope = Scope & { signature: Signature };

export function keyIn({ keys }: Scope, part: object | string): object {
  let key = keys.get(part);
  if (!key) {
    key = {};
    keys.set(part, key);
  }
  return key;
}
