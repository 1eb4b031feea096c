import { ANY, type Expression, type Name, named } from "../../model/expression";
import { LIMITS } from "../../model/limits";
import { type Direction, mapCppType } from "../cpp/map";
import { scalarOf } from "../cpp/standard";
import { type CppType, cppName } from "../cpp/type";
import type { Api, Item } from "./format";
import { type Naming, pythonName, stemOf, withoutPrefix } from "./naming";

const VOID_POINTER = "void *";

/** The types that an API declares, each under its name without the prefix. */
export class Types {
  /** A structure's definition, or only its forward declaration. */
  readonly structures = new Map<string, Item>();
  /** Typedefs, function pointers and the names of enums. */
  readonly aliases = new Map<string, Item>();
  /** C names that were used and that nothing declares. */
  readonly undeclared = new Set<string>();

  constructor(
    api: Api,
    private readonly naming: Naming,
    private readonly module: string,
  ) {
    for (const item of [...api.forward_decls, ...api.structures, ...api.unions]) {
      const name = this.nameOf(item);
      const isBetter = !this.structures.get(name)?.fields?.length;
      if (name && isBetter && item.type?.name !== "enum") this.structures.set(name, item);
    }
    const integer: Item = { name: "int" };
    const enums = [...api.enums, ...api.forward_decls.filter(({ type }) => type?.name === "enum")];
    const aliases = [
      ...enums.map((item) => ({ ...item, type: integer })),
      ...api.function_pointers.map((item) => ({
        ...item,
        type: { ...item, json_type: "function_pointer" },
      })),
      ...api.typedefs,
    ];
    for (const item of aliases) {
      const name = this.nameOf(item);
      if (name && !this.structures.has(name) && !this.aliases.has(name))
        this.aliases.set(name, item);
    }
    for (const [name, { type }] of this.aliases)
      if (this.leadsBackTo(name, type)) this.aliases.delete(name);
  }

  map(type: Item | undefined, direction: Direction): Expression {
    return mapCppType(this.toCpp(type, 0), direction, { known: ({ name }) => this.known(name) });
  }

  /** The structure that a type is, or points to. */
  structureOf(type: Item | undefined): string | undefined {
    const target = this.resolve(type?.json_type === "pointer" ? type.type : type);
    const name = target?.json_type === "array" ? "" : this.nameOf(target);
    return this.structures.has(name) || this.isBase(name) ? name : undefined;
  }

  isBase(structure: string | undefined): boolean {
    return !!structure && stemOf(structure, "") === this.naming.base;
  }

  /** Whether `NULL` is one of its values. */
  isPointer(type: Item | undefined): boolean {
    return /^(?:pointer|array|function_pointer)$/.test(this.resolve(type)?.json_type ?? "");
  }

  classNamed(name: string): Name {
    return named(this.module, pythonName(name));
  }

  private nameOf(item: Item | undefined): string {
    return withoutPrefix(item?.name ?? "", this.naming.prefix);
  }

  private known(cName: string): Expression | undefined {
    if (cName === VOID_POINTER) return ANY;
    const name = withoutPrefix(cName, this.naming.prefix);
    if (name === cName && scalarOf(cName)) return undefined;
    if (this.isBase(name)) return this.classNamed(this.naming.base ?? "");
    if (this.structures.has(name) || this.aliases.has(name)) return this.classNamed(name);
    if (!scalarOf(cName)) this.undeclared.add(cName);
    return undefined;
  }

  private aliasOf(type: Item | undefined): Item | undefined {
    const isReference =
      type && !/^(?:array|function_pointer|primitive_type)$/.test(type.json_type ?? "");
    return isReference ? this.aliases.get(this.nameOf(type)) : undefined;
  }

  private resolve(type: Item | undefined, depth = 0): Item | undefined {
    const alias = this.aliasOf(type);
    return alias && depth < LIMITS.blockDepth ? this.resolve(alias.type, depth + 1) : type;
  }

  /** `typedef struct x x;` names no new type, and as an alias of itself it would be an error. */
  private leadsBackTo(name: string, type: Item | undefined): boolean {
    let current = type;
    for (let step = 0; current && step < LIMITS.blockDepth; step++) {
      if (this.aliasOf(current) && this.nameOf(current) === name) return true;
      current = current.json_type === "pointer" ? current.type : this.aliasOf(current)?.type;
    }
    return false;
  }

  private toCpp(item: Item | undefined, depth: number): CppType {
    if (!item || depth > LIMITS.bracketDepth) return cppName(VOID_POINTER);
    const inner = (type: Item | undefined): CppType => this.toCpp(type, depth + 1);
    switch (item.json_type) {
      case "ret_type":
        return inner(item.type);
      case "pointer": {
        // A pointer to a number is no number, under whatever name.
        const target = this.resolve(item.type);
        if (target?.name === "void") return cppName(VOID_POINTER);
        return { kind: "pointer", to: inner(scalarOf(target?.name ?? "") ? target : item.type) };
      }
      case "array":
        return { kind: "array", of: inner(item.type ?? { name: item.name }), size: "" };
      case "function_pointer": {
        const args = argumentsOf(item);
        const parameters = args.filter((each) => !isEllipsis(each)).map(({ type }) => inner(type));
        return {
          kind: "function",
          result: inner(item.type),
          parameters,
          isVariadic: args.some(isEllipsis),
        };
      }
      default:
        return cppName(item.name || VOID_POINTER);
    }
  }
}

/** Without the lone `void` of `f(void)`. */
export function argumentsOf({ args = [] }: Item): Item[] {
  return args.filter(({ type }) => type?.name !== "void" || type.json_type === "array");
}

export const isEllipsis = ({ type }: Item): boolean => type?.json_type === "special_type";
