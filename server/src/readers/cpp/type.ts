/** A C or C++ type, as its spelling gives it. */
export type CppType =
  | CppName
  | { kind: "pointer" | "reference"; to: CppType }
  | { kind: "array"; of: CppType; size: string }
  | CppFunction
  /** A template argument that is no type, such as the `3` of `std::array<int, 3>`. */
  | { kind: "value"; text: string };

export interface CppName {
  kind: "name";
  /** Qualified, without its last template arguments: `std::vector`, `unsigned int`. */
  name: string;
  args: CppType[];
  isConst?: boolean;
}

export interface CppFunction {
  kind: "function";
  result: CppType;
  parameters: CppType[];
  isVariadic?: boolean;
  /** It is called on an object, as what a pointer to a member points to is. */
  isMember?: boolean;
  isConst?: boolean;
}

export function cppName(name: string, ...args: CppType[]): CppName {
  return { kind: "name", name, args };
}

/** What is left under any pointers and references. */
export function pointee(type: CppType): CppType {
  return type.kind === "pointer" || type.kind === "reference" ? pointee(type.to) : type;
}

/** Replaces each name in a type, template arguments first. */
export function mapCppNames(type: CppType, change: (name: CppName) => CppType): CppType {
  const map = (inner: CppType): CppType => mapCppNames(inner, change);
  switch (type.kind) {
    case "name":
      return change({ ...type, args: type.args.map(map) });
    case "pointer":
    case "reference":
      return { ...type, to: map(type.to) };
    case "array":
      return { ...type, of: map(type.of) };
    case "function":
      return { ...type, result: map(type.result), parameters: type.parameters.map(map) };
    case "value":
      return type;
  }
}

/** `c` of `a::b::c`. */
export function unqualified(name: string): string {
  const colons = name.lastIndexOf("::");
  return colons < 0 ? name : name.slice(colons + 2);
}

/** One spelling for each type, with no `const` on the outermost name. */
export function spellCppType(type: CppType): string {
  switch (type.kind) {
    case "name":
      return type.args.length > 0 ? `${type.name}<${spellList(type.args)}>` : type.name;
    case "pointer":
      return `${spellCppType(type.to)}*`;
    case "reference":
      return `${spellCppType(type.to)}&`;
    case "array":
      return `${spellCppType(type.of)}[${type.size}]`;
    case "function":
      return `${spellCppType(type.result)}(${spellList(type.parameters)})`;
    case "value":
      return type.text;
  }
}

function spellList(types: CppType[]): string {
  const spell = (type: CppType): string => {
    const inner = pointee(type);
    return (inner.kind === "name" && inner.isConst ? "const " : "") + spellCppType(type);
  };
  return types.map(spell).join(", ");
}
