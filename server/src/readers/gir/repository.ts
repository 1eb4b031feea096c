import { type Name, named } from "../../model/expression";
import { Failure } from "../../model/finding";
import { LIMITS } from "../../model/limits";
import { firstPart, lastPart, legalName } from "../../model/names";
import type { Alias, Callback, Compound, Enumeration, Namespace, TypeReference } from "./namespace";

export const moduleOf = (namespace: string): string => `gi.repository.${namespace}`;

/** The Python name of a type that GIR calls `Namespace.Name`. */
export const classNamed = (id: string): Name =>
  named(moduleOf(firstPart(id)), pythonName(lastPart(id)));

/** A class that PyGObject writes in C. */
export const staticClass = (name: string): Name => named("gi._gi", name);

/** PyGObject still renames `print`, which was a keyword once. */
export const pythonName = (name: string): string => (name === "print" ? "print_" : legalName(name));

/** A namespace and all that it includes. */
export class Repository {
  private readonly byName: Map<string, Namespace>;
  private readonly lineages = new Map<Compound, Compound[]>();

  constructor(readonly namespaces: readonly Namespace[]) {
    this.byName = new Map(namespaces.map((namespace) => [namespace.name, namespace]));
  }

  find(id: string | undefined): Compound | Enumeration | Callback | Alias | undefined {
    return id ? this.byName.get(firstPart(id))?.types.get(lastPart(id)) : undefined;
  }

  compound(id: string | undefined): Compound | undefined {
    const found = this.find(id);
    return found && "callables" in found ? found : undefined;
  }

  /** Follows aliases. A loop of them ends at a type that is not known. */
  resolve(type: TypeReference): TypeReference {
    let current = type;
    for (let step = 0; step < LIMITS.blockDepth; step++) {
      const found = current.isArray ? undefined : this.find(current.name);
      if (found?.kind !== "alias") break;
      current = found.target;
    }
    return current;
  }

  callback(type: TypeReference): Callback | undefined {
    const found = this.find(this.resolve(type).name);
    return found?.kind === "callback" ? found : undefined;
  }

  /** A class and its parents, nearest first. */
  lineage(compound: Compound): Compound[] {
    let lineage = this.lineages.get(compound);
    if (lineage) return lineage;
    lineage = [];
    for (let at: Compound | undefined = compound; at; at = this.compound(at.parent)) {
      if (lineage.push(at) <= LIMITS.blockDepth) continue;
      const message = `the parents of \`${compound.name}\` form a loop, or are more than ${LIMITS.blockDepth}. Correct its \`parent\`.`;
      throw new Failure("bad-description", message, compound.place.file, compound.place.range);
    }
    this.lineages.set(compound, lineage);
    return lineage;
  }

  /** The interfaces that a class implements and no parent of it does. */
  newInterfaces(compound: Compound): string[] {
    const inherited = this.lineage(compound)
      .slice(1)
      .flatMap((parent) => parent.interfaces);
    return [...new Set(compound.interfaces)].filter(
      (id) =>
        compound.kind === "class" && this.find(id)?.kind === "interface" && !inherited.includes(id),
    );
  }

  /** A class with the interfaces that it brings in. */
  withInterfaces(compound: Compound): Compound[] {
    return [compound, ...this.newInterfaces(compound).flatMap((id) => this.compound(id) ?? [])];
  }

  isObject(compound: Compound): boolean {
    return this.lineage(compound).at(-1) === this.find("GObject.Object");
  }
}
