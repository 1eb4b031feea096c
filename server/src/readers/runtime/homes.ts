import { builtin, type Name, named } from "../../model/expression";
import { Failure } from "../../model/finding";
import { LIMITS } from "../../model/limits";
import {
  BUILTIN_CLASSES,
  firstPart,
  isDottedName,
  isIdentifier,
  isPrivate,
  joinDotted,
  KEYWORDS,
  lastPart,
  legalName,
  parentOf,
} from "../../model/names";
import {
  type ClassFacts,
  type ClassNumber,
  classAt,
  type ModuleFacts,
  type OriginFacts,
  type RuntimeFacts,
} from "./facts";

/**
 * Where each class is declared. A class's own `__module__` cannot be trusted for that: it may name
 * the public package, `builtins`, or a submodule under a name that nothing can import.
 */
export class Homes {
  private readonly places = new Map<ClassNumber, Place>();
  private readonly names = new Map<ClassNumber, Name | undefined>();
  private readonly ownModules: Set<string>;

  constructor(private readonly facts: RuntimeFacts) {
    this.ownModules = new Set(
      facts.modules.flatMap(({ name, ownName, aliases = [] }) => [name, ownName, ...aliases]),
    );
    const owners: (ModuleFacts | ClassNumber)[] = [...facts.modules];
    const depths = new Map<ModuleFacts | ClassNumber, number>();
    for (const owner of owners) {
      if ((depths.get(owner) ?? 0) >= LIMITS.blockDepth) throw tooDeep(facts.modules[0]);
      const { members = [] } = typeof owner === "number" ? classAt(facts, owner) : owner;
      for (const [position, member] of members.entries()) {
        if (member.kind !== "class" || member.class === owner || !canBeDeclared(member.name))
          continue;
        const cls = classAt(facts, member.class);
        if (!this.isMadeHere(cls.origin, cls)) continue;
        const old = this.places.get(member.class);
        const place = { owner, name: member.name, position };
        if (!old) {
          owners.push(member.class);
          depths.set(member.class, (depths.get(owner) ?? 0) + 1);
        }
        if (!old || this.likeness(place, cls) > this.likeness(old, cls)) {
          this.places.set(member.class, place);
        }
      }
    }
  }

  /** Where a class of the described modules is declared. Elsewhere it is only an alias. */
  placeOf(number: ClassNumber): Place | undefined {
    return this.places.get(number);
  }

  /** Nothing for a class that no stub can name, such as an iterator that is never exposed. */
  nameOf(number: ClassNumber): Name | undefined {
    if (!this.names.has(number)) {
      this.names.set(number, undefined);
      this.names.set(number, this.findName(number));
    }
    return this.names.get(number);
  }

  /** Whether the described modules made it, and did not only import it. */
  isMadeHere(origin: OriginFacts, cls?: ClassFacts): boolean {
    if (origin.module === "builtins" && HIDDEN_BUILTINS.has(origin.name)) return false;
    if (this.ownModules.has(origin.module) && !origin.firstHolder) return true;
    const isFromSource = origin.home === "source" && !(cls && isNative(cls));
    if (isFromSource || origin.home === "compiled") return this.ownModules.has(origin.module);
    return this.ownModules.has(origin.firstHolder?.module ?? this.facts.modules[0].name);
  }

  /** The name to import something by that was made elsewhere. */
  foreignName(origin: OriginFacts): Name | undefined {
    const { module, name, home, firstHolder } = origin;
    const isSibling = firstPart(module) === firstPart(this.facts.modules[0].name);
    // Within one package the binary's stub is sure to have it, whatever the package re-exports.
    const holder = !home || (home === "importer" && isSibling) ? firstHolder : undefined;
    const found = holder ?? (home ? origin : undefined);
    if (module === "builtins" && home) return builtin(name);
    return found && isDottedName(found.module) && isPublicPath(found.name)
      ? named(found.module, found.name)
      : undefined;
  }

  private findName(number: ClassNumber): Name | undefined {
    const place = this.places.get(number);
    if (place) {
      const { owner } = place;
      const outer = typeof owner === "number" ? this.nameOf(owner) : named(owner.name, "");
      return outer && named(outer.module, joinDotted(outer.name, legalName(place.name)));
    }
    const { origin } = classAt(this.facts, number);
    if (origin.module === "builtins" && BUILTIN_CLASSES.has(origin.name))
      return builtin(origin.name);
    const hidden = origin.module === "builtins" ? HIDDEN_BUILTINS.get(origin.name) : undefined;
    return hidden ?? (this.ownModules.has(origin.module) ? undefined : this.foreignName(origin));
  }

  /** How well a place agrees with what the class says of itself. */
  private likeness({ owner, name }: Place, { origin }: ClassFacts): number {
    const isOwner =
      typeof owner === "number"
        ? classAt(this.facts, owner).origin.name === parentOf(origin.name)
        : owner.ownName === origin.module && !origin.name.includes(".");
    if (typeof owner === "number" && !isOwner) return -1;
    return (name === lastPart(origin.name) ? 2 : 0) + (isOwner ? 1 : 0);
  }
}

export interface Place {
  owner: ModuleFacts | ClassNumber;
  name: string;
  /** Among the owner's members, which are in the order of their making. */
  position: number;
}

/** A keyword is declared with `_` added. Any other illegal name is an artefact of the binding. */
export const canBeDeclared = (name: string): boolean => isIdentifier(name) || KEYWORDS.has(name);

/** Another module's stub leaves its private names out, so ours cannot use them. */
export const isPublicPath = (path: string): boolean =>
  isDottedName(path) && !path.split(".").some(isPrivate);

function tooDeep({ name, file }: ModuleFacts): Failure {
  const message = `its classes nest ${LIMITS.blockDepth} deep, which Python could not read in a stub. Flatten them.`;
  return new Failure("too-deep", message, file ?? name);
}

const IMMUTABLE_TYPE = 1 << 8;
const HEAP_TYPE = 1 << 9;

/** No `class` statement made it, though a source may hold a fallback of that name. */
const isNative = ({ flags }: ClassFacts): boolean =>
  (flags & IMMUTABLE_TYPE) !== 0 || (flags & HEAP_TYPE) === 0;

/** Classes that say they are in `builtins`, under the names that can be imported. */
const HIDDEN_BUILTINS = new Map([
  ["module", named("types", "ModuleType")],
  ["function", named("types", "FunctionType")],
  ["method", named("types", "MethodType")],
  ["builtin_function_or_method", named("types", "BuiltinFunctionType")],
  ["generator", named("types", "GeneratorType")],
  ["code", named("types", "CodeType")],
  ["frame", named("types", "FrameType")],
  ["traceback", named("types", "TracebackType")],
  ["mappingproxy", named("types", "MappingProxyType")],
  ["PyCapsule", named("typing_extensions", "CapsuleType")],
]);
