import { type Expression, headId, headName } from "../model/expression";
import { hasDecorator } from "../model/walk";
import type { Ancestor, FoundClass, Hierarchy } from "./hierarchy";

/** What a class's variables mean. */
export type ClassKind = "enum" | "dataclass" | "attrs" | "model" | "record" | "protocol" | "plain";

/** Whether annotated variables make the constructor. */
export const hasFields = (kind: ClassKind): boolean =>
  kind === "dataclass" || kind === "attrs" || kind === "model";

const ENUMS =
  /^enum\.(?!EnumMeta|EnumType|property|auto)|\.(\w*Enum|(Int)?Flag|(Text|Integer)Choices)$/;
const MODELS = /^(pydantic\w*|sqlmodel|msgspec)\.(.*\.)?(\w*Model|BaseSettings|Struct)$/;

export function findKind(found: FoundClass, hierarchy: Hierarchy): ClassKind {
  const { decorators, bases } = found.declaration;
  const ids = decorators.map(headId);
  if (ids.some((id) => id.endsWith("dataclasses.dataclass"))) return "dataclass";
  if (ids.some((id) => /^attrs?\.(s|attrs|define|frozen|mutable|dataclass)$/.test(id)))
    return "attrs";
  if (decorators.some((each) => isTransformFunction(each, hierarchy))) return "dataclass";
  if (bases.some((base) => headId(base) === "typing.Protocol")) return "protocol";
  if (bases.some((base) => base.kind !== "call" && headId(base) === "typing.NamedTuple"))
    return "record";
  if (hierarchy.extendsExternal(found, /^(typing|mypy_extensions)\.TypedDict$/)) return "record";
  if (hierarchy.extendsExternal(found, ENUMS)) return "enum";
  const isModel =
    hierarchy.extendsExternal(found, MODELS) ||
    hasTransformingMetaclass(found, hierarchy) ||
    hierarchy.someAncestor(found, isTransforming);
  return isModel ? "model" : "plain";
}

export function metaclassOf(
  { declaration }: FoundClass,
  hierarchy: Hierarchy,
): Ancestor | undefined {
  const written = declaration.keywords.find(({ keyword }) => keyword === "metaclass");
  return written && hierarchy.classOf(written.value);
}

const isTransform = (each: Ancestor | undefined): boolean =>
  typeof each === "object" && hasDecorator(each.declaration, "typing.dataclass_transform");

const hasTransformingMetaclass = (found: FoundClass, hierarchy: Hierarchy): boolean =>
  isTransform(metaclassOf(found, hierarchy));

const isTransforming = (found: FoundClass, hierarchy: Hierarchy): boolean =>
  isTransform(found) || hasTransformingMetaclass(found, hierarchy);

function isTransformFunction(decorator: Expression, { resolver }: Hierarchy): boolean {
  const head = headName(decorator);
  const target = head && resolver.resolve(head);
  return (
    target?.kind === "found" &&
    target.declaration.kind === "function" &&
    target.declaration.signatures.some((each) => hasDecorator(each, "typing.dataclass_transform"))
  );
}
