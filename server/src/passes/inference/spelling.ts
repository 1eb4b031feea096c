import type { Signature } from "../../model/declaration";
import {
  ANY,
  abc,
  builtin,
  ELLIPSIS,
  type Expression,
  headId,
  INCOMPLETE,
  type Name,
  NONE,
  named,
  SELF,
  subscript,
  typing,
  union,
} from "../../model/expression";
import { firstPart, isPrivate } from "../../model/names";
import { hasDecorator, members } from "../../model/walk";
import { type FoundClass, idOf } from "../../semantic/hierarchy";
import type { Location } from "../../semantic/inference/scope";
import { nameOf } from "../../semantic/resolver";
import { isOnlyImported } from "../../semantic/standard-names";
import { type Limits, SELF_VARIABLE } from "../../semantic/types/annotations";
import { upcast } from "../../semantic/types/members";
import {
  type Instance,
  isInstance,
  somePart,
  type Type,
  type TypeVariable,
  type Union,
} from "../../semantic/types/type";
import { TYPING_NAMES } from "../../signatures/well-known";
import type { Toolkit } from "../toolkit";

/** Where a type is to be written. */
export interface Slot extends Location {
  /** Its type variables are in scope, and so is `Self`. */
  signature?: Signature;
  /** A parameter may name a wider class in place of one that cannot be named; a result may too, but says less. */
  isParameter?: boolean;
  /** The type variable that stands for each parameter which is handed back. */
  variables?: ReadonlyMap<string, Name>;
}

/** An inferred type as this stub can write it. Nothing when no part of it can. */
export function spell(type: Type, slot: Slot, kit: Toolkit): Expression | undefined {
  const written = type.key === "Any" ? INCOMPLETE : new Speller(slot, kit).spell(type);
  return written === INCOMPLETE ? undefined : written;
}

export const isPartlyUnknown = (written: Expression): boolean =>
  written.kind === "union" && written.members.includes(INCOMPLETE);

class Speller {
  constructor(
    private readonly slot: Slot,
    private readonly kit: Toolkit,
  ) {}

  spell(type: Type): Expression {
    switch (type.kind) {
      case "unknown":
        if (type.bound && this.slot.isParameter) return this.spell(type.bound);
        return (
          this.slot.variables?.get(type.parameter ?? "") ?? (type.key === "Any" ? ANY : INCOMPLETE)
        );
      case "none":
        return NONE;
      case "union":
        return this.spellUnion(type);
      case "instance":
        return this.spellInstance(type);
      case "class": {
        const { instance } = type;
        // A generic class itself has no type arguments yet.
        const inner = this.spell(instance);
        return inner === INCOMPLETE && instance.kind !== "unknown"
          ? inner
          : subscript(builtin("type"), inner);
      }
      case "callable": {
        const items = type.parameters?.map((each) => this.spell(each));
        return subscript(
          abc("Callable"),
          items ? { kind: "list", items } : ELLIPSIS,
          this.spell(type.result),
        );
      }
      case "variable":
        if (type.key === SELF_VARIABLE.key) return this.canUseSelf() ? SELF : INCOMPLETE;
        return (this.isInScope(type) && this.borrow(type.name)) || INCOMPLETE;
      case "foreign":
        return this.borrow(type.expression) ?? INCOMPLETE;
      default:
        return INCOMPLETE;
    }
  }

  private spellUnion({ members, alias }: Union): Expression {
    const isStandard = alias && this.kit.resolver.library?.versionsOf(alias.module);
    const name =
      alias &&
      (isStandard
        ? !isPrivate(alias.name) && this.isAvailable(alias) && alias
        : this.borrow(alias));
    if (name) return name;
    // Which numbers a private alias lists changes between versions of Python.
    if (isStandard && members.every((each) => isInstance(each, "builtins.int"))) return INCOMPLETE;
    const all = members.map((each) => (each.key === "Any" ? INCOMPLETE : this.spell(each)));
    const literals = all.flatMap((each) =>
      each.kind === "subscript" && headId(each) === "typing.Literal" ? each.args : [],
    );
    const others = all.filter(
      (each) => headId(each) !== "typing.Literal" && each !== INCOMPLETE && each !== NONE,
    );
    return union(
      ...(literals.length > 0 ? [subscript(typing("Literal"), ...literals)] : []),
      ...others,
      ...[INCOMPLETE, NONE].filter((each) => all.includes(each)),
    );
  }

  private spellInstance(type: Instance): Expression {
    const { of, literal, mark, items, args } = type;
    if (literal && mark) return subscript(typing("Literal"), literal);
    if (mark === "self" && of.declaration === this.slot.owner?.declaration && this.canUseSelf())
      return SELF;
    // What a `property` gives and takes is not in its type.
    if (!this.slot.isParameter && this.kit.hierarchy.member(of, "__get__")?.module.isLibrary)
      return INCOMPLETE;
    const name = of.module.isLibrary ? this.standardName(of) : this.borrow(nameOf(of));
    if (!name) return this.spellAsBase(type);
    const { annotations } = this.kit.evaluator;
    const limits = annotations.parametersOf(of).map((each) => annotations.limitsOf(each));
    const parts = (items ?? args).map((each, at) =>
      items || isWithin(each, limits[at]) ? this.spell(each) : INCOMPLETE,
    );
    if (items)
      return subscript(
        name,
        ...(parts.length > 0 ? parts : [{ kind: "tuple" as const, items: [] }]),
      );
    if (idOf(of) === "builtins.memoryview" && parts[0] === INCOMPLETE) return name;
    if (idOf(of) === "builtins.tuple") return subscript(name, ...parts, ELLIPSIS);
    const hasOwnSyntax = limits.some(({ isVariadic }) => isVariadic);
    return parts.length > 0 && !hasOwnSyntax ? subscript(name, ...parts) : name;
  }

  /** A private view or iterator of the standard library is as good as the abstract class that it extends. */
  private spellAsBase(type: Instance): Expression {
    const { evaluator, hierarchy } = this.kit;
    const base = type.of.module.isLibrary
      ? hierarchy
          .ancestors(type.of)
          .find((each) => typeof each !== "string" && idOf(each).startsWith("typing."))
      : undefined;
    const seen =
      typeof base === "object" && !this.slot.isParameter && upcast(type, base, evaluator);
    return seen ? this.spellInstance(seen) : INCOMPLETE;
  }

  /** The name by which people know a class that typeshed declares elsewhere. */
  private standardName(found: FoundClass): Name | undefined {
    const { module, path, declaration } = found;
    const usual = USUAL_NAMES.get(idOf(found));
    if (usual) return usual;
    if (path.split(".").some(isPrivate) || module.name === "_collections_abc") return undefined;
    if (module.name.startsWith("typing")) return TYPING_NAMES.get(path);
    if (hasDecorator(declaration, "typing.type_check_only")) return undefined;
    const unhidden = module.name.replace(/^_(?!typeshed)/, "").replace(/\._\w+$/, "");
    const open = [firstPart(unhidden), unhidden]
      .map((home) => named(home, path))
      .find((each) => {
        const twin = this.kit.resolver.inLibrary(each);
        return (
          twin.kind === "found" &&
          twin.declaration === declaration &&
          !isOnlyImported(this.kit.resolver.library, each)
        );
      });
    if (!open && !/^(_thread|_typeshed|[a-z])/.test(module.name)) return undefined;
    const name = open ?? nameOf(found);
    return this.isAvailable(name) ? name : undefined;
  }

  /** Whether every Python has it, or else the source imports its module too. */
  private isAvailable({ module, name }: Name): boolean {
    const { library } = this.kit.resolver;
    const versions = library?.versionsOf(module);
    if (module === "builtins" || !versions)
      return name !== "function" && !library?.load(module)?.guards[name];
    if (library?.load(module)?.guards[firstPart(name)]) return false;
    const isEverywhere = versions.first <= OLDEST_PYTHON && versions.last === undefined;
    return (
      isEverywhere ||
      members(this.slot.module.body).some(
        (each) => each.kind === "import" && each.module === module,
      )
    );
  }

  private borrow(written: Expression): Expression | undefined {
    const borrowed = this.kit.borrowing.borrow(written, this.slot.module);
    return borrowed === INCOMPLETE ? undefined : borrowed;
  }

  private isInScope({ key }: TypeVariable): boolean {
    const { owner, signature } = this.slot;
    const { annotations } = this.kit.evaluator;
    if (owner && annotations.parametersOf(owner).some((each) => each.key === key)) return true;
    return !!signature?.parameters.some(
      ({ annotation }) =>
        annotation && somePart(annotations.typeOf(annotation.type), (part) => part.key === key),
    );
  }

  private canUseSelf(): boolean {
    const { owner, signature } = this.slot;
    if (!owner || !signature || signature.parameters[0]?.annotation) return false;
    if (hasDecorator(signature, "builtins.staticmethod")) return false;
    return !this.kit.hierarchy.extendsExternal(owner, /^builtins\.type$/);
  }
}

/** `AnyStr` and its like never stand for a union, and no limited variable for one of ours that takes anything. */
function isWithin(type: Type, limits: Limits | undefined): boolean {
  const isConstrained = !!limits?.constraints.length;
  if (type.kind === "union") return !isConstrained;
  return type.kind !== "unknown" || !type.parameter || !(isConstrained || limits?.bound);
}

/** Classes that typeshed declares in a private module, or only for some versions. */
const USUAL_NAMES = new Map([
  ["_collections_abc.Buffer", named("_typeshed", "ReadableBuffer")],
  ["typing_extensions.Buffer", named("_typeshed", "ReadableBuffer")],
  ["_thread.lock", named("threading", "Lock")],
  ["_thread.LockType", named("threading", "Lock")],
  ["_hashlib.HASH", named("_hashlib", "HASH")],
]);

const OLDEST_PYTHON = 9;
