import type { Module } from "../../model/declaration";
import {
  ANY,
  abc,
  builtin,
  type Expression,
  fullName,
  INCOMPLETE,
  type Name,
  NONE,
  named,
  subscript,
} from "../../model/expression";
import { firstPart, isDottedName } from "../../model/names";
import { memberIndex } from "../../model/walk";
import type { ClassReference, KLayoutFacts, TypeFacts } from "./facts";

/** Python's view of KLayout's `ArgType`s. */
export class TypeMapper {
  private readonly bases = new Map<string, string>();

  constructor(
    private readonly facts: KLayoutFacts,
    private readonly module: Module,
  ) {
    for (const { self, base } of facts.classes) {
      const [child, parent] = [this.nameOf(self), base && this.nameOf(base)];
      if (child && parent) this.bases.set(fullName(child), fullName(parent));
    }
  }

  nameOf({ part, path }: ClassReference): Name | undefined {
    // `pyacore` makes the classes of every part itself.
    const [own] = memberIndex(this.module.body).get(firstPart(path)) ?? [];
    const module = own?.kind === "class" ? this.module.name : this.facts.homes[part];
    return module && isDottedName(path) ? named(module, path) : undefined;
  }

  map(type: TypeFacts | undefined, direction: "parameter" | "result"): Expression {
    if (!type) return INCOMPLETE;
    if (type.isIterator) {
      return subscript(abc("Iterator"), this.map({ ...type, isIterator: false }, direction));
    }
    const item = (): Expression => this.map(type.item, direction);
    switch (type.kind) {
      case "Object":
        return (type.target && this.nameOf(type.target)) ?? INCOMPLETE;
      case "Vector":
        return subscript(direction === "result" ? builtin("list") : abc("Sequence"), item());
      case "Map":
        return subscript(builtin("dict"), this.map(type.key, direction), item());
      default:
        return SCALARS.get(type.kind) ?? (INTEGER.test(type.kind) ? builtin("int") : INCOMPLETE);
    }
  }

  /** How many bases a class has. */
  depthOf(name: Name): number {
    let depth = 0;
    for (let at = this.bases.get(fullName(name)); at && depth < this.bases.size; depth++) {
      at = this.bases.get(at);
    }
    return depth;
  }
}

const INTEGER = /^(?:[SU]Char|U?(?:Short|Int|Long|LongLong)|VoidPtr)$/;

const SCALARS = new Map<string, Expression>([
  ["Void", NONE],
  ["Bool", builtin("bool")],
  ["Char", builtin("str")],
  ["String", builtin("str")],
  ["ByteArray", builtin("bytes")],
  ["Double", builtin("float")],
  ["Float", builtin("float")],
  ["Var", ANY],
]);
