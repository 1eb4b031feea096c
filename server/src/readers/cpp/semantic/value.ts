import type { Declaration, FunctionDeclaration } from "../syntax/ast";
import type { Token } from "../syntax/tokens";
import { type CppName, type CppType, cppName, mapCppNames, pointee, spellCppType } from "../type";
import type { Scope, Variable } from "./scope";

/** What is known of an expression without running the program: its type, and often more. */
export interface Value {
  type: CppType;
  /** `null` is a null pointer. */
  constant?: string | number | null;
  /** The elements of an array or a list in braces, or the arguments of a library's constructor. */
  items?: Value[];
  /** The names of those of a list's items that are written `.name = item`. */
  designators?: (string | undefined)[];
  /** The fields of a struct. Every value that stands for the one object shares this map. */
  fields?: Map<string, Value>;
  /** The overloads that a name stands for, or a lambda. */
  callables?: Callable[];
  /** The field, global variable or enumerator that it names. */
  declaration?: Pick<Declaration, "name" | "at" | "comment">;
  /** The variable that it points to. */
  target?: Variable;
  /** The name of something that no file which was read declares. */
  external?: CppName;
  /** What a `Library` makes of it. */
  meaning?: object;
  /** Where it is written, for a literal or a list. */
  at?: Token;
  isUnread?: boolean;
}

export interface Callable {
  declaration: FunctionDeclaration;
  /** Where it is declared. */
  scope: Scope;
  /** Those that were written out. */
  templateArgs?: CppType[];
}

export const UNKNOWN_TYPE = cppName("?");
export const UNKNOWN: Value = { type: UNKNOWN_TYPE };
export const VOID = cppName("void");
export const BOOL = cppName("bool");
export const INT = cppName("int");
export const C_STRING: CppType = { kind: "pointer", to: cppName("char") };

export const pointerTo = (to: CppType): CppType => ({ kind: "pointer", to });

export const withoutReference = (type: CppType): CppType =>
  type.kind === "reference" ? type.to : type;

/** The name under any pointers and references; empty for an array or a function. */
export function nameOf(type: CppType): string {
  const inner = pointee(type);
  return inner.kind === "name" ? inner.name : "";
}

/** The same for types that differ only in `const` or in being a reference. */
export const typeKey = (type: CppType): string =>
  spellCppType(mapCppNames(withoutReference(type), ({ name, args }) => cppName(name, ...args)));

export const isUnknown = (type: CppType): boolean => nameOf(type) === UNKNOWN_TYPE.name;

export const textOf = (value: Value | undefined): string | undefined =>
  typeof value?.constant === "string" ? value.constant : undefined;

export const numberIn = (value: Value | undefined): number | undefined =>
  typeof value?.constant === "number" ? value.constant : undefined;

/** Nothing when only running the program could tell. */
export function truthOf({ constant }: Value): boolean | undefined {
  return constant === undefined ? undefined : typeof constant === "string" || Boolean(constant);
}

/** Whether it is absent or null, as a field is that its initializer leaves out. */
export const isNull = (value: Value | undefined): boolean => !value || truthOf(value) === false;
