import type { Expression, Name } from "./expression";

/**
 * What one file can say of a value's type. Linking evaluates it, when the functions and classes
 * of other modules are known.
 */
export type Clue =
  | { kind: "unknown" }
  | { kind: "type"; type: Expression }
  /** The receiver of a method: the instance, or the class in a class method. */
  | { kind: "self" | "cls" | "super" }
  | { kind: "name"; name: Name }
  | { kind: "attribute"; of: Clue; name: string }
  | { kind: "call"; callee: Clue; args: Clue[] }
  | { kind: "operator"; operator: string; operands: Clue[] }
  | { kind: "index"; of: Clue; isSlice: boolean }
  | { kind: "element"; of: Clue }
  | { kind: "await"; of: Clue }
  /** A variable that a test may have narrowed before it was used. */
  | { kind: "narrowed"; of: Clue }
  | { kind: "collection"; name: "list" | "set" | "tuple"; items: Clue[] }
  | { kind: "mapping"; keys: Clue[]; values: Clue[] }
  | { kind: "either"; options: Clue[] };

export const UNKNOWN: Clue = { kind: "unknown" };

/** What a function's body shows. */
export interface BodyFacts {
  /** Each value that it can return, with `None` for falling off the end. */
  results: Clue[];
  /** Calls in last place. If one never returns, the function does not fall off the end there. */
  lastCalls?: Clue[];
  /** Present for a generator. */
  yields?: Clue[];
  /** It only raises or passes, which tells nothing about its overrides. */
  isPlaceholder?: boolean;
  forwarding?: Forwarding;
}

/** The one call that receives `*args` or `**kwargs`, where the body has no other use for them. */
export interface Forwarding {
  callee: Clue;
  /** How many positional arguments the call supplies itself. */
  positional: number;
  /** The keywords that the call supplies itself. */
  keywords: string[];
  args: boolean;
  kwargs: boolean;
}
