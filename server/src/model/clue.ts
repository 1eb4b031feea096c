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
  /** Python's operators, `present` for a value without its `None`, and `instance` for one of a class. */
  | { kind: "operator"; operator: string; operands: Clue[] }
  | { kind: "index"; of: Clue; isSlice: boolean; position?: number }
  | { kind: "element"; of: Clue }
  | { kind: "await"; of: Clue }
  /** A variable that a test may have narrowed before it was used. */
  | { kind: "narrowed"; of: Clue }
  /** An open tuple has more items than are listed. */
  | { kind: "collection"; name: "list" | "set" | "tuple"; items: Clue[]; isOpen?: boolean }
  | { kind: "mapping"; keys: Clue[]; values: Clue[] }
  | { kind: "either"; options: Clue[] };

export const UNKNOWN: Clue = { kind: "unknown" };

/** No value at all, as in a local that is not yet assigned. */
export const NOTHING: Clue = { kind: "either", options: [] };

/** A list, set or dict that may hold anything. */
export function containerClue(name: "list" | "set" | "dict"): Clue {
  return name === "dict"
    ? { kind: "mapping", keys: [UNKNOWN], values: [UNKNOWN] }
    : { kind: "collection", name, items: [UNKNOWN] };
}

export const typeClue = (type: Expression): Clue => ({ kind: "type", type });

export function either(clues: Clue[]): Clue {
  if (clues.includes(UNKNOWN)) return UNKNOWN;
  const distinct = new Set<Clue>();
  for (const clue of clues) {
    if (clue.kind !== "either") distinct.add(clue);
    else for (const option of clue.options) distinct.add(option);
  }
  const options = [...distinct];
  if (options.length > LARGEST_CLUE) return UNKNOWN;
  return options.length > 1 ? { kind: "either", options } : (options[0] ?? NOTHING);
}

const LARGEST_CLUE = 300;

/** Clues share parts, so a long body could make one that takes exponential time to walk. */
export function bounded(clue: Clue): Clue {
  return roomAfter(clue, LARGEST_CLUE) > 0 ? clue : UNKNOWN;
}

/** What is left of `room` when each part of a clue has taken one. */
function roomAfter(clue: Clue, room: number): number {
  if (room <= 1) return 0;
  switch (clue.kind) {
    case "call":
      return roomAfterAll(clue.args, roomAfter(clue.callee, room - 1));
    case "operator":
      return roomAfterAll(clue.operands, room - 1);
    case "collection":
      return roomAfterAll(clue.items, room - 1);
    case "mapping":
      return roomAfterAll(clue.values, roomAfterAll(clue.keys, room - 1));
    case "either":
      return roomAfterAll(clue.options, room - 1);
    default:
      return "of" in clue ? roomAfter(clue.of, room - 1) : room - 1;
  }
}

function roomAfterAll(clues: Clue[], room: number): number {
  let left = room;
  for (let index = 0; index < clues.length && left > 0; index++)
    left = roomAfter(clues[index] as Clue, left);
  return left;
}

/** What a function's body shows. */
export interface BodyFacts {
  /** Each value that it can return, with `None` for falling off the end. */
  results: Clue[];
  /** Calls in last place. If one never returns, the function does not fall off the end there. */
  lastCalls?: Clue[];
  /** Present for a generator. `receives` says that it uses what is sent in. */
  yields?: { items: Clue[]; isAsync: boolean; receives: boolean };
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
