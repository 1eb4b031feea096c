import { callMember } from "../../cpp/semantic/calls";
import { definitionOfType, scopeOfType } from "../../cpp/semantic/instances";
import { applyUnary, overloaded } from "../../cpp/semantic/operators";
import type { LibraryCall, Program } from "../../cpp/semantic/program";
import { nameOf, typeKey, UNKNOWN, UNKNOWN_TYPE, withoutReference } from "../../cpp/semantic/value";
import type { CppType } from "../../cpp/type";
import type { Bindings } from "./system";

/** What `make_iterator(first, last)` or `make_iterator(container)` yields, and so for keys and values. */
export function iteratedType(
  { reading, system }: Bindings,
  maker: string,
  call: LibraryCall,
): CppType {
  const { program } = reading;
  const [first, last] = call.args.slice(system === "nanobind" ? 2 : 0);
  const isRange = first && (!last || nameOf(last.type).endsWith("keep_alive"));
  const start = isRange ? callMember(program, first, "begin", [], call) : first;
  const item = withoutReference(
    applyUnary(program, "*", start ?? UNKNOWN, call.scope, call.at).type,
  );
  if (maker === "make_iterator") return item;
  const parts = item.kind === "name" && item.name === "std::pair" ? item.args : [];
  return parts[maker === "make_key_iterator" ? 0 : 1] ?? UNKNOWN_TYPE;
}

/** Answers what `bind_vector` and `bind_map` ask, to decide which methods a container gets. */
export function hasTrait(
  bindings: Bindings,
  trait: string,
  type: CppType,
  call: LibraryCall,
): boolean {
  const { program } = bindings.reading;
  if (trait.endsWith("is_bound")) return bindings.classes.has(typeKey(type));
  return trait.endsWith("is_copyable")
    ? isCopyable(program, type)
    : isComparable(program, type, call);
}

function isComparable(program: Program, type: CppType, call: LibraryCall): boolean {
  if (type.kind === "name" && type.name.startsWith("std::"))
    return type.name.endsWith("_ptr") || type.args.every((arg) => isComparable(program, arg, call));
  if (!scopeOfType(program, type)?.self) return true;
  return overloaded(program, "==", [{ type }, { type }], call.scope, call.at) !== undefined;
}

/** A class loses its copy constructor by deleting it, or by declaring only the one that moves. */
function isCopyable(program: Program, type: CppType): boolean {
  const declaration =
    type.kind === "name" ? definitionOfType(program, type)?.declaration : undefined;
  if (declaration?.kind !== "class" || type.kind !== "name") return true;
  if (type.name === "std::unique_ptr") return false;
  const { name, body = [] } = declaration;
  const text = body.map((token) => (token.text === name ? "@" : token.text)).join("");
  const copier = /@\((?:const@|@const)&\w*\)(=delete)?/.exec(text);
  return copier ? !copier[1] : !text.includes("@(@&&");
}
