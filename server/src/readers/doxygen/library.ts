import { append } from "../../model/collections";
import { LIMITS } from "../../model/limits";
import { parseCppType } from "../cpp/parse";
import { unqualified } from "../cpp/type";
import type { XmlSource } from "../descriptions/xml";
import { type Compound, type Member, parseCompound, parseIndex } from "./compounds";

/** Opens a file of one folder of Doxygen's output, by its name without `.xml`. */
export type OpenFile = (name: string) => XmlSource;

/** Something that the index lists. Its details are read only when `load` is called. */
export interface Listed<Details> {
  id: string;
  kind: string;
  /** Qualified. */
  name: string;
  /** The class or namespace around it; empty at the top. */
  scope: string;
  load(): Details;
}

export type ListedClass = Listed<Compound>;
export type ListedMember = Listed<Member | undefined>;

/** `GetName`, `getName` and `get_name` are one name to a binding. */
export const folded = (name: string): string => name.replaceAll("_", "").toLowerCase();

const scopeOf = (name: string): string => name.slice(0, Math.max(name.lastIndexOf("::"), 0));

export const qualify = (scope: string, name: string): string =>
  scope ? `${scope}::${name}` : name;

/** The C++ declarations of one or more folders of Doxygen's XML. */
export class Library {
  private readonly classes = new Map<string, ListedClass>();
  /** Classes, enums and typedefs by their qualified names, and by their last parts. */
  private readonly types = new Map<string, Listed<unknown>>();
  private readonly typesByLastPart = new Map<string, Listed<unknown>[]>();
  private readonly typeMembers = new Map<string, ListedMember>();
  /** By folded name, and by that after a class's name and `::`. */
  private readonly members = new Map<string, ListedMember[]>();
  private readonly classesByMethod = new Map<string, string[]>();

  constructor(folders: readonly OpenFile[]) {
    for (const open of folders) this.addFolder(open);
  }

  classNamed(name: string): ListedClass | undefined {
    return this.classes.get(name);
  }

  /** An enum or a typedef. */
  typeMember(name: string): ListedMember | undefined {
    return this.typeMembers.get(name);
  }

  typesEndingIn(lastPart: string): readonly Listed<unknown>[] {
    return this.typesByLastPart.get(folded(lastPart)) ?? [];
  }

  /** The members of that name outside any class. */
  freeMembers(name: string): readonly ListedMember[] {
    return this.members.get(folded(name)) ?? [];
  }

  /** The members of that name in a class, or else in the nearest base that has any. */
  classMembers(owner: string, name: string): readonly ListedMember[] {
    const found = this.lineage(owner).map((each) => this.members.get(qualify(each, folded(name))));
    return found.find((members) => members) ?? [];
  }

  /** The classes that declare a method of that name themselves. */
  classesWithMethod(name: string): string[] {
    return [...new Set(this.classesByMethod.get(folded(name)))];
  }

  /** The qualified name of a type that is written as `name` inside `scope`. */
  resolve(name: string, scope: string, searchesBases = true): string | undefined {
    for (let outer = scope; ; outer = scopeOf(outer)) {
      const owners = searchesBases ? this.lineage(outer) : [outer];
      const found = owners
        .map((owner) => qualify(owner, name))
        .find((each) => this.types.has(each));
      if (found) return found;
      if (!outer) break;
    }
    // Doxygen does not record `using namespace`.
    const [only, other] = this.typesEndingIn(unqualified(name)).filter(
      (each) =>
        each.name.endsWith(`::${name}`) && (name.includes("::") || !this.classes.has(each.scope)),
    );
    return other ? undefined : only?.name;
  }

  private lineage(name: string): string[] {
    const lineage = new Set([name]);
    for (const each of lineage) {
      if (lineage.size > LIMITS.blockDepth) break;
      for (const spelling of this.classes.get(each)?.load().bases ?? []) {
        const base = parseCppType(spelling);
        const resolved = base?.kind === "name" && this.resolve(base.name, scopeOf(each), false);
        if (resolved) lineage.add(resolved);
      }
    }
    return [...lineage];
  }

  private addFolder(open: OpenFile): void {
    const compounds = new Map<string, Compound>();
    const compound = (id: string): Compound => {
      const found = compounds.get(id) ?? parseCompound(open(id));
      compounds.set(id, found);
      return found;
    };
    const entries = parseIndex(open("index"));
    const ids = new Set(entries.map(({ id }) => id));
    // A member of a group may be defined only in the group's file, whose id then starts its own.
    const definition = (id: string, ownerId: string): Member | undefined => {
      const group = id.slice(0, id.lastIndexOf("_1"));
      const own = compound(ownerId).members.get(id);
      return own ?? (ids.has(group) ? compound(group).members.get(id) : undefined);
    };
    const seen = new Set<string>();
    // A file also lists the members of its namespaces, so files come last and add only the rest.
    for (const kinds of [/^(?:class|struct|union|interface)$/, /^namespace$/, /^file$/]) {
      for (const { id, kind, name, members } of entries.filter((each) => kinds.test(each.kind))) {
        const isClass = kind !== "namespace" && kind !== "file";
        const scope = kind === "file" ? "" : name;
        if (isClass && !this.classes.has(name)) {
          const listed = { id, kind, name, scope: scopeOf(name), load: () => compound(id) };
          this.classes.set(name, listed);
          this.addType(listed);
        }
        for (const member of members.filter((each) => !seen.has(each.id) && seen.add(each.id))) {
          const load = () => definition(member.id, id);
          const listed = { ...member, name: qualify(scope, member.name), scope, load };
          append(this.members, qualify(isClass ? scope : "", folded(member.name)), listed);
          if (isClass && member.kind === "function")
            append(this.classesByMethod, folded(member.name), name);
          if (member.kind !== "enum" && member.kind !== "typedef") continue;
          this.typeMembers.set(listed.name, listed);
          this.addType(listed);
        }
      }
    }
  }

  private addType(listed: Listed<unknown>): void {
    if (this.types.has(listed.name)) return;
    this.types.set(listed.name, listed);
    append(this.typesByLastPart, folded(unqualified(listed.name)), listed);
  }
}
