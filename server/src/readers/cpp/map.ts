import {
  ANY,
  abc,
  builtin,
  ELLIPSIS,
  type Expression,
  headId,
  type Name,
  named,
  optional,
  someName,
  string,
  subscript,
  typing,
  union,
} from "../../model/expression";
import { parseCppType } from "./parse";
import { containerOf, scalarOf, standardName } from "./standard";
import { type CppName, type CppType, spellCppType } from "./type";

/** A parameter takes any sequence or mapping; a result is a `list` or a `dict`. */
export type Direction = "parameter" | "result";

/** What a binding knows beyond the standard library. */
export interface CppHooks {
  /** Asked first for every name: a bound class, or a type that this binding converts its own way. */
  known?(type: CppName, direction: Direction): Expression | undefined;
  /** What a `typedef` or `using` stands for. Loops are cut. */
  typedef?(type: CppName): CppType | undefined;
  /** What `char *` and `std::string` become, when that is not `str`. */
  text?(direction: Direction): Expression;
  /** What a sequence parameter takes, when that is not `Sequence`. */
  sequence?: Expression;
}

/** The Python type of a C or C++ type. Each part that has none is `unmapped`. */
export function mapCppType(type: CppType, direction: Direction, hooks: CppHooks = {}): Expression {
  return new Mapper(hooks).map(type, direction);
}

/** Like `mapCppType`. Text that is no type is `unmapped` as a whole. */
export function mapCppSpelling(text: string, direction: Direction, hooks?: CppHooks): Expression {
  const type = parseCppType(text);
  return type ? mapCppType(type, direction, hooks) : unmapped(text.trim());
}

/** `Annotated[Any, "ns::Thing"]`: honest about the type, and `type_map` can replace it by name. */
export function unmapped(spelling: string): Expression {
  return subscript(typing("Annotated"), ANY, string(spelling));
}

/** The C++ spelling inside an `unmapped` type; nothing for any other type. */
export function unmappedSpelling(type: Expression): string | undefined {
  if (type.kind !== "subscript" || headId(type) !== "typing.Annotated") return undefined;
  const [inner, note] = type.args;
  return headId(inner) === "typing.Any" && note?.kind === "string" ? note.value : undefined;
}

/**
 * A parameter's type where checkers allow no narrower one, as in a mapping's key. A choice of types
 * there would refuse every caller who has just one of them.
 */
export function invariant(type: Expression): Expression {
  const isAbstract = ({ module }: Name) => module === "collections.abc" || module === "_typeshed";
  return type.kind === "union" || someName(type, isAbstract) ? ANY : type;
}

/** Typedefs that each use the last one twice would otherwise take exponential time. */
const TYPEDEFS_PER_TYPE = 64;
const CHARACTER = /^(?:char|wchar_t|char(?:8|16|32)_t)$/;
const NUMBER = /^builtins\.(?:int|float|bool|complex)$/;

class Mapper {
  private typedefsLeft = TYPEDEFS_PER_TYPE;

  constructor(private readonly hooks: CppHooks) {}

  map(type: CppType, direction: Direction): Expression {
    switch (type.kind) {
      case "name":
        return this.name(type, direction);
      case "reference":
        return this.map(type.to, direction);
      case "pointer":
        return this.pointer(type.to, direction) ?? unmapped(spellCppType(type));
      case "array":
        return isCharacter(type.of) ? this.text(direction) : this.sequence(type.of, direction);
      case "function": {
        const inward = direction === "parameter" ? "result" : "parameter";
        const items = type.parameters.map((parameter) => this.map(parameter, inward));
        const parameters: Expression = type.isVariadic ? ELLIPSIS : { kind: "list", items };
        return subscript(abc("Callable"), parameters, this.map(type.result, direction));
      }
      case "value":
        return unmapped(type.text);
    }
  }

  private name(type: CppName, direction: Direction): Expression {
    const known = this.hooks.known?.(type, direction);
    if (known) return known;
    const target = this.follow(type);
    const mapped = target ? this.map(target, direction) : this.standard(type, direction);
    // A typedef of something unknown keeps its own name, which is the one a user would look for.
    const isOpaque = !mapped || (target && unmappedSpelling(mapped) !== undefined);
    return isOpaque ? unmapped(spellCppType(type)) : mapped;
  }

  private follow(type: CppName): CppType | undefined {
    const target = this.hooks.typedef?.(type);
    return target && this.typedefsLeft-- > 0 ? target : undefined;
  }

  /** A pointer to a number or to a pointer may be an array or a result, so it stays unknown. */
  private pointer(to: CppType, direction: Direction): Expression | undefined {
    if (isCharacter(to)) return this.text(direction);
    if (to.kind === "pointer") return undefined;
    const mapped = this.map(to, direction);
    return mapped.kind === "constant" || NUMBER.test(headId(mapped)) ? undefined : mapped;
  }

  private standard(type: CppName, direction: Direction): Expression | undefined {
    const scalar = scalarOf(type.name);
    if (!scalar) return this.container(type, direction);
    if (standardName(type.name).includes("string")) return this.text(direction);
    const isPathParameter = direction === "parameter" && headId(scalar) === "pathlib.Path";
    return isPathParameter ? named("_typeshed", "StrPath") : scalar;
  }

  private container({ name, args }: CppName, direction: Direction): Expression | undefined {
    const [first, second] = args;
    if (!first) return undefined;
    const map = (arg: CppType): Expression => this.map(arg, direction);
    const isParameter = direction === "parameter";
    switch (containerOf(name)) {
      case "sequence":
        return this.sequence(first, direction);
      case "set":
        return subscript(isParameter ? abc("Set") : builtin("set"), map(first));
      case "mapping": {
        const base = isParameter ? abc("Mapping") : builtin("dict");
        return (
          second && subscript(base, isParameter ? invariant(map(first)) : map(first), map(second))
        );
      }
      case "tuple":
        return { kind: "subscript", base: builtin("tuple"), args: args.map(map) };
      case "optional":
        return optional(map(first));
      case "variant":
        return union({ kind: "union", members: args.map(map) });
      case "function":
      case "holder":
        return map(first);
      case undefined:
        return undefined;
    }
  }

  private sequence(element: CppType, direction: Direction): Expression {
    const base =
      direction === "result" ? builtin("list") : (this.hooks.sequence ?? abc("Sequence"));
    return subscript(base, this.map(element, direction));
  }

  private text(direction: Direction): Expression {
    return this.hooks.text?.(direction) ?? builtin("str");
  }
}

const isCharacter = (type: CppType): boolean => type.kind === "name" && CHARACTER.test(type.name);
