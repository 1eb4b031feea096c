import {
  ANY,
  abc,
  builtin,
  type Expression,
  INCOMPLETE,
  type Name,
  NONE,
  named,
  subscript,
  union,
} from "../../model/expression";
import type { Finding, Place } from "../../model/finding";
import { LIMITS } from "../../model/limits";
import { isDottedName } from "../../model/names";
import { unmappedType } from "../binding-findings";
import { type Direction, unmapped } from "../cpp/map";
import { conversionOf, sequence, type Use } from "./conversions";
import { typesExtractedBy } from "./extraction";
import { fieldsOf, variantsOf } from "./fields";
import type { Impls } from "./impls";
import { derives, isClass } from "./items";
import { resolve } from "./rust/resolve";
import type { Item, Scope } from "./rust/scope";
import { pathOf, stringOf } from "./rust/tokens";
import {
  headOf,
  type PathType,
  type RustType,
  rustType,
  spellType,
  typeParameters,
} from "./rust/type";

/** A type with what its names mean. */
export interface Typed {
  type: RustType;
  scope: Scope;
  /** `Self` and the type parameters in force. */
  bound?: ReadonlyMap<string, Typed>;
}

/** A type after its aliases. When its source was read, `item` is its definition. */
export interface Expanded extends Typed {
  item?: Item;
}

export function expand({ type, scope, bound }: Typed, steps = 0): Expanded {
  if (type.kind !== "path" || steps > LIMITS.blockDepth) return { type, scope, bound };
  const parameter = type.path.length === 1 ? bound?.get(headOf(type)) : undefined;
  if (parameter) return expand(parameter, steps + 1);
  const { item, path } = resolve(type.path, scope, "type");
  if (path) return { type: { ...type, path }, scope, bound };
  // A module may share its name with a primitive type, as `mod str` does.
  if (item.kind === "module") return { type, scope, bound };
  if (item.kind !== "alias") return { type, scope, bound, item };
  return expand(inside(item, rustType(item.node.after("=")), { type, scope, bound }), steps + 1);
}

/** A type written in a generic item, whose parameters are the arguments of `use`. */
function inside(item: Item, type: RustType, use: Typed): Typed {
  const args = use.type.kind === "path" ? use.type.args : [];
  const bound = new Map<string, Typed>([["Self", use]]);
  for (const [index, name] of typeParameters(item.node).entries()) {
    if (args[index]) bound.set(name, { ...use, type: args[index] });
  }
  return { type, scope: item.scope, bound };
}

const WRAPPERS = /^(?:\w*Result|Box|Py|Bound|Borrowed)$/;

/** What an `Option` holds, under any `Result`; nothing for another type. */
export function optionContent(typed: Typed): Typed | undefined {
  let current = expand(typed);
  for (let step = 0; step < LIMITS.bracketDepth; step++) {
    const [first] = current.type.kind === "path" && !current.item ? current.type.args : [];
    if (first && headOf(current.type) === "Option") return { ...current, type: first };
    if (!first || !WRAPPERS.test(headOf(current.type))) break;
    current = expand({ ...current, type: first });
  }
  return undefined;
}

/** Bounds the depth of a type, and the time for aliases that each use the last one twice. */
const STEPS_PER_TYPE = 150;

/** Gives the Python types of Rust types, and reports those that have none. */
export class TypeMapper {
  private readonly reported = new Set<string>();
  private readonly entered = new Set<Item>();
  private stepsLeft = 0;
  private unknown: string[] = [];

  constructor(
    private readonly impls: Impls,
    private readonly classNamed: (item: Item) => Name,
    private readonly report: (finding: Finding) => void,
  ) {}

  map(typed: Typed, direction: Direction, place: Place): Expression {
    this.stepsLeft = STEPS_PER_TYPE;
    this.unknown = [];
    const mapped = this.convert(typed, direction);
    if (this.stepsLeft < 0) return this.opaque(typed, place);
    for (const spelling of this.unknown) this.reportUnmapped(spelling, place);
    return mapped;
  }

  /** For a value that the author's own function converts, whatever its Rust type is. */
  opaque({ type }: Typed, place: Place): Expression {
    this.reportUnmapped(spellType(type), place);
    return unmapped(spellType(type));
  }

  private reportUnmapped(foreignType: string, place: Place): void {
    if (this.reported.has(foreignType)) return;
    this.reported.add(foreignType);
    this.report(unmappedType(foreignType, place));
  }

  private convert(typed: Typed, direction: Direction): Expression {
    if (--this.stepsLeft < 0) return INCOMPLETE;
    const expanded = expand(typed);
    const { type, item } = expanded;
    switch (type.kind) {
      case "never":
        return named("typing", "NoReturn");
      case "tuple": {
        const items = type.items.map((each) =>
          this.convert({ ...expanded, type: each }, direction),
        );
        return items.length === 0 ? NONE : subscript(builtin("tuple"), ...items);
      }
      case "array": {
        const use = this.use(expanded, "", [type.of], direction);
        return type.isSlice && use.argName(0) === "u8" ? builtin("bytes") : sequence(use);
      }
      case "other":
        return this.unmapped(typed);
      case "path": {
        const mapped = item
          ? this.defined(item, expanded, direction)
          : this.foreign(type, expanded, direction);
        return mapped ?? this.unmapped(typed);
      }
    }
  }

  private unmapped({ type, bound }: Typed): Expression {
    const argument = bound?.get(spellType(type));
    if (argument) return this.unmapped(argument);
    this.unknown.push(spellType(type));
    return unmapped(spellType(type));
  }

  private foreign(
    { path, args }: PathType,
    typed: Typed,
    direction: Direction,
  ): Expression | undefined {
    const name = path.at(-1) ?? "";
    const crates = path.length > 1 ? path : ["std", ...globbedCrates(typed.scope)];
    // Without arguments, `SearchResult` is some crate's struct and no `Result`.
    if (args.length === 0 && /(?:Result|Map|Set)$/.test(name) && !/^Py(?:Frozen)?Set$/.test(name))
      return undefined;
    return conversionOf(name, (crate) => crates.includes(crate))?.convert(
      this.use(typed, name, args, direction),
    );
  }

  private use(around: Typed, name: string, args: RustType[], direction: Direction): Use {
    return {
      name,
      direction,
      pyo3Version: around.scope.crate.description.pyo3Version,
      arg: (index) =>
        args[index] ? this.convert({ ...around, type: args[index] }, direction) : ANY,
      argName: (index) =>
        args[index] ? headOf(expand({ ...around, type: args[index] }).type) : "",
    };
  }

  private defined(item: Item, use: Typed, direction: Direction): Expression | undefined {
    if (isClass(item)) return this.classNamed(item);
    if (item.call) {
      const [module = []] = item.call.args;
      const name = stringOf(module) ?? pathOf(module.filter((each) => each.text !== ".")).join(".");
      return isDottedName(`${name}.${item.name}`) ? named(name, item.name) : undefined;
    }
    if (this.entered.has(item)) return ANY;
    this.entered.add(item);
    const traits =
      direction === "parameter" ? ["FromPyObject"] : ["IntoPyObject", "IntoPyObjectRef"];
    const mapped = traits.some((trait) => derives(item, trait))
      ? this.derived(item, use, direction)
      : this.implemented(use, direction);
    this.entered.delete(item);
    return mapped;
  }

  /** A derived conversion tries each variant of an enum in turn. */
  private derived(item: Item, use: Typed, direction: Direction): Expression | undefined {
    const shapes = item.kind === "enum" ? variantsOf(item) : [item];
    const members = shapes.map(({ node, attributes }) => {
      const fields = fieldsOf(node, item.scope);
      const options = attributes.options("pyo3");
      const isNamed = fields.some((field) => field.isNamed) && !options.has("transparent");
      if (isNamed) {
        const byKey =
          options.has("from_item_all") || fields.every((field) => field.options.has("item"));
        if (direction === "result") return subscript(builtin("dict"), builtin("str"), ANY);
        return byKey ? subscript(abc("Mapping"), builtin("str"), ANY) : undefined;
      }
      const custom = direction === "parameter" ? "from_py_with" : "into_py_with";
      if (fields.length === 0 || fields.some((field) => field.options.has(custom)))
        return undefined;
      const types = fields.map((field) => this.convert(inside(item, field.type, use), direction));
      return types.length === 1 ? types[0] : subscript(builtin("tuple"), ...types);
    });
    const known = members.filter((member) => member !== undefined);
    return known.length > 0 && known.length === members.length ? union(...known) : undefined;
  }

  /** A written `IntoPyObject` names what it makes, and a written `FromPyObject` what it tries. */
  private implemented(use: Typed, direction: Direction): Expression | undefined {
    const member = (name: string, trait: string): Item | undefined =>
      this.impls.member(use, name, trait);
    const written =
      direction === "result"
        ? member("Target", "IntoPyObject")
        : (member("extract", "FromPyObject") ?? member("extract_bound", "FromPyObject"));
    if (!written) return undefined;
    const types =
      direction === "result" ? [rustType(written.node.after("="))] : typesExtractedBy(written);
    const known = this.unknown.length;
    const members = (types ?? []).map((type) =>
      this.convert({ type, scope: written.scope }, direction),
    );
    // With an unknown part, the name to report is the one that the author's signature has.
    const isTold = members.length > 0 && !members.includes(ANY) && this.unknown.length === known;
    this.unknown.length = known;
    return isTold ? union(...members) : undefined;
  }
}

function globbedCrates(scope: Scope): string[] {
  return scope.module.usesNamed("*").flatMap((glob) => glob.path[0] ?? []);
}
