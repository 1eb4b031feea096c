import type { Value } from "../../cpp/semantic/value";

/** What a C variable or expression may hold at one place in a function. */
export interface Held {
  /** Its possible Python types. None for a null pointer; absent when they are not known. */
  types?: readonly string[];
  /** It is what Python passed: the tuple, the dict, the one object or the receiver's class. */
  role?: "args" | "kwargs" | "class";
  /** The length of a tuple that the function packed itself. */
  length?: number;
  /** The constant that a helper was called with, in a parameter that it never changes. */
  fixed?: number;
  /** Its C value. */
  value?: Value;
}

/** The variables at one place. Absent where no path leads. */
export type State = Map<string, Held> | undefined;

export const SELF_TYPE = "typing_extensions.Self";

export const ANYTHING: Held = {};
export const NOTHING: Held = { types: [] };

export const holding = (type: string | undefined): Held => (type ? { types: [type] } : ANYTHING);

export function either(left: Held, right: Held): Held {
  if (left === right) return left;
  return {
    types: left.types && right.types && [...new Set([...left.types, ...right.types])],
    role: left.role === right.role ? left.role : undefined,
    fixed: left.fixed === right.fixed ? left.fixed : undefined,
    value: left.value === right.value ? left.value : undefined,
  };
}

/** The state where two paths meet. */
export function joined(left: State, right: State): State {
  if (!left || !right) return (left ?? right) && new Map(left ?? right);
  const state = new Map(left);
  for (const [name, held] of right) state.set(name, either(state.get(name) ?? held, held));
  return state;
}

/** A longer union says that the type depends on the arguments, and would refuse most uses. */
const MOST_ALTERNATIVES = 3;

export function typeOfHeld({ types = [] }: Held): string | undefined {
  const members = new Set(types.flatMap((type) => (type.includes("[") ? type : type.split(" | "))));
  if (members.has("int")) members.delete("bool");
  const sorted = [...members].sort(
    (left, right) => Number(left === "None") - Number(right === "None"),
  );
  return members.size > 0 && members.size <= MOST_ALTERNATIVES ? sorted.join(" | ") : undefined;
}

/** Types that callers use in the same way. */
const ALIKE = /^(?:bytearray bytes|(?:bool )?float int)$/;

/**
 * The result of a call. Which of several types it has mostly depends on the arguments, and a union
 * would make callers test what they know. `owner` is the class that `Self` is an instance of.
 */
export function callResultOf({ types = [] }: Held, owner = ""): string | undefined {
  const listed = types.filter((type) => type !== SELF_TYPE || !types.includes(owner));
  const result = typeOfHeld({ types: listed });
  const kinds = new Set(listed.map((type) => type.replace(/ \| None$/, "")));
  kinds.delete("None");
  const isOne = kinds.size <= 1 || !result?.includes(" | ");
  return isOne || ALIKE.test([...kinds].sort().join(" ")) ? result : undefined;
}
