import type { Expression } from "./expression";

/**
 * Statements that inference parses again when a type is asked for. It holds no position, so an
 * edit elsewhere in the file leaves it equal.
 */
export interface Code {
  text: string;
  /** The types of its annotated assignments by where they start, and of its casts by their last character. */
  declared?: Record<number, Expression>;
}

/** A whole `def`. */
export interface Body extends Code {
  isGenerator: boolean;
  /** It only passes or gives `None`, which tells nothing about its overrides. */
  isPlaceholder: boolean;
  /** It seems to run off its end, and never does. */
  alwaysReturns?: boolean;
}

/** What assigns to a variable of Python source, or fills it. A class's methods are not listed. */
export interface Assignments {
  /** In the variable's own scope. */
  statements: Code[];
  /** The first of them joins several, and only the value that it assigns last is left after it. */
  isReplaced?: boolean;
  /** In the module, for a class's variable. */
  outerStatements?: Code[];
  /** By their dotted path. For a class's variable, those that assign to its name on anything but their receiver. */
  functions?: string[];
  /** Its first value, when that is a name or the call of one. Only a first argument that is a name is kept. */
  first?: Expression;
  /** How many plain assignments it has, in any of these places. */
  count: number;
  /** It is also set where inference does not look, as through `setattr`. */
  isOpen?: boolean;
}
