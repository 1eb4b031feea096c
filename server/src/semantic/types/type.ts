import type { FunctionDeclaration } from "../../model/declaration";
import { type Expression, expressionKey, fullName, type Name } from "../../model/expression";
import { type FoundClass, idOf } from "../hierarchy";
import type { Found } from "../resolver";

/** A type as inference works with it. Equal types have equal keys. */
export type Type =
  | Unknown
  | Instance
  | Union
  | FunctionType
  | CallableType
  | TypeVariable
  | (Measured &
      (
        | { kind: "never" | "none" }
        /** The class itself, as a value. */
        | { kind: "class"; instance: Type }
        | { kind: "module"; name: string }
        /** An annotation from a package that was not read. It can be passed on, and no more. */
        | { kind: "foreign"; expression: Expression }
      ));

interface Measured {
  key: string;
  /** How many names it takes to write. */
  size: number;
}

export interface Unknown extends Measured {
  kind: "unknown";
  /** It is whatever the caller passes for this parameter. */
  parameter?: string;
  /** A parameter takes this, which is too wide to say anything of the value inside the body. */
  bound?: Type;
}

export interface Instance extends Measured {
  kind: "instance";
  of: FoundClass;
  /** For a tuple, the one type of all its items. */
  args: readonly Type[];
  /** Of a tuple whose length is known. */
  items: readonly Type[] | undefined;
  literal: Expression | undefined;
  /** `Self`, or a `Literal` that was written as such and is not to be widened. */
  mark: "self" | "written" | undefined;
}

export interface Union extends Measured {
  kind: "union";
  members: readonly Type[];
  /** The name that it was written by. */
  alias: Name | undefined;
}

export interface FunctionType extends Measured {
  kind: "function";
  found: Found<FunctionDeclaration>;
  owner: FoundClass | undefined;
  /** What it was looked up on. */
  receiver: Type | undefined;
  /** Its first parameter is filled already. */
  isBound: boolean;
}

export interface CallableType extends Measured {
  kind: "callable";
  /** Nothing for `...`. */
  parameters: readonly Type[] | undefined;
  result: Type;
}

export interface TypeVariable extends Measured {
  kind: "variable";
  name: Name;
  /** One call is solving it. Any other variable stands for a type that its own scope fixes. */
  isFree: boolean;
}

/** No inferred type takes more names to write. What would is unknown in its place. */
export const LARGEST_TYPE = 24;

export const UNKNOWN: Type = { kind: "unknown", key: "?", size: 1 };
/** Anything, on purpose. */
export const ANY_TYPE: Type = { kind: "unknown", key: "Any", size: 1 };
/** The items of a container that nothing was seen to fill. It gives way to any other type. */
export const UNFILLED: Type = { kind: "unknown", key: "unfilled", size: 1 };
export const NEVER: Type = { kind: "never", key: "Never", size: 1 };
export const NONE_TYPE: Type = { kind: "none", key: "None", size: 1 };

export const passedFor = (parameter: string): Type => ({
  kind: "unknown",
  key: `?${parameter}`,
  size: 1,
  parameter,
});

export const boundedBy = (bound: Type): Type => ({
  kind: "unknown",
  key: `?<${bound.key}`,
  size: 1,
  bound,
});

const NO_TYPES: readonly Type[] = [];

export function instanceOf(
  of: FoundClass,
  args: readonly Type[] = NO_TYPES,
  { items, literal, mark }: Partial<Pick<Instance, "items" | "literal" | "mark">> = {},
): Instance {
  const parts = items ?? args;
  let key = idOf(of);
  if (items) key += `(${keysOf(items)})`;
  else if (args.length > 0) key += `[${keysOf(args)}]`;
  if (literal) key += `=${expressionKey(literal)}`;
  if (mark) key += ` ${mark}`;
  return { kind: "instance", key, size: 1 + sizeOf(parts), of, args, items, literal, mark };
}

export function classObject(instance: Type): Type {
  return { kind: "class", key: `type[${instance.key}]`, size: 1 + instance.size, instance };
}

export function functionOf(
  found: Found<FunctionDeclaration>,
  owner?: FoundClass,
  receiver?: Type,
  isBound = false,
): FunctionType {
  const key = `def ${found.module.name}.${found.path}(${receiver?.key ?? ""},${isBound})`;
  return { kind: "function", key, size: 1, found, owner, receiver, isBound };
}

export function callableOf(parameters: readonly Type[] | undefined, result: Type): Type {
  const key = `(${parameters ? keysOf(parameters) : "..."})->${result.key}`;
  const size = 1 + sizeOf(parameters ?? []) + result.size;
  return { kind: "callable", key, size, parameters, result };
}

export const variableOf = (name: Name, isFree = false): TypeVariable => ({
  kind: "variable",
  key: `~${isFree ? "#" : ""}${fullName(name)}`,
  size: 1,
  name,
  isFree,
});

export const moduleOf = (name: string): Type => ({
  kind: "module",
  key: `module ${name}`,
  size: 1,
  name,
});

export const foreignOf = (expression: Expression): Type => ({
  kind: "foreign",
  key: `foreign ${expressionKey(expression)}`,
  size: 1,
  expression,
});

export const keysOf = (types: readonly Type[]): string =>
  types.length === 1 ? (types[0] as Type).key : types.map(({ key }) => key).join();

export function sizeOf(types: readonly Type[]): number {
  let size = 0;
  for (const type of types) size += type.size;
  return size;
}

export const membersOf = (type: Type): readonly Type[] =>
  type.kind === "union" ? type.members : type.kind === "never" ? NO_TYPES : [type];

/** Whether it is an instance of exactly this class, such as `builtins.str`. */
export const isInstance = (type: Type | undefined, id: string): type is Instance =>
  type?.kind === "instance" && type.key.startsWith(id) && idOf(type.of) === id;

export const hasUnknown = (type: Type): boolean =>
  membersOf(type).some(({ kind }) => kind === "unknown");

export const hasNone = (type: Type): boolean => membersOf(type).includes(NONE_TYPE);

export function partsOf(type: Type): readonly Type[] {
  switch (type.kind) {
    case "instance":
      return type.items ?? type.args;
    case "union":
      return type.members;
    case "class":
      return [type.instance];
    case "callable":
      return [...(type.parameters ?? []), type.result];
    default:
      return NO_TYPES;
  }
}

export function somePart(type: Type, test: (part: Type) => boolean): boolean {
  return test(type) || partsOf(type).some((part) => somePart(part, test));
}
