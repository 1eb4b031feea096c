import type {
  FunctionDeclaration,
  Module,
  NamedDeclaration,
  PropertyDeclaration,
  VariableDeclaration,
} from "../../model/declaration";
import { named } from "../../model/expression";
import { isDunder, parentOf } from "../../model/names";
import { mapDescendants } from "../../model/walk";
import { type CppType, cppName, unqualified } from "../cpp/type";
import { joinAnnotation, joinFunction } from "../descriptions/join";
import { BoundClasses, prefixesOf } from "./classes";
import type { Member } from "./compounds";
import type { Library, ListedMember } from "./library";
import { possibleSignatures } from "./signatures";
import { TypeReader } from "./types";

export interface Described {
  module: Module;
  classes: BoundClasses;
  /** C++ types that none of the modules wraps. */
  unknownNames: ReadonlySet<string>;
}

/** Adds what Doxygen knows to a compiled module. `others` supply more classes for its types. */
export function describeWithDoxygen(
  module: Module,
  others: readonly Module[],
  library: Library,
): Described {
  const classes = new BoundClasses(library, [module, ...others]);
  const types = new TypeReader(library, classes);
  const describer = new Describer(module.name, library, classes, types);
  const body = mapDescendants(module.body, (member, path) => describer.describe(member, path));
  return { module: { ...module, body }, classes, unknownNames: types.unknownNames };
}

const OPERATORS = new Map(
  (
    "add + sub - mul * truediv / mod % and & or | xor ^ lshift << rshift >> neg - invert ~ " +
    "iadd += isub -= imul *= itruediv /= lt < le <= gt > ge >= call () getitem []"
  )
    .split(/ (?=[a-z])/)
    .map((pair) => pair.split(" "))
    .map(([name, symbol]) => [`__${name}__`, `operator${symbol}`]),
);

interface Found {
  member: Member;
  scope: string;
}

class Describer {
  constructor(
    private readonly module: string,
    private readonly library: Library,
    private readonly classes: BoundClasses,
    private readonly types: TypeReader,
  ) {}

  describe(declaration: NamedDeclaration, path: string): NamedDeclaration {
    switch (declaration.kind) {
      case "class": {
        const name = this.classes.cppNameOf(named(this.module, path)) ?? "";
        const details = (this.library.classNamed(name) ?? this.library.typeMember(name))?.load();
        return { ...declaration, doc: declaration.doc || details?.words.text || undefined };
      }
      case "function":
        return this.function(declaration, parentOf(path));
      case "property":
        return this.property(declaration, parentOf(path));
      case "variable":
        return this.variable(declaration, parentOf(path));
      default:
        return declaration;
    }
  }

  private function(declaration: FunctionDeclaration, owner: string): FunctionDeclaration {
    const { name } = declaration;
    const isConstructor = name === "__init__";
    const wanted = isConstructor
      ? unqualified(this.wrapped(owner) ?? "")
      : (OPERATORS.get(name) ?? name);
    if (isDunder(wanted)) return declaration;
    const described = this.find(owner, wanted, /^function$/)
      .flatMap(({ member, scope }) => possibleSignatures(member, scope, this.types))
      .map((signature) => (isConstructor ? { ...signature, returns: undefined } : signature));
    return joinFunction(declaration, described, { isMember: owner !== "" });
  }

  private property(declaration: PropertyDeclaration, owner: string): PropertyDeclaration {
    const found = this.value(owner, declaration.name);
    if (!found) return declaration;
    const { getter, setter } = declaration;
    const type = this.typeOf(found);
    const parameters = (setter?.parameters ?? []).map((each, index) =>
      index === 1
        ? {
            ...each,
            annotation: joinAnnotation(each.annotation, this.types.map(type, "parameter")),
          }
        : each,
    );
    return {
      ...declaration,
      getter: {
        ...getter,
        returns: joinAnnotation(getter.returns, this.types.map(type, "result")),
        doc: getter.doc || found.member.words.text || undefined,
      },
      setter: setter && { ...setter, parameters },
    };
  }

  private variable(declaration: VariableDeclaration, owner: string): VariableDeclaration {
    const found = this.value(owner, declaration.name);
    if (!found) return declaration;
    const isTyped = found.member.kind !== "enumvalue" && !declaration.value;
    const type = isTyped ? this.types.map(this.typeOf(found), "result") : undefined;
    const doc = declaration.doc || found.member.words.text || undefined;
    return { ...declaration, annotation: joinAnnotation(declaration.annotation, type), doc };
  }

  /** The one field, enumerator or getter behind an attribute. */
  private value(owner: string, name: string): Found | undefined {
    const fields = this.find(owner, name, /^(?:variable|enumvalue)$/);
    const getters = (owner ? [name, `get${name}`, `is${name}`] : [])
      .flatMap((each) => this.find(owner, each, /^function$/))
      .filter(({ member }) => member.parameters.length === 0);
    const [first, ...rest] = fields.length > 0 ? fields : getters;
    // A getter often comes twice: with `const` and without.
    const isSame = ({ member, scope }: Found): boolean =>
      member.kind === "function" && member.name === first?.member.name && scope === first.scope;
    return rest.every(isSame) ? first : undefined;
  }

  private typeOf({ member, scope }: Found): CppType {
    return this.types.read(member.type, { scope, templateParameters: member.templateParameters });
  }

  /** Public members of that name. Another spelling of the name counts only when there is none. */
  private find(owner: string, name: string, kinds: RegExp): Found[] {
    const found = this.listed(owner, name)
      .filter(({ kind }) => kinds.test(kind))
      .flatMap(({ load, scope }) => {
        const member = load();
        return member?.isPublic ? [{ member, scope }] : [];
      });
    const exact = found.filter(({ member }) => member.name === name);
    return exact.length > 0 ? exact : found;
  }

  private listed(owner: string, name: string): readonly ListedMember[] {
    const { library } = this;
    if (!owner) {
      const found = prefixesOf(this.module).map((prefix) => library.freeMembers(prefix + name));
      return found.find((members) => members.length > 0) ?? [];
    }
    const wrapped = this.wrapped(owner);
    if (!wrapped) return [];
    const enumeration = library.typeMember(wrapped);
    if (enumeration?.kind !== "enum") return library.classMembers(wrapped, name);
    // The index lists enumerators beside their enum, and each id starts with the enum's.
    const { scope, id } = enumeration;
    const beside = library.classNamed(scope)
      ? library.classMembers(scope, name)
      : library.freeMembers(name);
    return beside.filter((each) => each.id.startsWith(id));
  }

  /** The C++ class or enum that has a Python class's members: for a typedef, what it stands for. */
  private wrapped(owner: string): string | undefined {
    const name = this.classes.cppNameOf(named(this.module, owner));
    const target =
      name &&
      this.library.typeMember(name)?.kind === "typedef" &&
      this.types.typedef(cppName(name));
    return target && target.kind === "name" ? target.name : name;
  }
}
